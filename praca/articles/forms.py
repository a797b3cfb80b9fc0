import re
from typing import Any

from django import forms

from praca.accounts.forms import SignatureForm, SigningPassword
from praca.accounts.models import User
from praca.articles.choices import LineDisposition
from praca.hardware.models import Lot
from praca.problems.choices import MeetingKind
from praca.problems.forms.steps import StepForm
from praca.problems.models import Meeting, Ruling, Vote
from praca.projects.models import Item, Unit
from praca.projects.roles import REPORTERS
from praca.web.forms import PageForm, reason_input

_LARGEST = 2_000_000_000


def _text(label: str, help_text: str = "", *, required: bool = True) -> forms.CharField:
    field = reason_input(help_text, required=required)
    field.label = label
    return field


def _hold() -> forms.BooleanField:
    return forms.BooleanField(
        label="Put on hold now",
        required=False,
        help_text="It cannot be installed until S&MA lifts the hold or signs a release.",
    )


def _short(label: str, help_text: str = "") -> forms.CharField:
    return forms.CharField(label=label, help_text=help_text, required=False, max_length=100)


class AddLineForm(PageForm):
    unit = forms.ModelChoiceField(Unit.objects.none(), required=False)
    lot = forms.ModelChoiceField(Lot.objects.none(), required=False, label="Or a lot")
    new_lot = _short("Or the code of a new lot")
    quantity = forms.IntegerField(
        required=False, min_value=1, max_value=_LARGEST, help_text="Of the lot."
    )
    hold = _hold()
    reason = _text("Why it is suspect", required=False)

    def prepare(self) -> None:
        self.choose_from("unit", self.project.units.select_related("item"))
        self.choose_from("lot", self.project.lots.select_related("item"))

    def clean(self) -> dict[str, Any]:
        values = self.cleaned_data
        if values.get("new_lot") and values.get("lot"):
            raise forms.ValidationError({"new_lot": "Choose a lot or type a code, not both."})
        return values


class OwnArticleForm(PageForm):
    hold = _hold()


class SistersForm(PageForm):
    item = forms.ModelChoiceField(Item.objects.none(), label="Units of")
    lot = _short("Only from lot")
    revision = _short("Only of revision")
    serial_from = _short("From serial number")
    serial_to = _short("To serial number", "Both ends count. 9 comes before 10.")
    hold = _hold()
    reason = _text("Why they are suspect", required=False)
    groups = {"Which units": ("item", "lot", "revision", "serial_from", "serial_to")}

    def prepare(self) -> None:
        self.choose_from("item", self.project.items.all())


class InspectionForm(PageForm):
    statement = _text("How they were inspected", "The method, and what it found.")
    password = SigningPassword()


class ProposalForm(PageForm):
    disposition = forms.ChoiceField(
        choices=LineDisposition,
        widget=forms.RadioSelect,
        help_text="Repair, use as is and waiver go before the material review board.",
    )
    statement = _text("Rationale", "Why that is acceptable, and any instructions.")


class CostsForm(PageForm):
    material_cost = forms.FloatField(required=False, help_text="Of all these lines together.")
    labour_cost = forms.FloatField(required=False)


class WorkForm(CostsForm):
    work = _text("What was done")
    worked_by = forms.ModelChoiceField(
        User.objects.none(),
        required=False,
        label="Done by",
        help_text="Neither they nor you can sign its reinspection.",
    )
    field_order = ["work", "worked_by"]

    def prepare(self) -> None:
        self.choose_from("worked_by", self.project.people(REPORTERS))
        field: Any = self.fields["worked_by"]
        field.blank_label = "Me"


class HoldForm(PageForm):
    reason = reason_input(required=False)


class SignedStatementForm(SignatureForm):
    statement = _text("Reason")
    field_order = ["statement"]


class ReleaseForm(SignedStatementForm):
    parent = forms.ModelChoiceField(Unit.objects.none(), label="May be installed in")
    field_order = ["parent", "statement"]

    def prepare(self) -> None:
        self.choose_from("parent", self.project.units.select_related("item"))


class SplitForm(PageForm):
    quantities = forms.CharField(
        max_length=1000, label="Split it into", help_text="Such as 38 + 8 + 4. They must add up."
    )

    def clean_quantities(self) -> list[int]:
        # A comma between digits and before exactly three more is a thousands separator.
        text = re.sub(r"(?<=[0-9]),(?=[0-9]{3}\b)", "", self.cleaned_data["quantities"])
        parts = re.split(r"[\s,+]+", text)
        if not all(re.fullmatch("[0-9]{1,10}", part) for part in parts):
            raise forms.ValidationError("Enter whole numbers, such as 38 + 8 + 4.")
        return [int(part) for part in parts]


class AgendaForm(PageForm):
    meeting = forms.ModelChoiceField(Meeting.objects.none())

    def prepare(self) -> None:
        meetings = self.project.meetings.filter(closed=False, kind=MeetingKind.MATERIAL_REVIEW)
        self.choose_from("meeting", meetings)
        field: Any = self.fields["meeting"]
        field.label_from_instance = lambda meeting: f"{meeting}, {meeting.date}"


class VoteForm(PageForm):
    choice = forms.ChoiceField(label="Your vote", choices=Vote.Choice, widget=forms.RadioSelect)
    comment = _text("Comment", "Needed with a vote against.", required=False)


class RulingForm(StepForm):
    ruling = forms.ChoiceField(
        label="Decision",
        choices=[
            (Ruling.APPROVED, "Approved: the disposition stands"),
            (Ruling.REJECTED, "Rejected: the articles stay suspect"),
        ],
        widget=forms.RadioSelect,
    )
    rationale = reason_input("Why, and on what conditions.")
    password = SigningPassword()

    def prepare(self) -> None:
        # Once posted, the service says why a decision is no longer open.
        if not self.is_bound and self.standing.may("decide"):
            field: Any = self.fields["ruling"]
            possible = self.standing.hearing.decisions
            field.choices = [choice for choice in field.choices if choice[0] in possible]
