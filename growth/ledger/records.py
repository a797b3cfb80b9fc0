"""Reading all that a campaign's figure rests on."""

from collections.abc import Hashable, Iterator
from dataclasses import dataclass, field

from django.db.models import Q

from growth.models import Campaign, DesignChange, FaultClass, Outcome, Run, TestType
from praca.common.database import consistent_reads
from praca.common.orm.instances import instances
from praca.estimates import Estimate
from praca.problems.models import Problem

RUN_COLUMNS = (
    "id",
    "number",
    "date",
    "entered",
    "test_type_id",
    "problem_id",
    "unit_id",
    "hours",
    "cycles",
    "effectiveness",
    "coverage",
    "credit_signed",
)


@dataclass(frozen=True)
class Records:
    """Everything that one campaign's figure rests on, as of one moment."""

    campaign: Campaign
    runs: list[Run]
    problems: dict[int, Problem]
    placed: list[Problem]
    classes: list[FaultClass] = field(default_factory=list)
    subsystems: list["Records"] = field(default_factory=list)
    test_types: list[TestType] = field(default_factory=list)
    design_changes: list[DesignChange] = field(default_factory=list)
    approval_required: bool = False  # The project's rule.

    def below(self) -> Iterator["Records"]:
        """Its subsystems at every depth."""
        for subsystem in self.subsystems:
            yield subsystem
            yield from subsystem.below()

    def fault_of(self, problem: Problem) -> Problem:
        """The report that stands for its fault: its parent, once S&MA has signed that it is one.

        Nothing else decides it, since whatever an engineer can change could then raise the figure.
        """
        shared = problem.occurrence_signed and problem.occurrence_of_id
        return self.problems[shared] if shared else problem

    def priors(self) -> dict[Hashable, Estimate]:
        """Of its fault classes, by their keys in a ledger in which it is a subsystem."""
        own = {class_key(each.pk): each.prior for each in self.classes}
        return {subsystem_key(self.campaign): self.campaign.prior, **own}


def class_key(fault_class_id: int | None, main: Hashable = None) -> Hashable:
    return ("class", fault_class_id) if fault_class_id else main


def subsystem_key(campaign: Campaign) -> Hashable:
    return "campaign", campaign.pk


def read_records(campaign_id: int) -> Records:
    with consistent_reads():
        campaign = Campaign.objects.select_related("project").get(pk=campaign_id)
        return _read(campaign, campaign.project.approve_inputs)


def _read(campaign: Campaign, approval_required: bool) -> Records:
    runs = campaign.runs.filter(void=False).exclude(outcome=Outcome.NO_TEST)
    placements = campaign.placements.filter(counted=True)
    involved = Q(pk__in=runs.values("problem")) | Q(pk__in=placements.values("problem"))
    parents = Problem.objects.filter(involved, occurrence_signed=True).values("occurrence_of")
    reports = Problem.objects.filter(involved | Q(pk__in=parents))
    problems = reports.prefetch_related("verifications").in_bulk()
    types = {test_type.pk: test_type for test_type in campaign.test_types.all()}
    in_order = instances(runs.order_by("date", "entered"), RUN_COLUMNS)
    for run in in_order:
        Run.test_type.field.set_cached_value(run, types[run.test_type_id])
    placed = [problems[row.problem_id] for row in placements]
    return Records(
        campaign,
        in_order,
        problems,
        [each for each in placed if each.is_fault],
        list(campaign.fault_classes.all()),
        [_read(each, approval_required) for each in campaign.subsystems.order_by("id")],
        list(types.values()),
        list(campaign.design_changes.filter(withdrawn=False)),
        approval_required,
    )
