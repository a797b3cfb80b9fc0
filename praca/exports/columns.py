"""A list's columns: what each reads from the database, and the cell that it makes of that."""

import json
from collections import defaultdict
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass
from operator import itemgetter
from typing import Any

from django.db.models import Model

from praca.common.features import declared_by_key
from praca.estimates import Estimate
from praca.exchange.writing import Cell

Values = dict[str, Any]

# A link is written as the API writes it. Several parts are joined by a slash.
_NAMED_BY = declared_by_key("exported_as")


@dataclass(frozen=True)
class ExportColumn:
    """`value` is given a row's `paths`. `gather` reads a batch of rows' values, by id."""

    name: str
    paths: tuple[str, ...]
    value: Callable[[Values], Any]
    gather: Callable[[list[int]], Mapping[int, Any]] | None = None


def stored(name: str, path: str = "") -> ExportColumn:
    return ExportColumn(name, (path or name,), itemgetter(path or name))


def fields(model: type[Model], *names: str) -> list[ExportColumn]:
    return [_field(model._meta.get_field(name)) for name in names]


def _field(field: Any) -> ExportColumn:
    if not field.is_relation:
        return stored(field.name)
    parts = _NAMED_BY[field.related_model._meta.label_lower]
    paths = tuple(f"{field.name}__{part}" for part in parts)
    return ExportColumn(
        field.name, paths, lambda row: row[paths[0]] and "/".join(row[p] for p in paths)
    )


def gathered(name: str, gather: Callable[[list[int]], Mapping[int, Any]]) -> ExportColumn:
    return ExportColumn(name, (), itemgetter(name), gather)


def joined(name: str, lines: Callable[[list[int]], Iterable[tuple[int, str]]]) -> ExportColumn:
    """A row's child rows as text, one to a line."""

    def gather(ids: list[int]) -> dict[int, str]:
        found = defaultdict(list)
        for pk, line in lines(ids):
            found[pk].append(line)
        return {pk: "\n".join(each) for pk, each in found.items()}

    return gathered(name, gather)


def kept(name: str, field: str, key: str) -> ExportColumn:
    """One key of a JSON field."""
    return ExportColumn(name, (field,), lambda row: row[field].get(key))


def cell(value: Any) -> Cell:
    if isinstance(value, Estimate):
        return str(value) if value.is_range else value.low
    if isinstance(value, list | dict):
        return json.dumps(value, ensure_ascii=False)
    return value
