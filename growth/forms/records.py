from operator import attrgetter
from typing import Any

from django import forms

from growth.models import Campaign, FaultClass, Outcome, Run, TestType
from praca.common.fields import FractionInput
from praca.problems.choices import State
from praca.problems.forms.inputs import ReportNumber
from praca.web.forms import RecordForm, reason_input

MOST_REPORTS_LISTED = 1000
_SAME_FAULT = "The same fault as"
_WAITS = "Once there is evidence, a change to a judged input needs a reason and S&MA’s signature."


class CampaignForm(RecordForm):
    groups = {
        "Campaign": ("name", "key", "item", "parent", "description"),
        "Judged inputs": ("prior", "goal", "confidence", "default_severity"),
        "MTBF target": ("mtbf_target", "clock"),
        "Planned growth": Campaign.PLAN,
        "Fault classes": ("class_name", "overlap_group"),
    }
    folded = tuple(groups)[2:]
    reason = reason_input(_WAITS, required=False)

    class Meta:
        model = Campaign
        fields: tuple[str, ...] = Campaign.LABELS + Campaign.INPUTS
        field_classes = dict.fromkeys(("goal", "confidence", *Campaign.PLAN[2:]), FractionInput)

    def prepare(self) -> None:
        self.choose_from("item", self.project.items.all())
        self.choose_from("parent", self.project.campaigns.exclude(pk=self.instance.pk))
        self.fields["default_severity"].show_hidden_initial = False


def _of_test_type(name: str, **options: Any) -> Any:
    return TestType._meta.get_field(name).formfield(**options)  # type: ignore[union-attr]


class _AcceptanceInput(FractionInput):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs | {"required": False})

    def clean(self, value: Any) -> Any:
        return super().clean(value or "1")


class NewCampaignForm(CampaignForm):
    groups = {
        **{name: CampaignForm.groups[name] for name in ("Campaign", "Judged inputs")},
        "First test type": ("test_type", *TestType.FIRST_INPUTS),
        **CampaignForm.groups,
    }
    reason = None  # type: ignore[assignment]
    test_type = _of_test_type("name", label="Name of the test type", initial="Test")
    effectiveness = _of_test_type("effectiveness")
    repeat_coverage = _of_test_type("repeat_coverage", form_class=FractionInput)
    acceptance = _of_test_type("acceptance", form_class=_AcceptanceInput)
    flight = _of_test_type("flight")

    class Meta(CampaignForm.Meta):
        fields = ("key", *CampaignForm.Meta.fields)


class _PartForm(RecordForm):
    reason = reason_input(_WAITS, required=False)

    def __init__(self, *args: Any, campaign: Campaign | None = None, **kwargs: Any) -> None:
        self.campaign = campaign
        super().__init__(*args, **kwargs)


class FaultClassForm(_PartForm):
    class Meta:
        model = FaultClass
        fields = ("name", *FaultClass.INPUTS)


class TestTypeForm(_PartForm):
    __test__ = False

    class Meta:
        model = TestType
        fields = ("name", *TestType.INPUTS)
        field_classes = {"repeat_coverage": FractionInput, "acceptance": _AcceptanceInput}

    def prepare(self) -> None:
        classes = FaultClass.objects.filter(campaign=self.campaign)
        if not (self.campaign and classes.exists()):
            del self.fields["fault_class"]
            return
        self.choose_from("fault_class", classes)
        choice: Any = self.fields["fault_class"]
        choice.blank_label, choice.label_from_instance = (
            self.campaign.main_class,
            attrgetter("name"),
        )


class RunForm(RecordForm):
    groups = {
        "Run": ("date", "test_type", "outcome", "unit", "hours", "cycles", "notes"),
        "If it failed": ("problem", "title"),
        "Credit that differs from its test type’s": ("effectiveness", "coverage"),
    }
    folded = tuple(groups)[2:]
    outcome = forms.ChoiceField(
        choices=Outcome.choices,
        widget=forms.RadioSelect,
        help_text="No test: the run shows nothing either way, as when the rig fails.",
    )
    reason = reason_input("A correction that could raise a figure waits for S&MA.", required=False)

    class Meta:
        model = Run
        fields = Run.INPUTS + Run.LABELS
        field_classes = {"coverage": FractionInput}

    def prepare(self) -> None:
        types = TestType.objects.filter(campaign__project=self.project)
        self.choose_from("test_type", types.select_related("campaign"))
        self.choose_from("unit", self.project.units.select_related("item"))
        if self.project.problems.filter(sequence__gt=MOST_REPORTS_LISTED).exists():
            hint = "A report’s number. Leave it blank, and the failure opens a new report."
            self.fields["problem"] = ReportNumber(
                self.project, label=_SAME_FAULT, help_text=hint, required=False
            )
        else:
            self._list_reports()

    def _list_reports(self) -> None:
        counted = self.project.problems.submitted().exclude(state=State.VOID).filter(relevant=True)
        linked = self.project.problems.filter(pk=self.instance.problem_id)
        self.choose_from("problem", (counted | linked).only("number", "title", "project"))
        report: Any = self.fields["problem"]
        report.label = _SAME_FAULT
        report.help_text = "Leave it at None, and the failure opens a new report."
        report.label_from_instance = lambda problem: f"{problem}: {problem.title}"


class NewRunForm(RunForm):
    groups = {**RunForm.groups, RunForm.folded[0]: ("effectiveness", "coverage", "reason")}
    title = forms.CharField(label="Title of the new report", max_length=200, required=False)
    reason = reason_input("For S&MA, if the run claims more than its type.", required=False)

    def __init__(self, *args: Any, campaign: Campaign, **kwargs: Any) -> None:
        self.campaign = campaign
        super().__init__(*args, **kwargs)

    def prepare(self) -> None:
        super().prepare()
        self.choose_from("test_type", self.campaign.test_types.all())
        self.fields["test_type"].label_from_instance = (  # type: ignore[attr-defined]
            lambda test_type: f"{test_type.name}: effectiveness {test_type.effectiveness}"
        )
