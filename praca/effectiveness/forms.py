from django import forms

from praca.accounts.forms import SigningPassword
from praca.accounts.models import User
from praca.effectiveness.models import CheckOutcome, EffectivenessCheck
from praca.projects.roles import REPORTERS
from praca.web.forms import RecordForm, reason_input


class CheckForm(RecordForm):
    groups = {"": ("criterion", "owner"), "Due: fill in one": EffectivenessCheck.TIMING}

    class Meta:
        model = EffectivenessCheck
        fields = EffectivenessCheck.FIELDS

    def prepare(self) -> None:
        present = User.objects.filter(pk=self.instance.owner_id)
        self.choose_from("owner", self.project.people(REPORTERS) | present)
        self.fields["passes"].help_text = "In the campaigns that take in the report’s item."


class ChangeCheckForm(CheckForm):
    reason = reason_input()


class OutcomeForm(RecordForm):
    outcome = forms.ChoiceField(
        label="The fix",
        widget=forms.RadioSelect,
        choices=[
            (CheckOutcome.HELD, "Held"),
            (CheckOutcome.NOT_HELD, "Did not hold: reopen the report, and take back its credit"),
        ],
    )
    password = SigningPassword()

    class Meta:
        model = EffectivenessCheck
        fields = EffectivenessCheck.RESULT

    def prepare(self) -> None:
        self.fields["checked_on"].required = self.fields["evidence"].required = True
        self.fields["evidence"].help_text = "Files can be added to the report as addenda."
