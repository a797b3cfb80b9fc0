"""Finding the report that an identifier names, among the file's rows and in the project."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property

from praca.exchange.cells import name_key
from praca.imports.kinds.report_rows import ReportRows
from praca.imports.sheet import place_of
from praca.projects.models import Project

Reference = int | str  # The line of a new report, or the number of one that is there already.
Tokens = tuple[str, ...]

_OTHER_IDENTIFIERS = ("number", "issue id", "url")


def tokens(text: str) -> Tokens:
    """Makes "NCR-0412", "ncr_412" and "NCR 412" the same."""
    return tuple(each.lstrip("0") or "0" for each in re.findall(r"\d+|[^\W\d_]+", text.casefold()))


class _Index:
    def __init__(self, names: Iterable[tuple[str | None, Reference]]) -> None:
        self.exact: dict[str, set[Reference]] = defaultdict(set)
        self.loose: dict[Tokens, set[Reference]] = defaultdict(set)
        for name, reference in names:
            if name and name_key(name):
                self.exact[name.casefold()].add(reference)
                self.loose[tokens(name)].add(reference)

    def find(self, name: str) -> set[Reference]:
        return self.exact.get(name.casefold()) or self.loose.get(tokens(name)) or set()


class Identifiers:
    def __init__(
        self, project: Project, rows: ReportRows, references: Mapping[int, Reference]
    ) -> None:
        self._project, self._rows, self._references = project, rows, references

    @cached_property
    def _in_file(self) -> list[_Index]:
        sheet, lines = self._rows.sheet, self._references.items()
        own = _Index((self._rows.get("legacy_id", line), each) for line, each in lines)
        places = [place_of(sheet.header, name) for name in _OTHER_IDENTIFIERS]
        others = [
            _Index((sheet.rows[line][place], each) for line, each in lines)
            for place in places
            if place is not None and place != sheet.places.get("legacy_id")
        ]
        # Our own export links by `number`, which may also be another row's earlier identifier.
        return [*others, own] if "legacy_id" in sheet.header.names else [own, *others]

    @cached_property
    def _in_project(self) -> list[_Index]:
        reports = self._project.problems.submitted().filter(undo=None)
        rows = list(reports.values_list("legacy_id", "imported_columns__number", "number"))
        return [_Index((str(row[at] or ""), row[2]) for row in rows) for at in range(3)]

    def find(self, name: str) -> Reference | None:
        """None if no report has it, or if several have."""
        found = _first(self._in_file, name) or _first(self._in_project, name)
        return next(iter(found)) if len(found) == 1 else None

    def row_starting(self, name: str) -> Reference | None:
        """The row whose identifier begins this name of a file or folder. The longest wins."""
        words = tokens(name)
        for length in range(min(len(words), 12), 0, -1):
            for index in self._in_file:
                found = index.loose.get(words[:length])
                if length == 1 and words[0].isdigit():
                    # Not a date, a measure, or the folder "01" of a month.
                    number = re.match(r"#?(\d+)(?![-.,]?\d|[^\W\d_])", name)
                    found = index.exact.get(number[1]) if number else None
                if found:
                    return next(iter(found)) if len(found) == 1 else None
        return None


def _first(indexes: list[_Index], name: str) -> set[Reference]:
    return next(filter(None, (index.find(name) for index in indexes)), set())
