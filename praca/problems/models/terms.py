"""A team's own words: its lists, its labels and the form of its numbers."""

import datetime
import re
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from praca.common.models import Record, require_unique
from praca.problems import choices
from praca.projects.models import InProjectQuerySet, Project

USUAL_NUMBER = "{key}-{number}"
_NUMBER_FORMAT = re.compile(r"\{key\}-((?:[A-Z][A-Z0-9]*|\{year\})-){0,3}\{number\}")
_LONGEST_NUMBER, _ROOM_FOR_DIGITS = 40, 10**6


class ListEntry(Record):
    """One choice of a team's own. The workflow, the figures and the API go by its `meaning`."""

    class Of(models.TextChoices):
        PROCESS = "process", "Processes"
        CAUSE = "root_cause_category", "Cause categories"
        DISPOSITION = "disposition", "Dispositions"

    MEANINGS: dict[str, type[models.TextChoices]] = {
        Of.PROCESS: choices.Process,
        Of.CAUSE: choices.Cause,
        Of.DISPOSITION: choices.Disposition,
    }
    BOOKKEEPING = ("project",)
    FIXED = ("field", "meaning")
    FIELDS = ("label", "retired")

    project = models.ForeignKey(Project, models.PROTECT, related_name="list_entries")
    field = models.CharField("list", max_length=30, choices=Of)
    label = models.CharField(max_length=60)
    meaning = models.CharField(
        max_length=20, help_text="The built-in choice that it counts as. It cannot change."
    )
    retired = models.BooleanField(
        default=False, help_text="No longer offered. Reports that have it keep it."
    )

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        verbose_name_plural = "list entries"

    def __str__(self) -> str:
        return self.label

    def get_absolute_url(self) -> str:
        return reverse("edit_list_entry", args=[self.project.key, self.pk])

    def clean(self) -> None:
        meanings = self.MEANINGS[self.field]
        if self.meaning not in meanings.values:
            raise ValidationError({"meaning": f"Choose one of: {', '.join(meanings.values)}."})
        message = "This list has that choice already."
        require_unique(self, "label", message, project=self.project, field__exact=self.field)
        # "Use as is" must not be a way to choose rework, which needs no board.
        for value, label in meanings.choices:
            words = (str(label).casefold(), str(value).replace("_", " "))
            if self.label.casefold() in words and value != self.meaning:
                raise ValidationError({"meaning": f"“{self.label}” can only mean {label}."})

    @property
    def meaning_label(self) -> str:
        return str(self.MEANINGS[self.field](self.meaning).label)

    @property
    def in_full(self) -> str:
        """With its meaning, which a signer must see."""
        same = self.label.casefold() in (self.meaning_label.casefold(), self.meaning)
        return self.label if same else f"{self.label} ({self.meaning_label})"


class Terminology(models.Model):
    BOOKKEEPING = ("project",)
    FIELDS = ("number_format", "labels")

    project = models.OneToOneField(Project, models.PROTECT, related_name="+")
    number_format = models.CharField(
        max_length=40,
        default=USUAL_NUMBER,
        help_text="Such as {key}-NCR-{year}-{number}. Reports keep the numbers that they have.",
    )
    labels = models.JSONField(
        default=dict, blank=True, help_text="By name, such as state.review, role.sma or field.unit."
    )

    class Meta:
        verbose_name_plural = "terminologies"

    def __str__(self) -> str:
        return "Numbers and labels"

    @classmethod
    def of(cls, project_id: int) -> "Terminology":
        return cls.objects.filter(project=project_id).first() or cls(project_id=project_id)

    def clean(self) -> None:
        if not _NUMBER_FORMAT.fullmatch(self.number_format):
            message = (
                "Begin with {key}- and end with {number}. Between them put up to three parts, "
                "each {year} or a word in capitals, and each followed by a hyphen."
            )
            raise ValidationError({"number_format": message})
        longest = self.number(self.project.key, _ROOM_FOR_DIGITS, datetime.date.max)
        if len(longest) > _LONGEST_NUMBER:
            message = f"A number could then pass {_LONGEST_NUMBER} characters."
            raise ValidationError({"number_format": message})

    def number(self, key: str, sequence: int, filed_on: datetime.date) -> str:
        values: dict[str, Any] = {"key": key, "year": filed_on.year, "number": f"{sequence:04d}"}
        return self.number_format.format(**values)
