"""The reports, set against the FMEA. The database counts them by item and wording."""

import datetime
from collections import defaultdict
from collections.abc import Collection, Iterable
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, NamedTuple

from django.db.models import Count, Exists, Max, Min, OuterRef, Q

from growth.design.fmea.matching import Foresight, Index, Match
from praca.problems.choices import LinkKind, State
from praca.problems.models import Link, Problem

LISTS = ("unforeseen", "without-mode", "unplaced")
# Beyond this, reading every failure is quicker than naming those wanted.
_MOST_NAMED = 900


def failures_of(project_id: int) -> Any:
    """The reports that count. A duplicate does, once the report that it repeats no longer does."""
    repeats = Link.objects.filter(
        _counted("target__"), problem=OuterRef("pk"), kind=LinkKind.DUPLICATE_OF, removed=False
    )
    return Problem.objects.filter(_counted(), ~Exists(repeats), project=project_id)


def _counted(way: str = "") -> Q:
    fault = Q((f"{way}counts_as_failure", True)) | Q((f"{way}counted_severity__isnull", False))
    dropped = Q((f"{way}state__in", (State.DRAFT, State.VOID))) | Q((f"{way}relevant", False))
    return fault & ~dropped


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


class Surprise(NamedTuple):
    report: int
    item: int
    foresight: Foresight
    mode: int | None


class Observed:
    """Each figure is read when first asked for. `item_ids` narrows the reports, not the modes."""

    def __init__(self, project_id: int, item_ids: Collection[int] | None = None) -> None:
        self.index, self.failures = Index(project_id), failures_of(project_id)
        if item_ids is not None:
            self.failures = self.failures.filter(item__in=item_ids)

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
    def seen(self) -> dict[int, Seen]:
        """By the id of each mode that has been observed."""
        found: dict[int, Seen] = defaultdict(Seen)
        for group in self._groups:
            if mode := group.match.mode:
                seen = found[mode.id]
                seen.count += group.size
                seen.last = max(seen.last or group.last, group.last)
                seen.groups.append(group)
        return dict(found)

    def of(self, mode_id: int) -> Seen:
        return self.seen.get(mode_id) or Seen()

    @cached_property
    def unforeseen(self) -> list[Surprise]:
        """The newest first. Reports are read only where the dates of their group leave a doubt."""
        doubts = {
            (each.item, each.text): each.match
            for each in self._groups
            if not each.match.foresaw_all(each.first, each.last)
        }
        rows = self._worded(text for _, text in doubts).order_by("-pk")
        found = []
        for pk, item, text, date, entered in rows.values_list(
            "pk", "item", "failure_mode", "date_identified", "entered"
        ):
            match = doubts.get((item, text))
            if match and (foresight := match.foresight(date, entered)) != Foresight.FORESEEN:
                found.append(Surprise(pk, item, foresight, match.mode.id if match.mode else None))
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
        rows = self._worded(text for _, text in wanted).order_by("-pk")
        found = rows.values_list("pk", "item", "failure_mode")
        return [pk for pk, item, text in found if (item, text) in wanted]

    def without_mode(self) -> Any:
        return self.failures.filter(failure_mode="")

    def ids(self, which: str) -> Any:
        """Of the reports on one of `LISTS`, the newest first."""
        if which == "unforeseen":
            return [each.report for each in self.unforeseen]
        if which == "unplaced":
            return self.unplaced()
        return self.without_mode().values_list("pk", flat=True)

    def reports_of(self, mode_id: int) -> Any:
        items = defaultdict(list)
        for group in self.of(mode_id).groups:
            items[group.text].append(group.item)
        wanted = [Q(failure_mode=text, item__in=ids) for text, ids in items.items()]
        return self.failures.filter(Q(*wanted, _connector=Q.OR)) if wanted else self.failures.none()

    def _worded(self, texts: Iterable[str]) -> Any:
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
        return [self.judge(reports[pk]) for pk in ids]

    def judge(self, report: Problem) -> "Judged":
        if not report.failure_mode:
            return Judged(report, Match(), Foresight.NO_MODE)
        match = self.index.match(report.item_id, report.failure_mode)
        return Judged(report, match, match.foresight(report.found_on, report.entered))


@dataclass(frozen=True)
class Judged:
    report: Problem
    match: Match
    foresight: Foresight

    @property
    def unforeseen(self) -> bool:
        return self.foresight not in (Foresight.FORESEEN, Foresight.NO_MODE)

    @property
    def can_be_added(self) -> bool:
        return self.foresight == Foresight.NOT_LISTED
