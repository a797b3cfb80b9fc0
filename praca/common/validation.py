"""The checks that every write passes, whichever way it came in."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models

from praca.common.fields import LONGEST_TEXT
from praca.common.orm.related import linked


def validate(row: models.Model, project_id: int | None, only: Sequence[Any] | None = None) -> None:
    """Check the row's values, and that what it points to belongs to the same project.

    Uniqueness is left to each model's `clean`, which can name the field, and to the database.
    With `only`, the other fields are taken to hold valid defaults.
    """
    validate_fields(row, project_id, only)
    row.clean()


def validate_fields(
    row: models.Model, project_id: int | None, only: Sequence[Any] | None = None
) -> None:
    """As `validate`, without the model's `clean`."""
    errors: dict[str, Any] = {}
    fields = row._meta.fields if only is None else only
    links = [field for field in fields if isinstance(field, models.ForeignKey)]
    for link in links:
        if getattr(row, link.attname) is None:
            if not link.null:
                errors[link.name] = "This field is required."
        elif link.editable:
            owner = getattr(linked(row, link.name), "project_id", None)
            if owner not in (None, project_id):
                errors[link.name] = "This belongs to another project."
    for field in fields:
        value = getattr(row, field.attname)
        if isinstance(value, str) and "\0" in value:
            errors[field.name] = "Null characters are not allowed."
        elif not (field.is_relation or (field.blank and value in field.empty_values)):
            try:
                setattr(row, field.attname, field.clean(value, row))
            except ValidationError as error:
                errors[field.name] = error.error_list
    if errors:
        raise ValidationError(errors)


def required_text(field: str, text: str, message: str = "Give a reason.") -> str:
    text = text.replace("\r\n", "\n").strip()
    if not text:
        raise ValidationError({field: message})
    if len(text) > LONGEST_TEXT or "\0" in text:
        raise ValidationError({field: f"Use at most {LONGEST_TEXT:,} characters of plain text."})
    return text
