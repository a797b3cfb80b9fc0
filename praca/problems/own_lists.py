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
            if values.get(name, entry.meaning) == entry.meaning:
                values[name] = entry.meaning
            elif entry == stored:  # A client sent the whole report back, with one field changed.
                values[own] = None
            elif values[name] == getattr(problem, name):
                values[name] = entry.meaning
            else:
                raise ValidationError(
                    {own: f"“{entry}” means {entry.meaning}, not {values[name]}."}
                )
        elif stored and values.get(name, stored.meaning) != stored.meaning:
            values[own] = None
    return values
