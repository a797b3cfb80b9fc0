"""Filters and ordering for every list, taken from the serializer of its rows.

Lists have always ignored parameters that they could not read, so these are not refused either.
The answer names them in `warnings`, and such a filter matches nothing.
"""

import operator
from collections.abc import Collection, Mapping
from typing import Any

from django.db.models import F, Q, QuerySet
from django.db.models.functions import Lower
from drf_spectacular.utils import OpenApiParameter
from rest_framework import serializers
from rest_framework.fields import SkipField

from praca.common.orm.queries import explicit_ordering
from praca.common.search import LONGEST_QUERY, every_word_in
from praca.web.api.columns import Filter, ListColumn, columns_of, filters_of
from praca.web.api.input import NamedRecordField

ORDERING, WORDS = "ordering", "q"

_TESTS: dict[str, Any] = {
    "exact": operator.eq,
    "iexact": lambda value, wanted: value == wanted.lower(),
    "contains": operator.contains,
    "gte": operator.ge,
    "lte": operator.le,
}


class Listing:
    """What one list offers. `taken` are the parameters that its route reads itself."""

    def __init__(self, serializer: Any, taken: Collection[str] = ()) -> None:
        # A route that orders its own rows has all the filters that it wants.
        columns = [] if ORDERING in taken else list(columns_of(serializer).values())
        self.sorts = {column.name: column for column in columns if column.sorts}
        self.filters = {
            name: each
            for column in columns
            for name, each in filters_of(column)
            if name not in (*taken, "page", "page_size", "format", ORDERING, WORDS)
        }
        self.texts = [c for c in columns if c.kind in ("text", "prose") and WORDS not in taken]
        if any(column.path for column in self.texts):
            self.texts = [column for column in self.texts if column.path]
        self.warnings: list[str] = []

    def asked_in(self, query: Mapping[str, Any]) -> bool:
        return any(query.get(name) for name in (*self.filters, ORDERING, WORDS))

    def apply(self, rows: Any, query: Mapping[str, Any]) -> Any:
        """A queryset stays one, unless a column that is asked for is worked out in Python."""
        wanted = [
            (each, self._read(name, each.reader, query[name]))
            for name, each in self.filters.items()
            if query.get(name, "").strip()
        ]
        words = ""
        if self.texts and query.get(WORDS, "").strip():
            words = self._read(WORDS, serializers.CharField(max_length=LONGEST_QUERY), query[WORDS])
        if self.warnings:
            return []
        order = self._order(query.get(ORDERING, "")) if self.sorts else []
        for each, value in wanted:
            rows = _filtered(rows, each, value)
        if words:
            rows = _with_words(rows, self.texts, words)
        return _ordered(rows, order) if order else rows

    def _read(self, name: str, reader: serializers.Field, text: str) -> Any:
        try:
            return reader.run_validation(text)
        except serializers.ValidationError as error:
            self.warnings.append(f"{name}: {' '.join(map(str, error.detail))} Nothing matches.")
            return None

    def _order(self, text: str) -> list[tuple[ListColumn, bool]]:
        """Each column once, with whether it descends."""
        order: dict[str, bool] = {}
        for term in filter(None, map(str.strip, text.split(","))):
            order.setdefault(term.removeprefix("-"), term.startswith("-"))
        if order.keys() - self.sorts.keys():
            known = ", ".join(self.sorts)
            self.warnings.append(f"{ORDERING}: This was ignored. Choose from {known}.")
            return []
        return [(self.sorts[name], descends) for name, descends in order.items()]

    def parameters(self, schema_of: Any) -> list[OpenApiParameter]:
        """For the schema. `schema_of` describes a serializer field."""
        found = [
            OpenApiParameter(name, schema_of(each.reader), description=each.help)
            for name, each in self.filters.items()
        ]
        if self.texts:
            names = ", ".join(f"`{column.name}`" for column in self.texts)
            found.append(OpenApiParameter(WORDS, str, description=f"Every word is in {names}."))
        if self.sorts:
            terms = [f"{sign}{name}" for name in self.sorts for sign in ("", "-")]
            several = {"type": "array", "items": {"type": "string", "enum": terms}}
            text = "Fields to order by. A minus sign reverses one."
            found.append(
                OpenApiParameter(ORDERING, several, description=text, style="form", explode=False)
            )
        return found


def _in_database(rows: Any, *columns: ListColumn) -> bool:
    return isinstance(rows, QuerySet) and all(column.path for column in columns)


def _filtered(rows: Any, by: Filter, wanted: Any) -> Any:
    column = by.column
    if _in_database(rows, column):
        day = "__date" if column.kind == "time" else ""
        match = Q(**{f"{column.path}{day}__{by.lookup}": wanted})
        if isinstance(column.field, NamedRecordField):
            match |= column.field.also_matches(str(column.path), wanted)
        return rows.filter(match)
    values = ((row, _value(column, row)) for row in rows)
    if column.kind in ("date", "time"):  # ISO text, which begins with the day.
        values, wanted = ((row, value and value[:10]) for row, value in values), str(wanted)
    return [row for row, value in values if value is not None and _TESTS[by.lookup](value, wanted)]


def _with_words(rows: Any, columns: list[ListColumn], words: str) -> Any:
    if _in_database(rows, *columns):
        return rows.filter(every_word_in([str(column.path) for column in columns], words))
    texts = ((row, " ".join(_value(column, row) or "" for column in columns)) for row in rows)
    return [row for row, text in texts if all(word in text for word in words.lower().split())]


def _ordered(rows: Any, order: list[tuple[ListColumn, bool]]) -> Any:
    """Empty values come last. The list's own order settles ties, so that pages never overlap."""
    if _in_database(rows, *(column for column, _ in order)):
        keys = []
        for column, descends in order:
            key = (Lower if column.kind == "text" else F)(str(column.path))
            keys.append(key.desc(nulls_last=True) if descends else key.asc(nulls_last=True))
        return rows.order_by(*keys, *(explicit_ordering(rows) or rows.model._meta.ordering), "pk")
    for column, descends in reversed(order):
        pairs = [(_value(column, row), row) for row in rows]
        known = [pair for pair in pairs if pair[0] is not None]
        known.sort(key=operator.itemgetter(0), reverse=descends)
        rows = [row for _, row in known] + [row for value, row in pairs if value is None]
    return rows


def _value(column: ListColumn, row: object) -> Any:
    try:
        value = column.field.get_attribute(row)
    except SkipField:
        return None
    if value is None:
        return None
    shown = column.field.to_representation(value)
    return str(shown).lower() if column.kind in ("text", "prose") else shown
