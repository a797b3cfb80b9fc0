"""A list that can be exported, and the rows of it that one request asks for."""

from collections.abc import Callable, Generator, Iterable, Iterator, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import ValidationError

from praca.common.concealing import shown
from praca.exchange.cells import name_key
from praca.exchange.writing import Cell
from praca.exports.columns import ExportColumn, Values, cell, kept
from praca.journal.stored import BATCH, batches
from praca.lists.layout import PARAMETERS
from praca.projects.models import Project

# An address copied from a list may hold these. An export has every page and column.
_PAGING = ("page", "page_size", *PARAMETERS)
# SQLite refuses a much longer pattern, and by then a streamed answer has begun.
_LONGEST_FILTER = 2000


@dataclass(frozen=True)
class Listing:
    name: str  # In addresses and file names.
    title: str
    model: Any
    rows: Callable[..., Any]  # Given the request, and any parts of the address but the project.
    columns: Callable[[Sequence[Project]], list[ExportColumn]]  # Given the projects of the rows.
    filterset: Any = None
    imported_in: str = ""  # The JSON field that holds the columns kept from an import.
    order: Callable[[Project], list[int]] | None = None  # Ids, where SQL cannot give the order.
    lines: Callable[[Values], Iterable[Values]] = lambda row: (row,)  # If a row fills several.
    most_in_workbook: int | None = None  # Entries, where that is fewer than a sheet holds.
    project_paths: tuple[str, ...] = ("project",)  # From a row to its project, for the markings.


class Selection:
    """Raises ValidationError for a filter that cannot be read, which must not match everything.

    `request` has the `user`, the query and, unless the list is of all projects, the `project`.
    """

    def __init__(self, listing: Listing, request: Any, **address: str) -> None:
        self.listing, self.address = listing, address
        self.project: Project | None = getattr(request, "project", None)
        self._all = shown(listing.rows(request, **address))
        self._filters = None
        if listing.filterset:
            self._filters = listing.filterset(request.GET, self._all, request=request)
        if errors := self._errors(request.GET):
            raise ValidationError(errors)

    def _errors(self, query: Any) -> dict[str, Any]:
        form = self._filters.form if self._filters else None
        errors = {name: list(found) for name, found in form.errors.items()} if form else {}
        for name in query:
            if name in errors or name in _PAGING:
                continue
            if not form or name not in form.fields:
                errors[name] = ["This list has no such filter."]
            elif len(query[name]) > _LONGEST_FILTER:
                errors[name] = [f"Use at most {_LONGEST_FILTER:,} characters."]
            elif query[name].strip() and form.cleaned_data[name] is None:
                # A true-or-false filter takes any other word for no filter at all.
                errors[name] = ["Enter true or false."]
        return errors

    def read(self) -> "ExportTable":
        """Call this, and use the table, inside one `consistent_reads`: some filters query."""
        return ExportTable(self.listing, self.rows(), self.project)

    def rows(self) -> Any:
        return self._filters.qs if self._filters else self._all


class ExportTable:
    def __init__(self, listing: Listing, rows: Any, project: Project | None) -> None:
        self._listing, self._rows = listing, rows
        if project:
            self.projects = [project]
        else:
            found = rows.order_by().values_list(*listing.project_paths).distinct()
            ids = {pk for row in found for pk in row if pk}
            self.projects = list(Project.objects.filter(pk__in=ids))
        self._columns = listing.columns(self.projects)
        if field := listing.imported_in:
            names = _apart_from(self.names, self._keys_of(field))
            self._columns += [kept(name, field, key) for key, name in names.items()]

    def _keys_of(self, field: str) -> list[str]:
        """The header comes first, so this takes a pass of its own."""
        held = self._rows.order_by("pk").values_list(field, flat=True).iterator(BATCH)
        return list(dict.fromkeys(key for each in held for key in each))

    @property
    def names(self) -> list[str]:
        return [column.name for column in self._columns]

    @property
    def marking(self) -> str:
        return " | ".join(dict.fromkeys(each.marking for each in self.projects if each.marking))

    def count(self) -> int:
        return int(self._rows.count())

    def cells(self) -> Generator[list[Cell], None, None]:
        for batch in self._batches():
            ids = [row["pk"] for row in batch]
            for column in self._columns:
                if column.gather:
                    found = column.gather(ids)
                    for row in batch:
                        row[column.name] = found.get(row["pk"])
            for row in batch:
                for line in self._listing.lines(row):
                    yield [cell(column.value(line)) for column in self._columns]

    def _batches(self) -> Iterator[list[Values]]:
        paths = dict.fromkeys(path for column in self._columns for path in column.paths)
        rows = self._rows.values("pk", *paths)
        if not self._listing.order:
            yield from batches(rows.iterator(BATCH))
            return
        for ids in batches(self._listing.order(self.projects[0])):
            found = {row["pk"]: row for row in rows.filter(pk__in=ids)}
            yield [found[pk] for pk in ids if pk in found]


def _apart_from(ours: list[str], keys: list[str]) -> dict[str, str]:
    """A name for each kept column. An import would take “Notes” for our `notes`."""
    reserved, taken, names = set(map(name_key, ours)), set(keys), {}
    for key in keys:
        name, count = key, 1
        while name_key(name) in reserved or (name != key and name in taken):
            count += 1
            name = f"{key} ({count})"
        names[key] = name
    return names
