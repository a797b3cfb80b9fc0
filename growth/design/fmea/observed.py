"""The reports and their sightings, set against the FMEA."""

import datetime
from collections.abc import Collection, Iterable, Mapping
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Count, Max, Min, Q, QuerySet, Value

from growth.design.fmea.counting import Failures, counted_reports
from growth.design.fmea.matching import Foresight, Index, Listed, Match
from growth.design.fmea.models import FailureMode
from growth.design.fmea.since_acceptance import Since, since_acceptance
from growth.design.sightings import FailedRun, Sighting, failed_runs
from praca.common.orm.prepared import Among, listed
from praca.problems.models import Problem

LISTS = ("unforeseen", "without-mode", "unplaced")
# Beyond this, reading every failure is quicker than naming those wanted.
_MOST_NAMED = 900


def failures_of(project_id: int) -> QuerySet[Problem]:
    """The reports that count. A duplicate does, once the report that it repeats no longer does."""
    return _without_duplicates(Failures(project_id))


def _without_duplicates(records: Failures) -> QuerySet[Problem]:
    return counted_reports(records.project_id).exclude(_among(records.originals))


def _among(ids: Iterable[int]) -> Q:
    return Q(Among("id", Value(listed(ids))))


class Group(NamedTuple):
    item: int
    text: str
    size: int
    first: datetime.date
    last: datetime.date
    match: Match


@dataclass
class Seen:
    """Of one mode."""

    count: int = 0
    last: datetime.date | None = None
    groups: list[Group] = field(default_factory=list)
    sightings: list[Sighting] = field(default_factory=list)  # Oldest first.
    since_acceptance: dict[Sighting, Since] = field(default_factory=dict)

    @property
    def since(self) -> Since | None:
        """The worst that has been seen since the acceptance."""
        return next((each for each in Since if each in self.since_acceptance.values()), None)


class Surprise(NamedTuple):
    report: int
    item: int
    foresight: Foresight
    mode: int | None


class Observed:
    """Each figure is read when first asked for. `item_ids` narrows the reports, not the modes."""

    def __init__(self, project_id: int, item_ids: Collection[int] | None = None) -> None:
        self.index, self._records = Index(project_id), Failures(project_id)
        self._item_ids = None if item_ids is None else set(item_ids)

    def with_unsaved(self, modes: Iterable[FailureMode]) -> "Observed":
        """As it would be if these new or edited modes were saved."""
        other = Observed(self.index.project_id, self._item_ids)
        other.index, other._records = Index(self.index.project_id, modes), self._records
        return other

    @cached_property
    def failures(self) -> Any:
        failures = _without_duplicates(self._records)
        return failures if self._item_ids is None else failures.filter(item__in=self._item_ids)

    @cached_property
    def _groups(self) -> list[Group]:
        if not self.index.modes:
            return []
        named = self.failures.exclude(failure_mode="").order_by()
        rows = named.values_list("item", "failure_mode").annotate(
            Count("pk"), Min("date_identified"), Max("date_identified")
        )
        return [Group._make((*row, self.index.match(row[0], row[1]))) for row in rows]

    @cached_property
    def mode_by_report(self) -> dict[int, Listed]:
        """The mode that each report is counted against, on whichever item."""
        return self._records.modes(self.index) if self.index.modes else {}

    @cached_property
    def seen_anywhere(self) -> dict[int, Seen]:
        """As `seen`, but never narrowed: a report on an assembly can name a part's mode."""
        if not self.mode_by_report:
            return {}
        sightings = self._records.sightings(self.mode_by_report)
        since = since_acceptance(self._records, self.index, sightings)
        return {pk: _seen(each, since.get(pk, {})) for pk, each in sightings.items()}

    @cached_property
    def seen(self) -> dict[int, Seen]:
        """By the id of each mode that has been observed."""
        found = self.seen_anywhere
        if (items := self._item_ids) is not None:
            reports = self._records.reports
            found = {
                pk: _seen(own, seen.since_acceptance)
                for pk, seen in found.items()
                if (own := [e for e in seen.sightings if reports[e.report].item in items])
            }
        for group in self._groups:
            if (mode := group.match.mode) and mode.id in found:
                found[mode.id].groups.append(group)
        return found

    def failed_since(self) -> list[int]:
        """The ids of the accepted modes with a failure that the signer did not know of."""
        return [pk for pk, seen in self.seen_anywhere.items() if seen.since_acceptance]

    def of(self, mode_id: int) -> Seen:
        return self.seen.get(mode_id) or Seen()

    @cached_property
    def unforeseen(self) -> list[Surprise]:
        """The newest first. Reports are read only if they have runs, or their dates leave doubt."""
        if not self._groups:
            return []
        doubted = (e.text for e in self._groups if not e.match.foresaw_all(e.first, e.last))
        runs = self._by_original(self._records.runs)
        with_runs = self.failures.exclude(failure_mode="").filter(_among(runs))
        rows = (self._with_mode_text(doubted) | with_runs).order_by("-pk")
        found = []
        for pk, item, text, date, entered in rows.values_list(
            "pk", "item", "failure_mode", "date_identified", "entered"
        ):
            match = self.index.match(item, text)
            foresight = _foresight(match, date, entered, runs.get(pk, []))
            if foresight != Foresight.FORESEEN:
                found.append(Surprise(pk, item, foresight, match.mode.id if match.mode else None))
        return found

    def _by_original(self, runs: Mapping[int, list[FailedRun]]) -> dict[int, list[FailedRun]]:
        found: dict[int, list[FailedRun]] = {}
        for report, own in runs.items():
            found.setdefault(self._records.originals.get(report, report), []).extend(own)
        return found

    @cached_property
    def _unplaced(self) -> list[Group]:
        return [each for each in self._groups if len(each.match.nearest) > 1]

    @property
    def unplaced_count(self) -> int:
        return sum(each.size for each in self._unplaced)

    def unplaced(self) -> list[int]:
        """The ids of failures whose mode is listed for several parts of their item."""
        wanted = {(each.item, each.text) for each in self._unplaced}
        rows = self._with_mode_text(text for _, text in wanted).order_by("-pk")
        found = rows.values_list("pk", "item", "failure_mode")
        return [pk for pk, item, text in found if (item, text) in wanted]

    def without_mode(self) -> QuerySet[Problem]:
        return self.failures.filter(failure_mode="")

    def ids(self, which: str) -> list[int] | QuerySet[Problem, int]:
        """Of the reports on one of `LISTS`, the newest first."""
        if which == "unforeseen":
            return [each.report for each in self.unforeseen]
        if which == "unplaced":
            return self.unplaced()
        return self.without_mode().values_list("pk", flat=True)

    def reports_of(self, mode_id: int) -> QuerySet[Problem]:
        reports = {each.report for each in self.of(mode_id).sightings}
        return counted_reports(self.index.project_id).filter(_among(reports))

    def _with_mode_text(self, texts: Iterable[str]) -> Any:
        if len(named := set(texts)) > _MOST_NAMED:
            return self.failures.exclude(failure_mode="")
        return self.failures.filter(failure_mode__in=named)

    def count_on(self, modes: Iterable[Any]) -> list[Any]:
        """Gives each mode its `seen`, for a page."""
        modes = list(modes)
        for mode in modes:
            mode.seen = self.of(mode.pk)
        return modes

    def judged(self, ids: Iterable[int]) -> list["Judged"]:
        """These reports, in this order."""
        ids = list(ids)
        reports = Problem.objects.select_related("project", "item").in_bulk(ids)
        return self._judge([reports[pk] for pk in ids])

    def judge(self, report: Problem) -> "Judged":
        return self._judge([report])[0]

    def _judge(self, reports: list[Problem]) -> list["Judged"]:
        ids = {each.pk for each in reports}
        ids |= {pk for pk, original in self._records.originals.items() if original in ids}
        runs = self._by_original(failed_runs(self.index.project_id, ids))
        judged = []
        for each in reports:
            match, foresight = Match(), Foresight.NO_MODE
            if each.failure_mode:
                match = self.index.match(each.item_id, each.failure_mode)
                foresight = _foresight(match, each.found_on, each.entered, runs.get(each.pk, []))
            judged.append(Judged(each, match, foresight, self))
        return judged


def _seen(sightings: list[Sighting], since: Mapping[Sighting, Since]) -> Seen:
    own = {each: since[each] for each in sightings if each in since}
    return Seen(len(sightings), sightings[-1].date, [], sightings, own)


def _foresight(match: Match, date: datetime.date, entered: int, runs: list[FailedRun]) -> Foresight:
    """A report is foreseen only if each of its runs is too."""
    moments = [(date, entered), *((run.date, run.entered) for run in runs)]
    answers = (match.foresight(*moment) for moment in moments)
    return next((each for each in answers if each != Foresight.FORESEEN), Foresight.FORESEEN)


@dataclass(frozen=True)
class Judged:
    report: Problem
    match: Match
    foresight: Foresight
    observed: Observed | None = field(default=None, compare=False)

    @property
    def counted_against(self) -> Listed | None:
        """The mode that it names, or else that of another report of its fault."""
        if self.match.mode or self.observed is None:
            return self.match.mode
        return self.observed.mode_by_report.get(self.report.pk)

    @property
    def unforeseen(self) -> bool:
        return self.foresight not in (Foresight.FORESEEN, Foresight.NO_MODE)

    @property
    def can_be_added(self) -> bool:
        return self.foresight == Foresight.NOT_LISTED
