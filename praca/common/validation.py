"""The checks that every write passes, whichever way it came in."""

from django.core.exceptions import ValidationError
from django.db import models

from praca.common.fields import LONGEST_TEXT


def validate(row: models.Model, project_id: int | None) -> None:
    """Check the row's values, and that what it points to belongs to the same project.

    Uniqueness is left to each model's `clean`, which can name the field, and to the database.
    """
    errors: dict[str, str] = {}
    links = [field for field in row._meta.fields if isinstance(field, models.ForeignKey)]
    for link in links:
        if getattr(row, link.attname) is None:
            if not link.null:
                errors[link.name] = "This field is required."
        elif link.editable:
            owner = getattr(getattr(row, link.name), "project_id", None)
            if owner not in (None, project_id):
                errors[link.name] = "This belongs to another project."
    for field in row._meta.fields:
        value = getattr(row, field.attname)
        if isinstance(value, str) and "\0" in value:
            errors[field.name] = "Null characters are not allowed."
    if errors:
        raise ValidationError(errors)
    row.clean_fields(exclude=[link.name for link in links])
    row.clean()


def required_text(field: str, text: str, message: str = "Give a reason.") -> str:
    text = text.replace("\r\n", "\n").strip()
    if not text:
        raise ValidationError({field: message})
    if len(text) > LONGEST_TEXT or "\0" in text:
        raise ValidationError({field: f"Use at most {LONGEST_TEXT:,} characters of plain text."})
    return text
