"""A check, after a report's closure, of whether its fix held."""

from typing import Any, Self

from django.core.exceptions import ValidationError
from django.core.validators import MaxValueValidator, MinValueValidator
from django.db import models
from django.db.models import Q
from django.urls import reverse

from praca.accounts.models import User
from praca.common.fields import EstimateField, Prose, validate_date, validate_past
from praca.common.models import Record, one_of
from praca.journal.models import Signature, SignatureQuerySet
from praca.journal.values import signed_snapshot
from praca.problems.choices import ReportState
from praca.problems.models import Problem, Verification
from praca.problems.models.of_report import OfReportQuerySet
from praca.projects.models import Project

STEP = "effectiveness"
MEANING = "I have checked whether this fix held, and record what I found."
MOST_DAYS, MOST_PASSES = 3650, 10_000
# Signed even when blank. Never change these.
_ALWAYS_SIGNED = ("problem", "criterion", "outcome", "checked_on", "evidence", "verification")


class CheckOutcome(models.TextChoices):
    PENDING = "pending", "Not checked yet"
    HELD = "held", "Held"
    NOT_HELD = "not_held", "Did not hold"
    NOT_HELD_ELSEWHERE = "not_held_elsewhere", "Did not hold, on another site"
    CANCELLED = "cancelled"


FINDINGS = (CheckOutcome.HELD, CheckOutcome.NOT_HELD)
FAILED = (CheckOutcome.NOT_HELD, CheckOutcome.NOT_HELD_ELSEWHERE)


class CheckQuerySet(OfReportQuerySet["EffectivenessCheck"]):
    def running(self) -> Self:
        """Those whose time may count. `Timing` says for certain."""
        states = (ReportState.APPROVAL, ReportState.CLOSED)
        return self.filter(outcome=CheckOutcome.PENDING, problem__state__in=states)


def _count(name: str, most: int) -> Any:
    limits = [MinValueValidator(1), MaxValueValidator(most)]
    return models.PositiveIntegerField(name, null=True, blank=True, validators=limits)


class EffectivenessCheck(Record):
    BOOKKEEPING = ("project", "problem", "verification")
    TIMING = ("days", "passes", "due_date")
    FIELDS = ("criterion", *TIMING, "owner")
    RESULT = ("outcome", "checked_on", "evidence")

    project = models.ForeignKey(Project, models.PROTECT, related_name="effectiveness_checks")
    problem = models.ForeignKey(Problem, models.PROTECT, related_name="effectiveness_checks")
    criterion = Prose("what will show that the fix held")
    days = _count("days after closure", MOST_DAYS)
    passes = _count("passes after closure", MOST_PASSES)
    due_date = models.DateField("on a date", null=True, blank=True, validators=[validate_date])
    owner = models.ForeignKey(
        User,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="Gathers the evidence. S&MA signs the outcome.",
    )
    outcome = models.CharField(max_length=20, choices=CheckOutcome, default=CheckOutcome.PENDING)
    checked_on = models.DateField(null=True, blank=True, validators=[validate_past])
    evidence = Prose(blank=True)
    verification = models.ForeignKey(
        Verification,
        models.PROTECT,
        null=True,
        blank=True,
        related_name="+",
        help_text="The fix that was judged.",
    )
    effectiveness_elsewhere = EstimateField(
        "effectiveness verified on the other site", null=True, blank=True
    )

    objects = CheckQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            one_of("outcome", CheckOutcome, "check_outcome_known"),
            models.CheckConstraint(
                condition=Q(days__isnull=False, passes=None, due_date=None)
                | Q(days=None, passes__isnull=False, due_date=None)
                | Q(days=None, passes=None, due_date__isnull=False),
                name="check_falls_due_one_way",
            ),
        ]

    def __str__(self) -> str:
        return f"Effectiveness check of {self.problem}"

    def get_absolute_url(self) -> str:
        return reverse("effectiveness_check", args=[self.project.key, self.pk])

    def clean(self) -> None:
        if sum(getattr(self, name) is not None for name in self.TIMING) != 1:
            raise ValidationError({"days": "Give one of these: days, passes or a date."})

    @property
    def title(self) -> str:
        return self.problem.title

    @property
    def pending(self) -> bool:
        return self.outcome == CheckOutcome.PENDING

    @property
    def failed(self) -> bool:
        return self.outcome in FAILED

    @property
    def signatures(self) -> SignatureQuerySet:
        return Signature.objects.on(self)

    @property
    def signed_content(self) -> dict[str, Any]:
        return signed_snapshot(self, (*_ALWAYS_SIGNED, *self.TIMING), _ALWAYS_SIGNED)
