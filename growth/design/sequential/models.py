from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import F, Q
from django.urls import reverse

from growth.calculators.registry import InputError, calculate
from growth.models import Campaign
from praca.common.fields import Prose, validate_date
from praca.common.models import Record, one_of, require_unique
from praca.projects.models import InProjectQuerySet, Project


class Measure(models.TextChoices):
    HOURS = "hours", "MTBF in hours"
    CYCLES = "cycles", "MTBF in cycles"
    PASS_FAIL = "pass_fail", "Passes and failures"


class SequentialTest(Record):
    """The plan of a sequential test. Its decision is derived from the campaign's runs."""

    BOOKKEEPING = ("project", "entered")
    TERMS = (
        "measure",
        "accept_level",
        "reject_level",
        "producer_risk",
        "consumer_risk",
        "starts_on",
        "truncate_at",
    )
    FIELDS = ("name", *TERMS, "notes", "withdrawn")

    project = models.ForeignKey(Project, models.PROTECT, related_name="+")
    campaign = models.ForeignKey(Campaign, models.PROTECT, related_name="sequential_tests")
    name = models.CharField(max_length=200)
    measure = models.CharField(max_length=10, choices=Measure)
    accept_level = models.FloatField(
        help_text="The MTBF, or the reliability such as 0.95, that should be accepted."
    )
    reject_level = models.FloatField(help_text="The lower one that should be rejected.")
    producer_risk = models.FloatField(
        "producer’s risk", default=0.1, help_text="The chance of rejecting at the accept level."
    )
    consumer_risk = models.FloatField(
        "consumer’s risk", default=0.1, help_text="The chance of accepting at the reject level."
    )
    starts_on = models.DateField(
        validators=[validate_date], help_text="The campaign’s runs count from this day."
    )
    truncate_at = models.FloatField(
        null=True, blank=True, help_text="The hours, cycles or runs by which it must end, if any."
    )
    notes = Prose(blank=True)
    withdrawn = models.BooleanField(default=False, help_text="It stays on the campaign’s list.")
    changed_under_way = models.BooleanField(default=False)
    entered = models.PositiveBigIntegerField(help_text="Its place in the journal.")

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["withdrawn", "-starts_on", "-id"]
        constraints = [
            one_of("measure", Measure, "sequential_measure_known"),
            models.CheckConstraint(
                condition=Q(reject_level__gt=0, accept_level__gt=F("reject_level")),
                name="sequential_levels_in_order",
            ),
            models.CheckConstraint(
                condition=Q(producer_risk__gt=0, producer_risk__lte=0.5)
                & Q(consumer_risk__gt=0, consumer_risk__lte=0.5),
                name="sequential_risks",
            ),
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("sequential_test", args=[self.project.key, self.pk])

    def clean(self) -> None:
        try:
            calculate(self.calculator, self.terms)
        except InputError as error:
            level = f"{error.field.rpartition('_')[2]}_level"
            field = error.field if error.field in self.TERMS else level
            raise ValidationError({field: f"This {error.message}."}) from None
        message = "This campaign has a sequential test of this name already."
        require_unique(self, "name", message, campaign=self.campaign)

    @property
    def timed(self) -> bool:
        return self.measure != Measure.PASS_FAIL

    @property
    def unit(self) -> str:
        return self.measure if self.timed else "runs"

    @property
    def calculator(self) -> str:
        return "sequential" if self.timed else "sequential-pass-fail"

    @property
    def terms(self) -> dict[str, Any]:
        """As its calculator takes them."""
        level = "mtbf" if self.timed else "reliability"
        return {
            f"{level}_accept": self.accept_level,
            f"{level}_reject": self.reject_level,
            "producer_risk": self.producer_risk,
            "consumer_risk": self.consumer_risk,
            "truncate_at": self.truncate_at,
            **({"clock": self.measure} if self.timed else {}),
        }
