from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse

from praca.alerts.matching.date_codes import spans_of
from praca.alerts.part_list import MOST_BYTES, ListedPart, read_list, tidy_list
from praca.common.fields import Prose
from praca.common.models import Record, one_of
from praca.common.part_numbers import spelling
from praca.exchange.errors import TableError
from praca.journal.values import canonical, sha256, signed_snapshot, snapshot
from praca.problems.models import Problem
from praca.projects.models import InProjectQuerySet, Project

MOST_FAULTS = 20
RESPONSE = "response"  # The step of its signature.
MEANING = "This is the project’s response to this alert, for the matches shown."


class AlertSource(models.TextChoices):
    GIDEP = "gidep", "GIDEP"
    SUPPLIER = "supplier", "A supplier"
    PROJECT = "project", "Another project"
    OTHER = "other"


class Outcome(models.TextChoices):
    NOT_USED = "not_used", "Not used"
    NO_IMPACT = "no_impact", "Used, with no impact"
    IMPACT = "impact"
    WITHDRAWN = "withdrawn", "Withdrawn, or entered in error"


class AlertQuerySet(InProjectQuerySet["Alert"]):
    def holding(self, words: str) -> Self:
        found = self
        for word in words.replace("\0", "").split()[:10]:
            names = ("number", "title", "text", "parts", "maker", "lots")
            found = found.filter(
                Q(*((f"{name}__icontains", word[:200]) for name in names), _connector=Q.OR)
            )
        return found


class Alert(Record):
    """One project's copy of a warning about parts."""

    BOOKKEEPING = ("project", "number_key")
    ABOUT = ("number", "edition", "source", "title", "text")
    LIMITS = ("maker", "lots", "date_codes")
    FIELDS = (*ABOUT, "parts", *LIMITS)

    project = models.ForeignKey(Project, models.PROTECT, related_name="alerts")
    number = models.CharField(max_length=60, help_text="As its source gives it.")
    number_key = models.TextField(blank=True, help_text="Without case and punctuation.")
    edition = models.CharField("revision", max_length=20, blank=True)
    source = models.CharField(max_length=20, choices=AlertSource, default=AlertSource.GIDEP.value)
    title = models.CharField(max_length=200)
    text = Prose(blank=True, help_text="What is wrong, and what its source advises.")
    parts = models.TextField(
        "part numbers",
        help_text="One on each line; * stands for any characters. A line may have limits of its "
        "own, as: part number | maker | lots | date codes.",
    )
    maker = models.CharField(max_length=200, blank=True, help_text="Left blank, any maker.")
    lots = Prose(blank=True, help_text="With commas between them, or one on each line.")
    date_codes = models.CharField(
        max_length=500, blank=True, help_text="Year and week, such as 2401 to 2426."
    )

    objects = AlertQuerySet.as_manager()

    class Meta:
        ordering = ["-id"]
        constraints = [
            models.UniqueConstraint(fields=["project", "number_key"], name="alert_number_once"),
            one_of("source", AlertSource, "alert_source_known"),
        ]

    def __str__(self) -> str:
        return self.number

    def get_absolute_url(self) -> str:
        return reverse("alert", args=[self.project.key, self.pk])

    def clean(self) -> None:
        self.number_key, errors = spelling(self.number).bare, dict[str, Any]()
        if not self.number_key:
            errors["number"] = "Give a number with a letter or digit in it."
        try:
            if len(self.parts) > MOST_BYTES:
                raise TableError("The list is too long. Use * for a family.")
            self.parts = tidy_list(self.parts)
            if not self.parts:
                raise TableError("Give at least one part number.")
        except TableError as error:
            errors["parts"] = error.faults[:MOST_FAULTS]
        try:
            spans_of(self.date_codes)
        except ValueError as error:
            errors["date_codes"] = str(error)
        if errors:
            raise ValidationError(errors)

    @property
    def content(self) -> dict[str, Any]:
        return snapshot(self, self.FIELDS)

    @property
    def listed(self) -> tuple[ListedPart, ...]:
        return read_list(self.parts, self.maker, self.lots, self.date_codes)


class AlertResponse(models.Model):
    """What S&MA signed. Whether it still covers the hardware is worked out, never stored."""

    BOOKKEEPING = ("alert", "matches")

    alert = models.ForeignKey(Alert, models.PROTECT, related_name="responses")
    outcome = models.CharField("response", max_length=20, choices=Outcome)
    rationale = Prose(blank=True)
    problem = models.ForeignKey(
        Problem,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="alert_responses",
        verbose_name="problem report",
    )
    matches = models.JSONField(
        default=dict, blank=True, help_text="Ids, under “kind, item id, definite or possible”."
    )
    superseded = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            one_of("outcome", Outcome, "alert_outcome_known"),
            models.UniqueConstraint(
                fields=["alert"], condition=Q(superseded=False), name="one_alert_response"
            ),
            models.CheckConstraint(
                condition=Q(outcome="impact", problem__isnull=False)
                | (~Q(outcome="impact") & Q(problem=None)),
                name="alert_impact_has_a_report",
            ),
        ]

    def __str__(self) -> str:
        return self.get_outcome_display()

    @property
    def signed_content(self) -> dict[str, Any]:
        return {
            **signed_snapshot(self.alert, Alert.FIELDS, always=()),
            **snapshot(self, ("outcome", "rationale", "problem")),
            "matches": fingerprint(self.matches),
        }


def fingerprint(matches: dict[str, list[int]]) -> str:
    return sha256(canonical(matches))
