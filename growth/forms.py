from typing import Any

from django import forms

from growth.models import Campaign, Outcome, Run, TestType
from praca.common.fields import FractionInput
from praca.problems.choices import State
from praca.web.forms import RecordForm, reason_input

_WAITS = "Once there is evidence, a change to a judged input needs a reason and S&MA’s signature."


class CampaignForm(RecordForm):
    groups = {
        "Campaign": ("name", "key", "item", "description"),
        "Judged inputs": Campaign.INPUTS[1:],
    }
    reason = reason_input(_WAITS, required=False)

    class Meta:
        model = Campaign
        fields: tuple[str, ...] = Campaign.LABELS + Campaign.INPUTS
        field_classes = {"goal": FractionInput, "confidence": FractionInput}

    def prepare(self) -> None:
        self.choose_from("item", self.project.items.all())
        self.fields["default_severity"].show_hidden_initial = False


def _of_test_type(name: str, **options: Any) -> Any:
    return TestType._meta.get_field(name).formfield(**options)  # type: ignore[union-attr]


class NewCampaignForm(CampaignForm):
    groups = {**CampaignForm.groups, "First test type": ("test_type", *TestType.INPUTS)}
    reason = None  # type: ignore[assignment]
    test_type = _of_test_type("name", label="Name of the test type", initial="Test")
    effectiveness = _of_test_type("effectiveness")
    repeat_coverage = _of_test_type("repeat_coverage", form_class=FractionInput)

    class Meta(CampaignForm.Meta):
        fields = ("key", *CampaignForm.Meta.fields)


class TestTypeForm(RecordForm):
    __test__ = False
    reason = reason_input(_WAITS, required=False)

    class Meta:
        model = TestType
        fields = ("name", *TestType.INPUTS)
        field_classes = {"repeat_coverage": FractionInput}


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
        counted = self.project.problems.submitted().exclude(state=State.VOID).filter(relevant=True)
        linked = self.project.problems.filter(pk=self.instance.problem_id)
        self.choose_from("problem", (counted | linked).only("number", "title", "project"))
        report: Any = self.fields["problem"]
        report.label = "The same fault as"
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
