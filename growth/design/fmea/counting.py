"""Which mode each sighting counts against."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet, Value

from growth.design.fmea.matching import Index, Listed
from growth.design.sightings import Evidence, FailedRun, Sighting, failed_runs, find_sightings
from praca.common.orm.prepared import Among, listed
from praca.journal.selectors import last_sequence
from praca.problems.choices import ReportState
from praca.problems.duplicates import duplicate_links, originals_of
from praca.problems.failures import IS_FAULT, is_fault
from praca.problems.models import Link, Problem

_UNCOUNTED_STATES = (ReportState.DRAFT, ReportState.VOID)


def counted_reports(project_id: int) -> QuerySet[Problem]:
    """With their duplicates. `Report.counts` says the same of one report."""
    faults = Problem.objects.filter(IS_FAULT)
    return faults.filter(project=project_id, relevant=True).exclude(state__in=_UNCOUNTED_STATES)


class Report(NamedTuple):
    """As much of a report as counting needs. The names are those of its fields."""

    id: int
    item: int
    failure_mode: str
    date_identified: datetime.date
    entered: int
    occurrence_of: int | None
    recurrence_of: int | None
    state: str
    relevant: bool
    counts_as_failure: bool
    counted_severity: Any

    @property
    def counts(self) -> bool:
        fault = is_fault(self.counts_as_failure, self.counted_severity)
        return fault and self.relevant and self.state not in _UNCOUNTED_STATES


class DuplicateLink(NamedTuple):
    report: int
    target: int
    added: int  # Places in the journal.
    removed: int | None


class Failures:
    """A project's reports and failed runs. Each part is read when first asked for."""

    def __init__(self, project_id: int) -> None:
        self.project_id = project_id

    @cached_property
    def originals(self) -> dict[int, int]:
        return originals_of(self.project_id, counted_reports(self.project_id))

    @cached_property
    def runs(self) -> dict[int, list[FailedRun]]:
        return failed_runs(self.project_id)

    @cached_property
    def links(self) -> dict[int, list[DuplicateLink]]:
        """By the report at either end. Removed ones too."""
        rows = duplicate_links(self.project_id).values_list(
            "problem",
            "target",
            last_sequence(Link, "link.added", subject="problem"),
            last_sequence(Link, "link.removed", subject="problem"),
        )
        found = defaultdict(list)
        for link in map(DuplicateLink._make, rows):
            found[link.report].append(link)
            found[link.target].append(link)
        return dict(found)

    @cached_property
    def reports(self) -> dict[int, Report]:
        """Those that name a mode, or could take another report's."""
        rows = Problem.objects.submitted().filter(
            ~Q(failure_mode="", occurrence_of=None, recurrence_of=None)
            | Q(Among("id", Value(listed(self.links)))),
            project=self.project_id,
        )
        return {row[0]: Report._make(row) for row in rows.order_by().values_list(*Report._fields)}

    def modes(self, index: Index) -> dict[int, Listed]:
        """By the id of each report that is counted against one."""

        def links_of(report: int) -> list[DuplicateLink]:
            return [link for link in self.links.get(report, ()) if not link.removed]

        counted = (pk for pk, report in self.reports.items() if report.counts)
        return {pk: m for pk in counted if (m := mode_of(pk, index, self.reports.get, links_of))}

    def sightings(self, modes: Mapping[int, Listed]) -> dict[int, list[Sighting]]:
        """By the id of each mode that has been observed, oldest first."""
        own = (
            Evidence(pk, self.reports[pk].date_identified, self.reports[pk].entered) for pk in modes
        )
        found = defaultdict(list)
        for sighting in find_sightings(own, self.runs, self.originals, modes):
            found[modes[sighting.report].id].append(sighting)
        return dict(found)


def mode_of(
    report_id: int,
    index: Index,
    report_of: Callable[[int], Report | None],
    links_of: Callable[[int], Iterable[DuplicateLink]],
) -> Listed | None:
    """The mode that it names; failing that, that of the nearest report of the same fault.

    A recurrence is opened with no mode, and must not go uncounted until it has been analysed.
    """
    related = [report_id]
    for pk in related:
        if (report := report_of(pk)) is None:
            continue
        if mode := index.match(report.item, report.failure_mode).mode:
            return mode
        ends = [end for link in links_of(pk) for end in (link.target, link.report)]
        for other in (*ends, report.occurrence_of, report.recurrence_of):
            if other and other not in related:
                related.append(other)
    return None
