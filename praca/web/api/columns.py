"""The fields of a serializer that a list can be filtered and ordered by.

Only what a row shows is offered, so that no filter can be used to guess at a hidden value.
"""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from typing import Any

from django.core.exceptions import FieldDoesNotExist
from rest_framework import serializers as s

from praca.web.api.input import NamedRecordField

_LARGEST = 2**63 - 1

_KINDS: dict[str, Any] = {
    "choice": s.ChoiceField,
    "text": s.CharField | NamedRecordField,
    "boolean": s.BooleanField,
    "whole": s.IntegerField,
    "number": s.FloatField,
    "date": s.DateField,
    "time": s.DateTimeField,
}


@dataclass(frozen=True)
class ListColumn:
    name: str
    kind: str  # One of _KINDS; "prose" for long text; "choices" for a list of them.
    field: Any
    path: str | None  # Its lookup, if the database holds it.

    @property
    def sorts(self) -> bool:
        return self.kind not in ("prose", "choices")


@dataclass(frozen=True)
class Filter:
    column: ListColumn
    lookup: str
    reader: s.Field  # Reads the parameter, and gives its type to the schema.
    help: str


@cache
def columns_of(serializer: type[s.Serializer]) -> dict[str, ListColumn]:
    model = getattr(getattr(serializer, "Meta", None), "model", None)
    return {
        name: ListColumn(name, kind, field, _path(model, field))
        for name, field in serializer().fields.items()
        if not field.write_only and (kind := _kind(field))
    }


def _kind(field: Any) -> str | None:
    if isinstance(getattr(field, "child", None), s.ChoiceField) and isinstance(field, s.ListField):
        return "choices"
    if field.style.get("base_template") == "textarea.html" and isinstance(field, s.CharField):
        return "prose"
    return next((kind for kind, types in _KINDS.items() if isinstance(field, types)), None)


def _path(model: Any, field: Any) -> str | None:
    if model is None or isinstance(field, s.ListField):
        return None
    steps = [
        *field.source_attrs,
        *([field.named_by] if isinstance(field, NamedRecordField) else []),
    ]
    try:
        for step in steps:
            if model is None:
                return None
            model = model._meta.get_field(step).related_model
    except FieldDoesNotExist:
        return None
    return None if model else "__".join(steps)


def filters_of(column: ListColumn) -> Iterator[tuple[str, Filter]]:
    """Each with the name of its parameter."""
    name, field = column.name, column.field
    match column.kind:
        case "text":
            text = s.CharField(max_length=1000)
            yield name, Filter(column, "iexact", text, "The whole value, in any letter case.")
        case "choice":
            yield name, Filter(column, "exact", s.ChoiceField(list(field.choices)), "")
        case "choices":
            choice = s.ChoiceField(list(field.child.choices))
            yield name, Filter(column, "contains", choice, "One that it includes.")
        case "boolean":
            yield name, Filter(column, "exact", s.BooleanField(), "")
        case "whole":
            whole = s.IntegerField(min_value=-_LARGEST, max_value=_LARGEST)
            yield name, Filter(column, "exact", whole, "")
        case "date" | "time":
            yield f"{name}_from", Filter(column, "gte", s.DateField(), "On or after this day.")
            yield f"{name}_to", Filter(column, "lte", s.DateField(), "On or before this day.")
