"""Plain values in the words that the pages use."""

from dataclasses import dataclass
from typing import Any

from django.db import models
from django.utils.text import capfirst

from praca.common.wording import as_typed

_BLANK: tuple[Any, ...] = (None, "", [], {})


@dataclass(frozen=True)
class Change:
    field: str
    label: str
    before: str
    after: str


def describe(
    model: type[models.Model],
    before: dict[str, Any],
    after: dict[str, Any],
    project_id: int | None = None,
) -> list[Change]:
    """The changes, in the order of the model's fields.

    Given the project, a dictionary whose keys the model's `key_labels` names is shown key by key.
    """
    changes = []
    for field in model._meta.fields:
        if field.name in after and field.name not in getattr(model, "BOOKKEEPING", ()):
            was, now = before.get(field.name), after[field.name]
            old, new = _shown(field, was), _shown(field, now)
            if not (old or (new and (before or now is not False))):
                continue
            key_labels = getattr(model, "key_labels", None) if project_id else None
            if labels := key_labels and key_labels(field.name, project_id):
                changes += _by_key(field.name, labels, was or {}, now or {})
            else:
                changes.append(Change(field.name, str(capfirst(field.verbose_name)), old, new))
    return changes


def _by_key(
    name: str, labels: dict[str, str], was: dict[str, Any], now: dict[str, Any]
) -> list[Change]:
    return [
        Change(f"{name}.{key}", labels.get(key, key), str(was.get(key, "")), str(now.get(key, "")))
        for key in was | now
        if was.get(key) != now.get(key)
    ]


def _shown(field: Any, value: Any) -> str:
    if value in _BLANK:
        return ""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if isinstance(value, float):
        return as_typed(value)
    if field.is_relation:
        return str(value["label"])
    if isinstance(value, list):
        names = getattr(field, "names", {})
        return ", ".join(str(names.get(part, part)) for part in value)
    if isinstance(value, dict):
        return "\n".join(f"{name}: {text}" for name, text in value.items())
    return str(dict(field.flatchoices).get(value, value))
