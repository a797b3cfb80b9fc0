"""The forms for what stays open on a signed report: assignment, links and dissent."""

from django import forms

from praca.accounts.models import User
from praca.problems.choices import LinkKind
from praca.problems.forms.inputs import ReportNumber
from praca.problems.models import Dissent, Problem
from praca.problems.services.assigning import ASSIGNMENT
from praca.projects.roles import CONTRIBUTORS
from praca.web.forms import PageForm, RecordForm, reason_input


class AssignmentForm(RecordForm):
    class Meta:
        model = Problem
        fields = ASSIGNMENT

    def prepare(self) -> None:
        present = User.objects.filter(pk=self.instance.assignee_id)
        self.choose_from("assignee", self.project.people(CONTRIBUTORS) | present)


class LinkForm(PageForm):
    kind = forms.ChoiceField(
        label="This report is",
        widget=forms.RadioSelect,
        choices=[
            (LinkKind.DUPLICATE_OF, "A duplicate of: the same event, reported twice"),
            (LinkKind.RECURRENCE_OF, "A recurrence of: a fault that came back after its fix"),
            (LinkKind.CAUSED_BY, "Caused by: a consequence of another problem"),
            (LinkKind.RELATED, "Related to"),
        ],
    )
    target = forms.CharField()
    reason = reason_input(required=False)

    def prepare(self) -> None:
        self.fields["target"] = ReportNumber(self.project, label="Number of the other report")


class RecurrenceForm(PageForm):
    kind = forms.ChoiceField(
        label="Is it a recurrence?",
        widget=forms.RadioSelect,
        choices=[
            (LinkKind.RECURRENCE_OF, "Yes: that fix did not hold"),
            (LinkKind.NOT_RECURRENCE_OF, "No: it is a different fault"),
        ],
    )
    reason = reason_input("Needed for a no.", required=False)


class DissentForm(RecordForm):
    class Meta:
        model = Dissent
        fields = ("text",)


class AnswerForm(PageForm):
    answer = reason_input("What was decided about it, and why. It cannot be changed.")
