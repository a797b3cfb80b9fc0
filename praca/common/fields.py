"""Model fields and validators that several apps share."""

import datetime
import math
from functools import lru_cache
from typing import TYPE_CHECKING, Any

from django import forms
from django.core.exceptions import ValidationError
from django.core.validators import MaxLengthValidator, RegexValidator
from django.db import models
from django.utils import timezone

from praca.common.wording import as_typed
from praca.estimates import Estimate

LONGEST_TEXT = 50_000
EARLIEST_DATE = datetime.date(1900, 1, 1)

validate_key = RegexValidator(
    r"\A[A-Za-z0-9][A-Za-z0-9_-]*\Z",
    "Use letters, digits, hyphens and underscores, starting with a letter or digit.",
)


def validate_date(date: datetime.date) -> None:
    if date < EARLIEST_DATE:
        raise ValidationError(f"The date must be {EARLIEST_DATE} or later.")


def validate_past(date: datetime.date) -> None:
    validate_date(date)
    if date > timezone.localdate():
        raise ValidationError(f"{date} is in the future: today is {timezone.localdate()}.")


def validate_amount(value: float) -> None:
    if not (math.isfinite(value) and 0 <= value <= 1e12):
        raise ValidationError("Enter a number from 0 to 10¹².")


def validate_fraction(value: float) -> None:
    if not 0 <= value <= 1:
        raise ValidationError("Enter a number from 0 to 1.")


def read_estimate(value: object) -> Estimate:
    try:
        return Estimate.of(value)
    except ValueError as error:
        raise ValidationError(f"This {error}.") from error


_stored_estimate = lru_cache(maxsize=1000)(read_estimate)

if TYPE_CHECKING:
    _TextField = models.TextField[str, str]
    _EstimateField = models.Field[Any, Any]
else:
    _TextField = models.TextField
    _EstimateField = models.Field


class Prose(_TextField):
    """Text of several lines. Line ends are unified, so that re-saving a form changes nothing."""

    default_validators = [MaxLengthValidator(LONGEST_TEXT)]

    def to_python(self, value: Any) -> Any:
        text = super().to_python(value)
        return text and text.replace("\r\n", "\n").replace("\r", "\n").strip()

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(*args, **{"widget": forms.Textarea({"rows": 4}), **kwargs})


class EstimateInput(forms.CharField):
    def __init__(self, **kwargs: Any) -> None:
        super().__init__(**kwargs)
        self.widget.attrs["placeholder"] = "A number, or low to high"

    def clean(self, value: Any) -> Estimate | None:
        text = super().clean(value)
        return read_estimate(text) if text else None


class FractionInput(EstimateInput):
    """One probability, typed as 0.9 or 90%."""

    def __init__(self, **kwargs: Any) -> None:
        kwargs.pop("localize", None)
        super().__init__(**kwargs)
        self.widget.attrs["placeholder"] = "A fraction, or a percentage"

    def prepare_value(self, value: Any) -> Any:
        return as_typed(value) if isinstance(value, float) else value

    def clean(self, value: Any) -> Any:
        estimate = super().clean(value)
        if estimate is not None and estimate.is_range:
            raise ValidationError("Enter one number here, not a range.")
        return None if estimate is None else estimate.low


class EstimateField(_EstimateField):
    """An Estimate, stored as its exact text: "0.9" or "0.7 to 0.9"."""

    empty_strings_allowed = False

    def get_internal_type(self) -> str:
        return "TextField"

    def from_db_value(self, value: str | None, *args: Any) -> Estimate | None:
        return None if value is None else _stored_estimate(value)

    def to_python(self, value: Any) -> Estimate | None:
        return None if value is None else read_estimate(value)

    def get_prep_value(self, value: Any) -> str | None:
        return None if value is None else str(read_estimate(value))

    def formfield(self, *args: Any, **kwargs: Any) -> Any:
        return super().formfield(**{"form_class": EstimateInput, **kwargs})


def imported_columns_field() -> Any:
    """The cells of an imported row that have no field, by the names of their columns."""
    return models.JSONField("other imported columns", default=dict, blank=True)


def markdown_field() -> Any:
    """The names of the row's long texts that are Markdown. The others are shown as typed."""
    return models.JSONField("written in Markdown", default=list, blank=True)


def long_texts(model: type[models.Model]) -> list[str]:
    return [field.name for field in model._meta.fields if isinstance(field, Prose)]
