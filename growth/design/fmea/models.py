import unicodedata
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Case, Q, When
from django.db.models.functions import Lower
from django.urls import reverse

from praca.common.fields import Prose, imported_columns_field, validate_past
from praca.common.models import Record, Voidable, WithoutVoid, one_of
from praca.journal.models import Signature, SignatureQuerySet
from praca.journal.values import signed_snapshot
from praca.projects.models import InProjectQuerySet, Item, Project

LONGEST_NAME = 200  # As on a report.
ACCEPTED, RETIRED = "critical_item.accepted", "failure_mode.retired"  # Actions in the journal.


class Criticality(models.TextChoices):
    """The worst first."""

    LIFE = "1", "1: loss of life or vehicle"
    SAFETY = "1S", "1S: a safety system misses a category 1 hazard"
    LIFE_REDUNDANT = "1R", "1R: category 1 if all redundancy fails"
    MISSION = "2", "2: loss of mission"
    MISSION_REDUNDANT = "2R", "2R: category 2 if all redundancy fails"
    DEGRADED = "3", "3: degraded mission"
    MINOR = "4", "4: minor or no effect"


CRITICAL = ("1", "1S", "1R", "2", "2R")


class ActionStatus(models.TextChoices):
    """The least advanced first."""

    OPEN = "open"
    PLANNED = "planned"
    SPECIFIED = "specified"
    COMPLETED = "completed"


def rank(criticality: str) -> int:
    """0 for the worst. One that is not rated comes last."""
    return [*Criticality.values, ""].index(criticality)


def wording_key(text: str) -> str:
    """Signs are kept: “+5 V lost” is not “-5 V lost”."""
    return " ".join(unicodedata.normalize("NFKC", text).casefold().split()).rstrip(". ")


def keys_of(name: str, other_names: str) -> set[str]:
    return set(map(wording_key, [name, *other_names.splitlines()])) - {""}


def validate_names(text: str) -> None:
    if any(len(line) > LONGEST_NAME for line in text.splitlines()):
        raise ValidationError(f"Give one to a line, of at most {LONGEST_NAME} characters.")


class ModeQuerySet(InProjectQuerySet["FailureMode"]):
    def live(self) -> Self:
        return self.filter(retired_on=None)

    def critical(self) -> Self:
        """The critical items list, the worst first."""
        worst = Case(*(When(criticality=each, then=rank(each)) for each in CRITICAL))
        return self.live().filter(criticality__in=CRITICAL).order_by(worst, "item__key", "id")


ModeManager = WithoutVoid.from_queryset(ModeQuerySet)


class FailureMode(Record, Voidable):
    """One line of an item's worksheet."""

    BOOKKEEPING = ("project", "entered")
    FIELDS = (
        "item",
        "name",
        "reference",
        "function",
        "cause",
        "local_effect",
        "next_effect",
        "end_effect",
        "detection",
        "criticality",
        "action",
        "status",
        "retention_rationale",
        "identified_on",
        "other_names",
    )
    # Signed even when blank. Never change it: see `signed_snapshot`.
    ALWAYS_SIGNED = frozenset(
        {
            "item",
            "name",
            "reference",
            "function",
            "cause",
            "local_effect",
            "next_effect",
            "end_effect",
            "detection",
            "criticality",
            "action",
            "status",
            "retention_rationale",
            "identified_on",
            "other_names",
        }
    )

    project = models.ForeignKey(Project, models.PROTECT, related_name="failure_modes")
    item = models.ForeignKey(Item, models.PROTECT, related_name="failure_modes")
    name = models.CharField(
        "failure mode",
        max_length=LONGEST_NAME,
        help_text="How the item fails, such as “Stuck open”. Reports name it by these words.",
    )
    reference = models.CharField(
        max_length=100, blank=True, help_text="Its number in your own analysis, if it has one."
    )
    function = Prose(blank=True, help_text="What the item then fails to do.")
    cause = Prose(blank=True)
    local_effect = Prose(blank=True, help_text="On the item itself.")
    next_effect = Prose("next-level effect", blank=True, help_text="On what it is part of.")
    end_effect = Prose(blank=True, help_text="On the vehicle, the mission and people.")
    detection = Prose(blank=True, help_text="How the failure would be noticed.")
    criticality = models.CharField(
        max_length=2,
        choices=Criticality,
        blank=True,
        help_text="By the worst end effect. 1 to 2R put it on the critical items list.",
    )
    action = Prose(blank=True, help_text="What removes the cause, or limits the effect.")
    status = models.CharField(
        "action status", max_length=20, choices=ActionStatus, default=ActionStatus.OPEN
    )
    retention_rationale = Prose(
        blank=True,
        help_text="For a critical item, why it can be kept: design, test, inspection, failure "
        "history and operational use.",
    )
    identified_on = models.DateField(
        validators=[validate_past],
        help_text="When the analysis first listed it. An earlier failure was not foreseen.",
    )
    other_names = Prose(
        "other wordings",
        blank=True,
        validators=[validate_names],
        help_text="One to a line. Reports that use one count here. A former name is added for you.",
    )

    accepted_on = models.DateField("accepted by S&MA on", null=True, blank=True)
    retired_on = models.DateField(null=True, blank=True)
    entered = models.PositiveBigIntegerField(help_text="Its place in the journal.")
    imported_columns = imported_columns_field()

    objects = ModeManager()

    class Meta:
        ordering = ["id"]
        constraints = [
            models.UniqueConstraint(
                "item",
                Lower("name"),
                condition=Q(retired_on=None, void=False),
                name="mode_once_an_item",
            ),
            one_of("status", ActionStatus, "mode_status_known"),
            models.CheckConstraint(
                condition=Q(criticality__in=["", *Criticality.values]), name="criticality_known"
            ),
            models.CheckConstraint(
                condition=Q(accepted_on=None)
                | (Q(criticality__in=CRITICAL, retired_on=None) & ~Q(retention_rationale="")),
                name="accepted_mode_has_rationale",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("failure_mode", args=[self.project.key, self.pk])

    def clean(self) -> None:
        self.name = " ".join(self.name.split())
        if not wording_key(self.name):
            raise ValidationError({"name": "Say how the item fails."})

    @property
    def wordings(self) -> set[str]:
        return keys_of(self.name, self.other_names)

    @property
    def critical(self) -> bool:
        return self.criticality in CRITICAL and not self.retired_on

    @property
    def signatures(self) -> SignatureQuerySet:
        return Signature.objects.on(self)

    @property
    def signed_content(self) -> dict[str, Any]:
        return signed_snapshot(self, self.FIELDS, self.ALWAYS_SIGNED)
