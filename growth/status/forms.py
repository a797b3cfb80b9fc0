from typing import Any

from django import forms
from django.db.models import Value
from django.db.models.functions import Concat
from django.utils import timezone

from growth.status.groupings import GROUPINGS
from growth.status.models import Milestone, Schedule
from growth.status.models.milestone import MilestoneState
from growth.status.periods import STEPS
from growth.status.services.issuing import LONGEST_REMARKS
from praca.accounts.forms import SigningPassword
from praca.common.fields import EstimateInput, FractionInput, validate_date, validate_past
from praca.projects.models import Item, Unit
from praca.web.forms import PageForm, RecordForm, reason_input

_GOAL = "goals."


class GoalInput(EstimateInput):
    """Typed as 0.95 or 95%."""

    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.widget.attrs = FractionInput().widget.attrs

    def clean(self, value: Any) -> Any:
        if (typed := super().clean(value)) is None:
            return None
        if typed.is_range or not 0 < typed.low < 1:
            raise forms.ValidationError("Enter one number above 0 and below 1, such as 0.95.")
        return float(typed.low)


class MilestoneForm(RecordForm):
    class Meta:
        model = Milestone
        fields = ("name", "kind", "date", "unit", "state", "notes")

    def prepare(self) -> None:
        self.choose_from("unit", self.project.units.select_related("item"))
        goals = []
        for campaign in self.project.campaigns.all():
            if campaign.retired and campaign.key not in self.instance.goals:
                continue
            goals.append(name := _GOAL + campaign.key)
            own = f"Its own goal is {campaign.goal}."
            self.fields[name] = GoalInput(label=str(campaign), required=False, help_text=own)
            self.initial.setdefault(name, self.instance.goals.get(campaign.key))
        self.groups = {"": self.Meta.fields, "Reliability to show by then": tuple(goals)}
        if self.instance.pk:
            needed = "Needed if you lower or drop a goal, or change the kind or unit."
            self.fields["reason"] = reason_input(needed, required=False)
        else:
            del self.fields["state"]


def with_goals_gathered(typed: dict[str, Any]) -> dict[str, Any]:
    goals = {name.removeprefix(_GOAL): typed[name] for name in typed if name.startswith(_GOAL)}
    rest = {name: value for name, value in typed.items() if not name.startswith(_GOAL)}
    return rest | {"goals": {key: goal for key, goal in goals.items() if goal is not None}}


class ConstraintForm(PageForm):
    milestone = forms.ModelChoiceField(Milestone.objects.none(), label="It must be closed before")
    reason = reason_input(required=False)

    def prepare(self) -> None:
        self.choose_from("milestone", self.project.milestones.filter(state=MilestoneState.PLANNED))


class ExemptionForm(PageForm):
    unit = forms.ModelChoiceField(Unit.objects.none(), label="Vehicle")
    reason = reason_input("Why this fault cannot be in that vehicle. It prints in its status.")
    password = SigningPassword()

    def prepare(self) -> None:
        wholes = self.project.installations.standing().filter(removed_on=None).values("parent")
        self.choose_from("unit", self.project.units.filter(pk__in=wholes).select_related("item"))


class ScheduleForm(RecordForm):
    class Meta:
        model = Schedule
        fields = Schedule.FIELDS

    def prepare(self) -> None:
        self.choose_from("item", self.project.items.exclude(parent=None))
        self.choose_from("unit", self.project.units.select_related("item"))
        self.fields["item"].label, self.fields["unit"].label = "Only this item", "Only this unit"


class ScopeForm(PageForm):
    """Only offers the choices. `Scope.named` reads them from the address."""

    item = forms.ModelChoiceField(
        Item.objects.none(), label="Item, with its parts", to_field_name="key", required=False
    )
    unit = forms.ModelChoiceField(Unit.objects.none(), to_field_name="reference", required=False)

    def prepare(self) -> None:
        units = self.project.units.annotate(reference=Concat("item__key", Value("/"), "serial"))
        offered = {
            "item": self.project.items.exclude(parent=None),
            "unit": units.select_related("item"),
        }
        for name, rows in offered.items():
            self.choose_from(name, rows)
            field: Any = self.fields[name]
            field.blank_label = "The whole project"
            if not rows.exists():
                del self.fields[name]


class IssueForm(PageForm):
    remarks = forms.CharField(
        required=False,
        widget=forms.Textarea({"rows": 3}),
        help_text=f"They print beside your signature. At most {LONGEST_REMARKS:,} characters.",
    )
    password = SigningPassword()


class DatesForm(PageForm):
    date_from = forms.DateField(required=False, label="From", validators=[validate_past])
    date_to = forms.DateField(required=False, label="Until", validators=[validate_date])

    def clean(self) -> dict[str, Any]:
        first, last = (self.cleaned_data.get(name) for name in ("date_from", "date_to"))
        if first and last and last < first:
            self.add_error("date_to", "The last day is before the first.")
        return self.cleaned_data


class TrendsForm(DatesForm):
    """Cleans to the arguments of `counts_by_period`."""

    step = forms.ChoiceField(
        required=False,
        label="By",
        choices=[(step, step.capitalize()) for step in STEPS],
        error_messages={"invalid_choice": "Choose week, month or quarter."},
    )

    def __init__(self, query: Any) -> None:
        super().__init__({**query.dict(), "step": query.get("step") or "month"})

    def clean(self) -> dict[str, Any]:
        """Days that are still to come would look like a fall."""
        typed, today = super().clean(), timezone.localdate()
        return typed | {"date_to": min(typed.get("date_to") or today, today)}


class BarForm(DatesForm):
    """Names one bar of the trends."""

    by = forms.ChoiceField(choices=[(name, name) for name in GROUPINGS])
    group = forms.CharField(required=False, max_length=1000)
    quarter = forms.RegexField(
        r"^[0-9]{4}-Q[1-4]$",
        required=False,
        error_messages={"invalid": "Give a quarter as 2026-Q3."},
    )

    def bar(self) -> dict[str, str]:
        if not self.is_valid():
            raise forms.ValidationError(self.errors.as_data())
        return {name: str(value or "") for name, value in self.cleaned_data.items()}
