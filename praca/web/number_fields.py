"""Number boxes. A browser sends its own as blank, or with characters dropped, if it cannot read it.

These are text boxes, so the server gets what was typed, and reads it as an import would.
"""

from decimal import Decimal
from typing import Any

from django import forms
from django.core.exceptions import ValidationError

from praca.common.wording import as_typed
from praca.exchange.numbers import read_number


class NumberField(forms.FloatField):
    widget = forms.TextInput

    def prepare_value(self, value: Any) -> Any:
        return as_typed(value) if isinstance(value, float) else value

    def to_python(self, value: Any) -> Any:
        # The point is a decimal mark, since that is how a stored 1.125 is shown.
        return super().to_python(_read(value, usual_mark="."))


class NumberOrPercentageField(NumberField):
    def to_python(self, value: Any) -> Any:
        if isinstance(value, str) and (digits := value.strip().removesuffix("%")) != value.strip():
            value = _read(digits or value, usual_mark=".") / 100
        return super().to_python(value)


class WholeNumberField(forms.IntegerField):
    widget = forms.TextInput({"inputmode": "numeric"})

    def to_python(self, value: Any) -> Any:
        number = _read(value)
        return super().to_python(f"{number:f}" if isinstance(number, Decimal) else number)


def as_text_box(field: forms.Field) -> forms.Field:
    """Replaces a Django number field with this module's. Returns any other field unchanged."""
    kinds: dict[type, type[forms.Field]] = {
        forms.FloatField: NumberField,
        forms.IntegerField: WholeNumberField,
    }
    if type(field) not in kinds:
        return field
    kept = ("label", "required", "initial", "help_text", "validators")
    ours = kinds[type(field)](**{name: getattr(field, name) for name in kept})
    if placeholder := field.widget.attrs.get("placeholder"):
        ours.widget.attrs["placeholder"] = placeholder
    return ours


def _read(value: Any, usual_mark: str | None = None) -> Any:
    if not isinstance(value, str):
        return value
    try:
        return read_number(value, usual_mark=usual_mark) if value.strip() else None
    except ValueError as error:
        raise ValidationError(str(error), code="invalid") from error
