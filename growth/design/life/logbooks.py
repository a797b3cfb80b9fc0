"""Reading each unit's runs and reports, in the same few queries however many there are."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from django.db.models import OuterRef, Q, QuerySet, Subquery

from growth.design.life.models import ServiceRecord
from growth.models import Outcome, Run
from praca.hardware.structure import Holders, among
from praca.journal.models import Entry
from praca.problems.choices import ReportState
from praca.problems.models import Problem
from praca.projects.models import Project, Unit
from praca.projects.tree import Tree as Tree

_OF_A_RUN = ("unit_id", "number", "date", "entered", "hours", "cycles", "problem_id", "campaign_id")
_OF_A_REPORT = (
    "project",
    "number",
    "title",
    "state",
    "item",
    "unit",
    "date_identified",
    "entered",
    "kind",
    "operating_hours",
    "operating_cycles",
    "failure_mode",
    "relevant",
    "counts_as_failure",
    "counted_severity",
    "occurrence_of",
    "recurrence_of",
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
    # By a failed run's number, the ids of its reports: an automated run has one for each case.
    reports_by_run: dict[int, list[int]] = field(default_factory=dict)
    # The numbers of those of its runs that were logged on something that it was built into.
    runs_of_assemblies: set[int] = field(default_factory=set)
    retirement_entered: int = 0  # Its place in the journal.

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
        if date and self.runs and happened(self.runs[-1]) > (date, self.retirement_entered):
            return None
        return date


def happened(run: Run) -> tuple[datetime.date, int]:
    """As `Run.happened`, for a logbook's rows."""
    return run.date, run.entered


def reports_of(project: Project) -> QuerySet[Problem]:
    return project.problems.submitted().only(*_OF_A_REPORT).order_by("sequence")


def read_logbooks(
    tree: Tree,
    item_ids: Collection[int] | None = None,
    unit: Unit | None = None,
    unit_ids: Collection[int] | None = None,
) -> list[Logbook]:
    project = tree.project
    units = project.units.select_related("item", "service_record")
    units = units if item_ids is None else units.filter(item__in=item_ids)
    units = units if unit is None else units.filter(pk=unit.pk)
    units = units if unit_ids is None else units.filter(among("pk", unit_ids))
    books = {
        each.pk: Logbook(each, retirement_entered=each.retirement_entered or 0)
        for each in units.annotate(retirement_entered=_retirement_entered())
    }
    live = Run.objects.filter(project=project, void=False).order_by("date", "entered")
    theirs = live.filter(unit__in=units.values("pk"))
    for run in theirs.values_list(*_OF_A_RUN, named=True):
        if run.unit_id in books:
            books[run.unit_id].runs.append(run)
    if project.installations.exists():
        _add_runs_of_assemblies(books, live)
    linked = theirs.exclude(problem=None).values("problem")
    of_cases = theirs.filter(outcome=Outcome.FAIL).values("case_failures__problem")
    reports = reports_of(project).filter(
        Q(unit__in=units.values("pk")) | Q(pk__in=linked) | Q(pk__in=of_cases)
    )
    failed = _failed_runs(live, reports)
    for report in reports:
        for run in failed[report.pk]:
            # The report may name the part that failed, in a run of its assembly.
            for book in (books[pk] for pk in {run.unit_id, report.unit_id} if pk in books):
                if book.unit.pk == run.unit_id or run.number in book.runs_of_assemblies:
                    book.reports_by_run.setdefault(run.number, []).append(report.pk)
        seen_on = _seen_on(report, failed[report.pk])
        for book in (books[pk] for pk in set(seen_on) if pk in books):
            book.reports.append(report)
            if None in seen_on:
                book.seen_elsewhere.append(report)
            # One report can cover failures on several units, but it has only one reading.
            its_own = book.unit.pk == seen_on[0] and report.state != ReportState.VOID
            if its_own and tree.in_line(report.item_id, book.unit.item_id):
                book.readings.append(report)
    return list(books.values())


def _add_runs_of_assemblies(books: dict[int, Logbook], live: QuerySet[Run]) -> None:
    """A run ages all that was in its unit for any part of that day, once."""
    holders = Holders(books)
    stays = {pk: list(holders.stays_of(pk)) for pk in books}
    assemblies = {stay.holders[-1] for own in stays.values() for stay in own}
    runs_of = defaultdict(list)
    for run in live.filter(among("unit", assemblies)).values_list(*_OF_A_RUN, named=True):
        runs_of[run.unit_id].append(run)
    for pk, book in books.items():
        added = {
            run.number: run
            for stay in stays[pk]
            for run in runs_of.get(stay.holders[-1], ())
            if stay.period.touches(run.date)
        }
        book.runs_of_assemblies = set(added)
        book.runs = sorted([*book.runs, *added.values()], key=happened)


def _retirement_entered() -> Subquery:
    """The journal entry that last set a unit's retirement date. Other edits do not move it."""
    entries = Entry.objects.filter(
        subject_type=ServiceRecord._meta.label_lower,
        subject_id=OuterRef("service_record__pk"),
        after_json__contains='"retired_on":',
    )
    return Subquery(entries.order_by("-sequence").values("sequence")[:1])


def _failed_runs(runs: QuerySet[Run], reports: QuerySet[Problem]) -> dict[int, list[Any]]:
    """By each report's id, the runs that name it or have it as a failing case, in order."""
    ids = reports.values("pk")
    found: dict[int, list[Any]] = defaultdict(list)
    failed = runs.filter(
        Q(problem__in=ids) | Q(case_failures__problem__in=ids), outcome=Outcome.FAIL
    )
    for run in failed.values_list(*_OF_A_RUN, "case_failures__problem", named=True):
        for pk in {run.problem_id, run.case_failures__problem} - {None}:
            # A run comes once for each of its cases.
            if not found[pk] or found[pk][-1].number != run.number:
                found[pk].append(run)
    return found


def _seen_on(report: Problem, runs: list[Any]) -> list[Any]:
    """The unit that it was found on, then those of its other runs. None is an unnamed unit."""
    if not runs or runs[0].date > report.found_on:
        return [report.unit_id, *(run.unit_id for run in runs)]
    first, *later = (run.unit_id for run in runs)
    return [*([pk for pk in (report.unit_id, first) if pk] or [None]), *later]
