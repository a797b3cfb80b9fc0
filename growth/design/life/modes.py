"""Which failure mode each of a fleet's reports is in. The FMEA's matching decides."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from functools import cached_property
from typing import NamedTuple

from growth.design.fmea.matching import Index
from growth.design.fmea.models import keys_of, wording_key
from growth.design.life.logbooks import reports_of
from praca.problems.models import Problem
from praca.projects.models import Project


class Mode(NamedTuple):
    """One of the FMEA's modes, or a report's own words if none matches."""

    name: str
    wordings: frozenset[str]


class ReportModes:
    """`duplicates` are pairs of report ids."""

    def __init__(
        self, project: Project, reports: list[Problem], duplicates: Collection[tuple[int, int]]
    ) -> None:
        self._project, self._reports, self._duplicates = project, reports, duplicates
        self._index = Index(project.pk)
        self._matches: dict[tuple[int, str], frozenset[Mode]] = {}

    def of(self, report: Problem) -> frozenset[Mode]:
        """Several if it could be in any of them. With no words, those of its linked reports."""
        return self._matched(report) or self._linked(report)

    def name_of(self, report: Problem) -> str:
        """Its own words, if it could be in several modes."""
        names = [mode.name for mode in self.of(report)]
        if len(set(map(wording_key, names))) == 1:
            return min(names)
        return report.failure_mode if self._matched(report) else ""

    def is_in(self, report: Problem, key: str) -> bool:
        """Whether it is surely in the mode that has this `wording_key`."""
        modes = self.of(report)
        return bool(modes) and all(key in mode.wordings for mode in modes)

    def may_be_in(self, report: Problem, key: str) -> bool:
        return any(key in mode.wordings for mode in self.of(report) | self._linked(report))

    @cached_property
    def names(self) -> list[str]:
        """Each mode once, in alphabetical order."""
        names = {wording_key(name): name for name in map(self.name_of, reversed(self._reports))}
        return [names[key] for key in sorted(names) if key]

    def name_for(self, words: str) -> str | None:
        """The one of `names` that selects the same reports; else the words, if they select any."""
        if not (selected := self._selected(words)):
            return None
        keys = {wording_key(self.name_of(report)) for report in selected}
        listed = (name for name in self.names if wording_key(name) in keys)
        return next((name for name in listed if self._selected(name) == selected), words)

    def _selected(self, words: str) -> list[Problem]:
        key = wording_key(words)
        return [report for report in self._reports if self.is_in(report, key)]

    def _matched(self, report: Problem) -> frozenset[Mode]:
        item, words = asked = report.item_id, report.failure_mode
        if asked not in self._matches:
            listed = self._index.match(item, words).nearest
            named = [(mode.name, mode.other_names) for mode in listed] or [(words, "")]
            modes = (Mode(name, frozenset(keys_of(name, others))) for name, others in named)
            self._matches[asked] = frozenset(mode for mode in modes if mode.wordings)
        return self._matches[asked]

    def _linked(self, report: Problem) -> frozenset[Mode]:
        """The modes of the reports joined to it as occurrences, recurrences or duplicates."""
        return self._by_link.get(report.pk, frozenset())

    @cached_property
    def _by_link(self) -> dict[int, frozenset[Mode]]:
        reports = {report.pk: report for report in self._reports}
        links = [pair for pair in self._duplicates if not reports.keys().isdisjoint(pair)]
        for report in self._reports:
            parents = report.occurrence_of_id, report.recurrence_of_id
            links += [(report.pk, parent) for parent in parents if parent]
        of_other_items = {pk for pair in links for pk in pair} - reports.keys()
        reports |= reports_of(self._project).in_bulk(of_other_items)
        found: dict[int, frozenset[Mode]] = {}
        for group in _groups(links):
            counted = [reports[pk] for pk in group if pk in reports and not reports[pk].dropped]
            modes = frozenset(mode for report in counted for mode in self._matched(report))
            found |= dict.fromkeys(group, modes)
        return found


def _groups(links: Iterable[tuple[int, int]]) -> list[set[int]]:
    """The sets of ids that the links join, directly or through others."""
    neighbours = defaultdict(set)
    for one, other in links:
        neighbours[one].add(other)
        neighbours[other].add(one)
    groups = []
    while neighbours:
        start, waiting = neighbours.popitem()
        group = {start}
        while waiting:
            group.add(pk := waiting.pop())
            waiting |= neighbours.pop(pk, set())
        groups.append(group)
    return groups
