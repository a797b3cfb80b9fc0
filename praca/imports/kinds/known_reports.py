"""Which rows of a file a project has already. Each of its reports answers for one row at most."""

import datetime
from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator
from typing import Any, NamedTuple

from praca.exchange.errors import Faults, quoted
from praca.imports.decisions import Doubts
from praca.imports.kind import Question, some
from praca.imports.kinds.report_rows import ReportRows
from praca.imports.sheet import place_of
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


def _keys(day: datetime.date, title: str, description: str) -> list[Hashable]:
    """What must agree, the surest first."""
    words = hash(" ".join(description.split()))
    return [(day, title, words), (day, title), (day, words), (title, words), day]


_RULES, _FIRST_IN_DOUBT = 5, 3


class Known:
    def __init__(self, project: Project, rows: ReportRows, answer: str, faults: Faults) -> None:
        self._project, self._rows, self._answer, self._faults = project, rows, answer, faults
        self._reused, sheet = 0, rows.sheet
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

    def holds(self, line: int) -> bool:
        rows = self._rows
        for number in filter(None, map(self._by_mark.get, rows.fingerprints[line].split())):
            if number not in self._taken:
                self._taken.add(number)
                return True
        names = self._numbers.get(line), rows.get("legacy_id", line)
        return any(
            self._is_named(line, name) for name in dict.fromkeys(names) if name in self._by_name
        )

    def _is_named(self, line: int, name: Any) -> bool:
        """An identifier alone could be another tracker's."""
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
        self._reused += bool(alike)
        return False

    def new_among(self, lines: list[int], doubts: Doubts) -> list[int]:
        """Of the lines that `holds` did not know, those that their words do not give away."""
        if not lines:
            return []
        imported = self._project.problems.submitted().filter(undo=None).exclude(imported=None)
        sources = dict(imported.values_list("number", "imported"))
        going_on = {sources.get(number) for number in self._taken}
        titles = Counter(map(self._rows.title, self._rows.lines))
        earlier: dict[Hashable, list[_Earlier]] = defaultdict(list)
        for values in imported.values_list(*_Earlier._fields).iterator() if sources else ():
            each = _Earlier(*values)
            if each.number in self._taken:
                continue
            exact, *partial, same_day = _keys(*values[2:5])
            if each.imported in going_on:
                found = [exact, *partial, same_day]
            elif titles[each.title] == 1:
                found = [exact, *partial]
            else:  # A title that many rows share says nothing by itself.
                found = [exact] if each.title in titles else []
            for key in found:
                earlier[key].append(each)
        keys = {line: self._keys_of(line) for line in lines} if earlier else {}
        new = dict.fromkeys(lines)
        for rule in range(_RULES):
            for line in [line for line in keys if line in new]:
                report = self._first_free(line, earlier.get(keys[line][rule], []))
                sure = report and rule < (_FIRST_IN_DOUBT if report.imported in going_on else 1)
                if report and (sure or not doubts.is_new(line, report.doubt)):
                    self.changed[line] = report.number
                    del new[line]
        return list(new)

    def _keys_of(self, line: int) -> list[Hashable]:
        values = self._rows.values(line)
        return _keys(values["date_identified"], values["title"], values.get("description", ""))

    def _first_free(self, line: int, reports: list["_Earlier"]) -> "_Earlier | None":
        name = self._rows.get("legacy_id", line)
        for each in reports:
            told_apart = name and each.legacy_id and name != each.legacy_id
            if each.number not in self._taken and not told_apart:
                self._taken.add(each.number)
                return each
        return None

    def notes(self) -> Iterator[str]:
        names = Counter(self._rows.read.get("legacy_id", {}).values())
        if repeated := [name for name, count in names.items() if count > 1]:
            yield f"These identifiers stand on more than one row: {some(repeated)}."
        if self._reused:
            yield f"Taken as new, although a report has their identifier: {self._reused:,}."
