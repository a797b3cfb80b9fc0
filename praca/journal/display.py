"""Plain values in the words that the pages use."""

from dataclasses import dataclass
from typing import Any

from django.db import models
from django.utils.text import capfirst

_BLANK: tuple[Any, ...] = (None, "", [], {})


@dataclass(frozen=True)
class Change:
    field: str
    label: str
    before: str
    after: str


def describe(
    model: type[models.Model], before: dict[str, Any], after: dict[str, Any]
) -> list[Change]:
    """The changes, in the order of the model's fields."""
    changes = []
    for field in model._meta.fields:
        if field.name in after and field.name not in getattr(model, "BOOKKEEPING", ()):
            old, new = _shown(field, before.get(field.name)), _shown(field, after[field.name])
            if old or (new and (before or after[field.name] is not False)):
                changes.append(Change(field.name, str(capfirst(field.verbose_name)), old, new))
    return changes


def _shown(field: Any, value: Any) -> str:
    if value in _BLANK:
        return ""
    if isinstance(value, bool):
        return "Yes" if value else "No"
    if field.is_relation:
        return str(value["label"])
    if isinstance(value, list):
        names = getattr(field, "names", {})
        return ", ".join(str(names.get(part, part)) for part in value)
    if isinstance(value, dict):
        return "\n".join(f"{name}: {text}" for name, text in value.items())
    return str(dict(field.flatchoices).get(value, value))
