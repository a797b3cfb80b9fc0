"""Field values as plain JSON: the form in which they are journalled, hashed and signed."""

import datetime
import hashlib
import json
from collections.abc import Collection, Iterable
from typing import Any

from django.db import models

from praca.common.orm.related import linked
from praca.common.types import Json
from praca.estimates import Estimate

# Secrets, and counters that move without anyone changing the record.
UNJOURNALLED = frozenset({"id", "password", "last_login", "version", "content_version", "revision"})
_PLAIN = frozenset({str, int, float, bool, type(None)})
_CANONICAL = json.JSONEncoder(sort_keys=True, separators=(",", ":"), allow_nan=False)


def is_journalled(field: Any) -> bool:
    """A campaign's revision is a counter, but that of an item or unit is typed by a person."""
    typed = field.name == "revision" and field.get_internal_type() == "CharField"
    return typed or field.name not in UNJOURNALLED


def plain(value: Any) -> Any:
    if type(value) in _PLAIN:
        return value
    if isinstance(value, models.Model):
        return {"id": value.pk, "label": str(value)}
    if isinstance(value, Estimate):
        return str(value)
    if isinstance(value, datetime.datetime):
        return value.astimezone(datetime.UTC).isoformat()
    if isinstance(value, datetime.date):
        return value.isoformat()
    if isinstance(value, models.Choices):
        return value.value
    if isinstance(value, list | tuple):
        return [plain(part) for part in value]
    return value


def restore(model: type[models.Model], values: dict[str, Any]) -> dict[str, Any]:
    """Turn plain values back into those of the model's fields."""
    restored = {}
    for name, value in values.items():
        field: Any = model._meta.get_field(name)
        if field.is_relation and value is not None:
            restored[name] = field.related_model._base_manager.get(pk=value["id"])
        else:
            restored[name] = value if value is None else field.to_python(value)
    return restored


def snapshot(row: models.Model, names: Iterable[str] | None = None) -> dict[str, Any]:
    if names is None:
        names = [field.name for field in row._meta.fields if is_journalled(field)]
    held = row.__dict__  # It has every value that needs no query, and no linked record.
    return {name: plain(held[name] if name in held else linked(row, name)) for name in names}


def same(first: object, second: object) -> bool:
    """Compare plain values. A linked record that was renamed is still the same record."""
    if isinstance(first, dict) and isinstance(second, dict) and first.keys() == {"id", "label"}:
        return bool(first["id"] == second.get("id"))
    if isinstance(first, str) and isinstance(second, str):
        return first.splitlines() == second.splitlines()
    return bool(first == second)


def difference(
    before: dict[str, Any], after: dict[str, Any]
) -> tuple[dict[str, Any], dict[str, Any]]:
    changed = [name for name in after if not same(before[name], after[name])]
    return {name: before[name] for name in changed}, {name: after[name] for name in changed}


def canonical(content: object) -> str:
    return _CANONICAL.encode(content)


def sha256(text: str) -> str:
    return hashlib.sha256(text.encode()).hexdigest()


def signed_snapshot(row: models.Model, names: Iterable[str], always: Collection[str]) -> Json:
    """As `snapshot`, but a field outside `always` is left out while it holds its default.

    So a field can be added to a record, and the signatures given before it still match. Never
    change an `always`: stored signatures depend on it.
    """
    return {
        name: value
        for name, value in snapshot(row, names).items()
        if name in always or value != plain(_default_of(row, name))
    }


def _default_of(row: models.Model, name: str) -> Any:
    field: Any = row._meta.get_field(name)
    return field.get_default()
