"""Reading each unit's runs and reports, in the same few queries however many there are."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.db.models import Q

from growth.design.life.models import ServiceRecord
from growth.models import Run
from praca.problems.choices import State
from praca.problems.models import Problem
from praca.projects.models import Project, Unit

_OF_A_RUN = ("unit_id", "number", "date", "entered", "hours", "cycles", "problem_id", "campaign_id")
_OF_A_REPORT = (
    *("project", "number", "title", "state", "item", "unit", "date_identified", "entered", "kind"),
    *("operating_hours", "operating_cycles", "failure_mode", "relevant", "counts_as_failure"),
    "counted_severity",
)


@dataclass
class Logbook:
    unit: Unit
    runs: list[Any] = field(default_factory=list)  # In order, and none of them void.
    reports: list[Problem] = field(default_factory=list)
    # The reports whose operating hours and cycles are this unit's.
    readings: list[Problem] = field(default_factory=list)
    # Those whose fault was also seen at another time, on no named unit.
    seen_elsewhere: list[Problem] = field(default_factory=list)

    @property
    def service(self) -> ServiceRecord | None:
        return getattr(self.unit, "service_record", None)

    def possible_copies(self, clock: str) -> int:
        """Runs that another campaign has too, of the same date and length."""
        alike: dict[Any, Counter[int]] = defaultdict(Counter)
        for run in self.runs:
            if length := getattr(run, clock):
                alike[run.date, length][run.campaign_id] += 1
        return sum(each.total() - max(each.values()) for each in alike.values())

    @property
    def retired_on(self) -> datetime.date | None:
        """None once it has run again, so that a retirement cannot hide a unit in use."""
        date = self.service.retired_on if self.service else None
        return None if date and self.runs and self.runs[-1].date > date else date


class Tree:
    def __init__(self, project: Project) -> None:
        self.project = project

    @cached_property
    def parents(self) -> dict[int, int | None]:
        return dict(self.project.items.values_list("pk", "parent"))

    def within(self, item_id: int, whole_id: int) -> bool:
        at: int | None = item_id
        while at is not None and at != whole_id:
            at = self.parents.get(at)
        return at is not None

    def below(self, whole_id: int) -> list[int]:
        """With the item itself."""
        return [pk for pk in self.parents if self.within(pk, whole_id)]

    def in_line(self, one: int, other: int) -> bool:
        return self.within(one, other) or self.within(other, one)


def reports_of(project: Project) -> Any:
    return project.problems.submitted().only(*_OF_A_REPORT).order_by("sequence")


def read_logbooks(
    tree: Tree, item_ids: Collection[int] | None = None, unit: Unit | None = None
) -> list[Logbook]:
    project = tree.project
    units = project.units.select_related("item", "service_record")
    units = units if item_ids is None else units.filter(item__in=item_ids)
    units = units if unit is None else units.filter(pk=unit.pk)
    books = {each.pk: Logbook(each) for each in units}
    live = Run.objects.filter(project=project, void=False).order_by("date", "entered")
    theirs = live.filter(unit__in=units.values("pk"))
    for run in theirs.values_list(*_OF_A_RUN, named=True):
        if run.unit_id in books:
            books[run.unit_id].runs.append(run)
    linked = theirs.exclude(problem=None).values("problem")
    reports = reports_of(project).filter(Q(unit__in=units.values("pk")) | Q(pk__in=linked))
    failed = defaultdict(list)
    for run in live.filter(problem__in=reports.values("pk")).values_list(*_OF_A_RUN, named=True):
        failed[run.problem_id].append(run)
    for report in reports:
        seen_on = _seen_on(report, failed[report.pk])
        for book in (books[pk] for pk in set(seen_on) if pk in books):
            book.reports.append(report)
            if None in seen_on:
                book.seen_elsewhere.append(report)
            # One report can cover failures on several units, but it has only one reading.
            its_own = book.unit.pk == seen_on[0] and report.state != State.VOID
            if its_own and tree.in_line(report.item_id, book.unit.item_id):
                book.readings.append(report)
    return list(books.values())


def _seen_on(report: Problem, runs: list[Any]) -> list[Any]:
    """The unit that it was found on, then those of its other runs. None is an unnamed unit."""
    if not runs or runs[0].date > report.found_on:
        return [report.unit_id, *(run.unit_id for run in runs)]
    first, *later = (run.unit_id for run in runs)
    return [*([pk for pk in (report.unit_id, first) if pk] or [None]), *later]
