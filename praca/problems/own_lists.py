"""Keeps a report's choice from the team's own lists and its built-in meaning in agreement."""

from typing import Any

from django.core.exceptions import ValidationError

from praca.problems.models import ListEntry, Problem

OWN_FIELD = {name: f"own_{name}" for name in ListEntry.Of.values}


def with_meanings(problem: Problem, values: dict[str, Any]) -> dict[str, Any]:
    """An own choice sets the built-in field. Another built-in value, given alone, clears it."""
    values = dict(values)
    for name, own in OWN_FIELD.items():
        stored = getattr(problem, own) if getattr(problem, f"{own}_id") else None
        if entry := values.get(own):
            if entry.field != name or (entry.retired and entry != stored):
                raise ValidationError({own: f"“{entry}” is not offered here."})
            if values.setdefault(name, entry.meaning) != entry.meaning:
                raise ValidationError(
                    {own: f"“{entry}” means {entry.meaning}, not {values[name]}."}
                )
        elif stored and own in values:
            values.setdefault(name, "")
        elif stored and values.get(name, stored.meaning) != stored.meaning:
            values[own] = None
    return values
