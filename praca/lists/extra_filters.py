"""Filters on a project's own fields."""

import json
from collections.abc import Iterator
from typing import Any

import django_filters as filters
from django import forms
from django.core.exceptions import ValidationError
from django.db.models import Case, FloatField, Q, QuerySet, TextField, Value, When
from django.db.models.fields.json import KeyTextTransform
from django.db.models.functions import Cast, Lower
from django.db.models.lookups import Exact, GreaterThanOrEqual, LessThanOrEqual

from praca.problems.models import ExtraField, Problem
from praca.problems.models.extra import LONGEST_VALUE
from praca.tracing.matching import contains, equal

Kind = ExtraField.Kind

_COMPARISONS = {"": Exact, ".min": GreaterThanOrEqual, ".max": LessThanOrEqual}
_WORDS = {
    Kind.NUMBER: {".min": ", at least", ".max": ", at most"},
    Kind.DATE: {".min": ", from", ".max": ", until"},
}


def filters_for(extra: ExtraField) -> Iterator[tuple[str, "ExtraFilter"]]:
    for suffix in _COMPARISONS if extra.kind in _WORDS else [""]:
        yield extra.name + suffix, ExtraFilter(extra, suffix)


class ExtraFilter(filters.Filter):
    def __init__(self, extra: ExtraField, suffix: str) -> None:
        label = extra.label + _WORDS.get(Kind(extra.kind), {}).get(suffix, "")
        super().__init__(label=label, extra_field=extra)
        self.field_class, self.extra_field, self.suffix = _Input, extra, suffix

    @property
    def on_offer(self) -> bool:
        """The form asks for a range, and for no retired field. The address can give either."""
        ranged = self.extra_field.kind in _WORDS
        return not self.extra_field.retired and ranged == bool(self.suffix)

    def filter(self, problems: QuerySet[Problem], value: Any) -> QuerySet[Problem]:
        return problems if value is None else problems.filter(self._condition(value))

    def _condition(self, value: Any) -> Q:
        extra, compare = self.extra_field, _COMPARISONS[self.suffix]
        if extra.kind == Kind.TEXT:
            return contains(as_text(extra), value)
        if extra.kind == Kind.CHOICE:
            return equal(as_text(extra), value)
        if extra.kind == Kind.DATE:
            return Q(compare(as_text(extra), value))
        # The database reads both numbers from text, so that it rounds both the same way.
        return Q(compare(_as_number(extra), Cast(Value(json.dumps(value)), FloatField())))


def sort_key(extra: ExtraField) -> Any:
    return _as_number(extra) if extra.kind == Kind.NUMBER else Lower(as_text(extra))


def as_text(extra: ExtraField) -> Cast:
    # Without the cast, Django would read "true" or "123" as JSON.
    return Cast(KeyTextTransform(extra.key, "extra_fields"), TextField())


def _as_number(extra: ExtraField) -> Case:
    # Another project may keep text under this key, which PostgreSQL would fail to cast.
    number = Cast(KeyTextTransform(extra.key, "extra_fields"), FloatField())
    return Case(When(project=extra.project_id, then=number))


class _Input(forms.CharField):
    def __init__(self, extra_field: ExtraField, **options: Any) -> None:
        super().__init__(max_length=LONGEST_VALUE, **options)
        self.extra_field = extra_field
        if extra_field.kind == Kind.DATE:
            self.widget = forms.DateInput({"type": "date"})
        elif extra_field.kind == Kind.CHOICE:
            choices = [(choice, choice) for choice in extra_field.choices]
            self.widget = forms.Select(choices=[("", "Any"), *choices])

    def clean(self, value: Any) -> Any:
        extra, text = self.extra_field, super().clean(value)
        if not text:
            return None
        try:
            return extra.read(text)
        except ValidationError:
            # A choice that was taken off the list stays on the reports that have it.
            holding = extra.project.problems.submitted().filter(equal(as_text(extra), text))
            if extra.kind == Kind.CHOICE and holding.exists():
                return text
            raise
