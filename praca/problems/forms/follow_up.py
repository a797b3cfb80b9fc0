"""The forms for what stays open on a signed report: assignment, links and dissent."""

from typing import Any

from django import forms

from praca.accounts.models import User
from praca.problems.choices import LinkKind
from praca.problems.cross_project import find_link_target
from praca.problems.models import Dissent, Problem
from praca.problems.selectors import find_problem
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
    target = forms.CharField(
        label="Number of the other report",
        max_length=40,
        help_text="A related report or a cause can be in another of your projects.",
    )
    reason = reason_input("Everyone on this project can read it.", required=False)

    def __init__(self, *args: Any, user: User | None = None, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.user = user
        self.fields["target"].widget.attrs["placeholder"] = f"{self.project.key}-0001"

    def clean_target(self) -> Problem:
        number = self.cleaned_data["target"]
        if self.user is None:
            return find_problem(self.project, number)
        return find_link_target(self.user, self.project, number)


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
