from typing import Any

from django import forms

from praca.accounts.models import User
from praca.problems.choices import OTHER_ACTION_TYPES
from praca.problems.forms.content import OwnedActionForm
from praca.problems.forms.inputs import ReportNumber
from praca.problems.models import ActionTeam, CorrectiveAction
from praca.projects.roles import REPORTERS
from praca.web.forms import RecordForm, reason_input, ticks


def _text() -> forms.CharField:
    return forms.CharField(label="Action", widget=forms.Textarea({"rows": 3}))


class OtherActionForm(OwnedActionForm):
    text = _text()
    type = forms.ChoiceField(
        choices=OTHER_ACTION_TYPES,
        help_text="Containment limits the harm now. A preventive action stops it elsewhere.",
    )

    class Meta:
        model = CorrectiveAction
        fields = ("text", "type", "due_date", "owner", "team")


class MeetingActionForm(OtherActionForm):
    def prepare(self) -> None:
        super().prepare()
        self.fields["problem"] = ReportNumber(
            self.project,
            label="Report",
            required=False,
            help_text="Leave it blank for an action of the meeting’s own.",
        )


class RewordForm(RecordForm):
    text = _text()

    class Meta:
        model = CorrectiveAction
        fields = ("text",)


class RescheduleForm(OwnedActionForm):
    reason = reason_input("It stays in the history, with the first due date.")

    class Meta:
        model = CorrectiveAction
        fields = ("due_date", "owner", "team")


class TeamForm(RecordForm):
    member_sets = {"members": ("team_member", "user")}
    members = ticks(User, "Members", "The lead is always one.", required=False)

    class Meta:
        model = ActionTeam
        fields = ("name", "lead", "members", "retired")

    def prepare(self) -> None:
        present = [user.pk for user in self.instance.members] if self.instance.pk else []
        people = self.project.people(REPORTERS) | User.objects.filter(pk__in=present)
        self.choose_from("lead", people)
        self.choose_from("members", people)
        members: Any = self.fields["members"]
        members.initial = present
        if not self.instance.pk:
            del self.fields["retired"]
