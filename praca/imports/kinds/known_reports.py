"""Which rows of a file a project has already. Each of its reports answers for one row at most."""

import datetime
import re
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from functools import cached_property
from itertools import chain, product
from typing import Any, NamedTuple

from django.db.models import QuerySet

from praca.exchange.errors import Faults, quoted
from praca.imports.decisions import Doubts
from praca.imports.kind import Question, some
from praca.imports.kinds.report_rows import ReportRows
from praca.imports.matching import BY_AN_IMPORT, imports_by_log
from praca.imports.models import UndoState
from praca.imports.sheet import place_of
from praca.journal.models import Entry
from praca.problems.models import Problem
from praca.projects.models import Project

CHANGED = Question(
    "changed",
    "Rows that have changed",
    "Needed if a row has a report’s identifier, but another title or date.",
    {
        "skip": "Skip them: their reports stay as they are",
        "update": "Update their reports",
        "add": "With another title or date, they are other reports: add them",
    },
)


class _Earlier(NamedTuple):
    number: str
    legacy_id: str
    date_identified: datetime.date
    title: str
    description: str
    imported: int

    @property
    def doubt(self) -> str:
        return f"may be {self.number}, {quoted(self.title)} of {self.date_identified}."


_Keys = list[Hashable]


def _keys(day: datetime.date, title: str, description: str) -> _Keys:
    """The keys for matching a row to a report, the most specific first."""
    words = hash(" ".join(description.split()))
    return [(day, title, words), (day, title), (day, words), (title, words), day]


# Each rule is some of the keys.
_EXACT, _DAY_AND_ONE_TEXT, _BOTH_TEXTS, _SAME_DAY = slice(1), slice(1, 3), slice(3, 4), slice(4, 5)
_MOST_COMPARED = 100  # Pairs of a row and a report that share one key.


def _words(title: str, description: str) -> set[str]:
    return set(f"{title} {description}".casefold().split())


def _unpadded(identifier: str) -> str:
    """A spreadsheet that saves a CSV file again makes 00412 into 412."""
    return re.sub(r"(?<![0-9])0+(?=[0-9])", "", identifier.casefold())


class Known:
    def __init__(self, project: Project, rows: ReportRows, answer: str, faults: Faults) -> None:
        self._project, self._rows, self._answer, self._faults = project, rows, answer, faults
        self._reused, sheet = set[int](), rows.sheet
        self.changed: dict[int, str] = {}  # By line, the number of the report that it now is.
        wanted = {mark for marks in rows.fingerprints.values() for mark in marks.split()}
        self._by_mark: dict[str, str] = {}
        self._taken: set[str] = set()
        self._by_name: dict[str, list[tuple[Any, ...]]] = defaultdict(list)
        place = place_of(sheet.header, "number")
        self._numbers = {} if place is None else {n: row[place] for n, row in sheet.rows.items()}
        names = {*self._numbers.values(), *rows.read.get("legacy_id", {}).values()} - {""}
        reports = (
            project.problems.submitted()
            .filter(undo=None)
            .values_list("fingerprint", "number", "legacy_id", "date_identified", "title")
        )
        for marks, number, legacy_id, date, title in reports.iterator():
            if found := wanted.intersection(marks.split()):
                self._by_mark |= dict.fromkeys(found, number)
            elif name := number if number in names else legacy_id in names and legacy_id:
                self._by_name[name].append((number, date, title))

    @cached_property
    def _updated(self) -> set[str]:
        """The reports that an import has edited. Their fingerprints are still of the first row."""
        edits = Entry.objects.filter(
            chain=self._project.pk,
            action__in=("report.edited", "action.edited", "part.edited"),
            reason__regex=BY_AN_IMPORT,
        )
        for each in self._project.imports.filter(undos__state=UndoState.DONE, undos__left=0):
            edits = edits.exclude(reason__startswith=f"{each}:")
        reports = self._project.problems.filter(pk__in=edits.values("subject_id"))
        return set(reports.values_list("number", flat=True))

    def holds(self, line: int) -> bool:
        rows = self._rows
        for number in filter(None, map(self._by_mark.get, rows.fingerprints[line].split())):
            if number not in self._taken:
                self._taken.add(number)
                if number in self._updated:
                    self.changed[line] = number
                return True
        names = self._numbers.get(line), rows.get("legacy_id", line)
        return any(
            self._is_named(line, name) for name in dict.fromkeys(names) if name in self._by_name
        )

    def _is_named(self, line: int, name: Any) -> bool:
        """Whether a report has this identifier and agrees otherwise.

        Another tracker could use the same identifier.
        """
        alike, date, title = (
            self._by_name[name],
            self._rows.get("date_identified", line),
            self._rows.title(line),
        )
        agreement, report = max(
            (((date == r[1]) + (title == r[2]), r) for r in alike), default=(0, ())
        )
        if agreement == 1 and not self._answer:
            cause = (
                f"has the identifier of {report[0]}, {quoted(report[2])} of {report[1]}, but "
                "another title or date. Say with --changed whether to skip, update or add it."
            )
            self._faults.add(line, cause)
        if agreement == 2 or (agreement and self._answer != "add"):
            alike.remove(report)
            self._taken.add(report[0])
            self.changed |= {} if name == report[0] else {line: report[0]}
            return True
        if alike:
            self._reused.add(line)
        return False

    def new_among(self, lines: list[int], doubts: Doubts) -> list[int]:
        """Of the lines that `holds` did not know, those that match no report's words either."""
        imported = self._project.problems.submitted().filter(undo=None).exclude(imported=None)
        sources = dict(imported.values_list("number", "imported")) if lines else {}
        if sources.keys() <= self._taken:
            return lines
        rows = self._rows
        keys = {
            line: _keys(rows.get("date_identified", line), rows.title(line), rows.description(line))
            for line in lines
        }
        wanted = {key for of_line in keys.values() for key in of_line}
        earlier = [
            (_Earlier(*values), found)
            for values in imported.values_list(*_Earlier._fields).iterator()
            if values[0] not in self._taken and not wanted.isdisjoint(found := _keys(*values[2:5]))
        ]
        for line, report in self._pairs(keys, earlier, _EXACT):
            self.changed[line] = report.number
            del keys[line]
        going_on = {sources[number] for number in self._taken if number in sources}
        skipped = dict(self._project.imports.values_list("pk", "skipped"))
        # Such as last week's import, whose only row has been edited since.
        logs = imports_by_log(Counter(sources.values()), skipped)
        same_log = {pk for log in logs if going_on.intersection(log) for pk in log}
        titles = Counter(map(rows.title, rows.lines))

        def comparable(report: _Earlier, rule: slice) -> bool:
            if report.imported in same_log:
                return True
            # In another log, a title that many rows share says nothing by itself.
            continued = going_on and skipped[report.imported]
            return rule != _SAME_DAY and bool(continued or titles[report.title] <= 1)

        for rule in (_DAY_AND_ONE_TEXT, _BOTH_TEXTS, _SAME_DAY):
            candidates = [each for each in earlier if comparable(each[0], rule)]
            for line, report in self._pairs(keys, candidates, rule):
                sure = rule == _DAY_AND_ONE_TEXT and report.imported in going_on
                if sure or not doubts.is_new(line, report.doubt):
                    self.changed[line] = report.number
                    del keys[line]
        ours = [each for each in earlier if each[0].imported in same_log]
        suspects = list(self._pairs(keys, ours, _EXACT, renamed=True))
        if self._answer != "add":
            unpaired = keys.keys() - {line for line, _ in suspects}
            suspects += self._rewritten(unpaired, imported.filter(imported__in=same_log))
        for line, report in suspects:
            if not doubts.is_new(line, report.doubt):
                self.changed[line] = report.number
                del keys[line]
        return list(keys)

    def _rewritten(
        self, lines: set[int], reports: QuerySet[Problem]
    ) -> Iterator[tuple[int, _Earlier]]:
        """Pairs lines with reports that share only an identifier. Each report is used once."""
        named = {self._rows.get("legacy_id", n): n for n in sorted(lines & self._reused)}
        for values in reports.values_list(*_Earlier._fields).iterator() if named else ():
            report = _Earlier(*values)
            if report.number not in self._taken and report.legacy_id in named:
                self._taken.add(report.number)
                yield named.pop(report.legacy_id), report

    def _pairs(
        self,
        keys: dict[int, _Keys],
        earlier: list[tuple[_Earlier, _Keys]],
        rule: slice,
        *,
        renamed: bool = False,
    ) -> Iterator[tuple[int, _Earlier]]:
        """Pairs lines with unmatched reports that agree by this rule. Each report is used once.

        Different identifiers prevent a pair, unless `renamed`.
        """
        reports, lines = defaultdict(list), defaultdict(list)
        for report, found in earlier:
            for key in found[rule] if report.number not in self._taken else ():
                reports[key].append(report)
        for line, found in keys.items():
            for key in filter(reports.__contains__, found[rule]):
                lines[key].append(line)
        few, many = list[tuple[int, _Earlier]](), []
        for key, alike in lines.items():
            if rule != _EXACT and len(alike) * len(reports[key]) <= _MOST_COMPARED:
                few += product(alike, reports[key])
            else:
                many.append(product(alike, reports[key]))
        paired = set()
        # The closest first, or a new row could take the report of an edited one.
        for line, report in chain(sorted(few, key=lambda pair: self._distance(*pair)), *many):
            if line in paired or report.number in self._taken:
                continue
            names = {self._rows.get("legacy_id", line) or "", report.legacy_id} - {""}
            if renamed or len(set(map(_unpadded, names))) <= 1:
                paired.add(line)
                self._taken.add(report.number)
                yield line, report

    def _distance(self, line: int, report: _Earlier) -> float:
        new = _words(self._rows.title(line), self._rows.description(line))
        old = _words(report.title, report.description)
        return len(new ^ old) / (len(new | old) or 1)

    def notes(self) -> Iterator[str]:
        names = Counter(self._rows.read.get("legacy_id", {}).values())
        if repeated := [name for name, count in names.items() if count > 1]:
            yield f"These identifiers stand on more than one row: {some(repeated)}."
        if reused := self._reused - self.changed.keys():
            yield f"Taken as new, although a report has their identifier: {len(reused):,}."
