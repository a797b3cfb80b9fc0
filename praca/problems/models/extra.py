import datetime
import math
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import RegexValidator
from django.db import models
from django.urls import reverse

from praca.common.fields import Prose, validate_date
from praca.common.models import Record, require_unique
from praca.projects.models import Project

LONGEST_VALUE = 2000
LARGEST_NUMBER = 1e15


class ExtraField(Record):
    """A field that one project adds to its reports."""

    class Kind(models.TextChoices):
        TEXT = "text"
        NUMBER = "number"
        DATE = "date"
        CHOICE = "choice"

    BOOKKEEPING = ("project",)
    FIXED = ("key", "kind", "section")
    FIELDS = ("label", "help_text", "options", "required", "retired")

    project = models.ForeignKey(Project, models.PROTECT, related_name="extra_fields")
    label = models.CharField(max_length=100, help_text="Include the unit, as in Torque (N m).")
    key = models.CharField(
        max_length=40,
        validators=[
            RegexValidator(
                r"\A[a-z][a-z0-9]*(_[a-z0-9]+)*\Z",
                "Use small letters, digits and single underscores, starting with a letter.",
            )
        ],
        help_text="Its name in the API and in filters, such as work_order. It cannot change.",
    )
    kind = models.CharField("type", max_length=10, choices=Kind)
    section = models.CharField(
        max_length=1,
        choices=[(letter, letter) for letter in "ABCDE"],
        help_text="Whoever files fills in A and B; an engineer fills in C, D and E.",
    )
    help_text = models.CharField("help", max_length=200, blank=True)
    options = Prose("choices", blank=True, help_text="For a choice: one on each line.")
    required = models.BooleanField("needed for review", default=False)
    retired = models.BooleanField(
        default=False, help_text="No longer asked for. Reports that have a value keep it."
    )

    class Meta:
        ordering = ["id"]
        constraints = [models.UniqueConstraint(fields=["project", "key"], name="extra_key_once")]

    def __str__(self) -> str:
        return self.label

    def get_absolute_url(self) -> str:
        return reverse("extra_fields", args=[self.project.key])

    def clean(self) -> None:
        require_unique(self, "key", "A field with this key exists already.", project=self.project)
        if self.key == "id":  # The journal would take the values for a link to a record.
            raise ValidationError({"key": "This key is reserved. Choose another."})
        require_unique(self, "label", "A field has this label already.", project=self.project)
        if (self.kind == self.Kind.CHOICE) != bool(self.options):
            message = "Only a choice has these." if self.options else "Give at least one choice."
            raise ValidationError({"options": message})
        if len({choice.casefold() for choice in self.choices}) < len(self.choices):
            raise ValidationError({"options": "A choice is listed twice."})

    @property
    def name(self) -> str:
        """Its name in forms, filters and errors."""
        return f"extra_fields.{self.key}"

    @property
    def choices(self) -> list[str]:
        return [line.strip() for line in self.options.split("\n") if line.strip()]

    def read(self, value: Any) -> str | int | float:
        """The value as it is stored: text, a number, or a date as YYYY-MM-DD."""
        if self.kind == self.Kind.NUMBER:
            return _number(value)
        if self.kind == self.Kind.DATE:
            return _date(value)
        if not isinstance(value, str) or "\0" in value or len(value) > LONGEST_VALUE:
            raise ValidationError(f"Enter text of at most {LONGEST_VALUE:,} characters.")
        text = _whole(value).strip()
        if self.kind == self.Kind.TEXT:
            if len(text.splitlines()) > 1:
                raise ValidationError("Enter one line of text.")
            return text
        for choice in self.choices:
            if choice.casefold() == text.casefold():
                return choice
        raise ValidationError(f"Choose one of: {', '.join(self.choices)}.")


def _whole(text: str) -> str:
    try:
        text.encode()
    except UnicodeError as error:
        raise ValidationError("This holds half of a surrogate pair.") from error
    return text


def _number(value: Any) -> int | float:
    try:
        number = math.nan if isinstance(value, bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not abs(number) <= LARGEST_NUMBER:
        raise ValidationError("Enter a number from −10¹⁵ to 10¹⁵, with a point for decimals.")
    # One spelling for each number, so that it is signed the same on every database.
    return int(number) if number.is_integer() else number


def _date(value: Any) -> str:
    try:
        date = datetime.datetime.strptime(str(value), "%Y-%m-%d").date()
    except ValueError as error:
        raise ValidationError("Enter a date as YYYY-MM-DD.") from error
    validate_date(date)
    return date.isoformat()
