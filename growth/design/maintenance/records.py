"""Reading all that a project's availability rests on, in a fixed number of queries."""

from collections import Counter, defaultdict
from collections.abc import Hashable
from dataclasses import dataclass, field

from django.db.models import Q

from growth.design.maintenance.models import Downtime, PreventiveTask
from growth.methods.repairs import Repair
from growth.models import Outcome
from praca.common.database import consistent_reads
from praca.problems.models import Problem
from praca.projects.models import Item, Project


@dataclass
class Operation:
    """The runs of one item. They count as they do on a campaign's own clock."""

    hours: float = 0.0
    campaigns: set[str] = field(default_factory=set)
    failures: Counter[int] = field(default_factory=Counter)  # By report, dropped ones too.
    without_hours: int = 0
    logged_twice: int = 0


@dataclass(frozen=True)
class Records:
    items: list[Item]  # Each before its parts.
    lineage: dict[int, list[int]]  # An item, then each one above it.
    operations: dict[int, Operation]
    reports: dict[int, Problem]
    repairs: dict[int, list[Repair]]
    tasks: list[PreventiveTask]


def read_records(project: Project) -> Records:
    with consistent_reads():
        items, lineage = _tree(project)
        downtimes = Downtime.objects.filter(problem__project=project, removed=False)
        repairs = defaultdict(list)
        for downtime in downtimes:
            repairs[downtime.problem_id].append(downtime.times)
        reports = project.problems.submitted().filter(
            Q(counts_as_failure=True)
            | Q(pk__in=project.runs.exclude(problem=None).values("problem"))
            | Q(pk__in=downtimes.values("problem"))
        )
        columns = ("project", "number", "item", "state", "relevant", "counts_as_failure")
        by_id = {report.pk: report for report in reports.only(*columns).order_by("sequence")}
        return Records(
            items,
            lineage,
            _operations(project, lineage, by_id),
            by_id,
            dict(repairs),
            list(project.preventive_tasks.select_related("item")),
        )


def _tree(project: Project) -> tuple[list[Item], dict[int, list[int]]]:
    parts = defaultdict(list)
    for item in project.items.all():
        parts[item.parent_id].append(item)
    items, waiting = [], parts[None]
    lineage: dict[int, list[int]] = {}
    while waiting:
        items.append(item := waiting.pop())
        lineage[item.pk] = [item.pk, *(lineage[item.parent_id] if item.parent_id else ())]
        waiting += reversed(parts[item.pk])
    return items, lineage


def _operations(
    project: Project, lineage: dict[int, list[int]], reports: dict[int, Problem]
) -> dict[int, Operation]:
    runs = project.runs.filter(void=False).exclude(outcome=Outcome.NO_TEST).order_by("entered")
    columns = ("campaign__key", "campaign__item", "unit", "unit__item", "date", "hours", "problem")
    operations: dict[int, Operation] = defaultdict(Operation)
    in_campaign: Counter[Hashable] = Counter()
    counted: Counter[Hashable] = Counter()

    def is_new(campaign: str, *what: Hashable) -> bool:
        """Alike runs are separate within a campaign, and the same run across campaigns."""
        in_campaign[campaign, what] += 1
        new = in_campaign[campaign, what] > counted[what]
        counted[what] += new
        return new

    for campaign, item, unit, unit_item, date, hours, report in runs.values_list(*columns):
        # Running a unit of one part earns nothing for the rest of the campaign's item.
        ran = unit_item if unit and item in lineage[unit_item] else item
        operation, same = operations[ran], (ran, unit, date, hours)
        operation.campaigns.add(campaign)
        identified = unit and hours
        if hours is None:
            operation.without_hours += 1
        elif not identified or is_new(campaign, *same):
            operation.hours += hours
        else:
            operation.logged_twice += 1
        if not report:
            continue
        # Each copy of a failed run opens a report of its own, so they are matched by their item.
        fault = reports[report].item_id, reports[report].dropped
        if not identified or is_new(campaign, *same, fault):
            operation.failures[report] += 1
    return dict(operations)
