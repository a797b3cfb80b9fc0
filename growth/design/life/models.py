"""What runs and reports do not say: limits, an item's assumptions, and a unit's other service."""

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse

from growth.calculators.design.life import CONFIDENCE, SHAPE
from growth.models.campaign import Clock
from praca.common.fields import Prose, validate_amount, validate_past
from praca.common.models import Record, one_of
from praca.projects.models import InProjectQuerySet, Item, Project, Unit


def validate_length(value: float) -> None:
    if not 1e-9 <= value <= 1e12:
        raise ValidationError("Enter a number from 10⁻⁹ to 10¹².")


def validate_shape(value: float) -> None:
    if not SHAPE.least <= value <= SHAPE.most:
        raise ValidationError(f"Enter {SHAPE.limits}.")


def validate_confidence(value: float) -> None:
    if not CONFIDENCE.least <= value <= CONFIDENCE.most:
        raise ValidationError(f"Enter {CONFIDENCE.limits}.")


def validate_share(value: float) -> None:
    if not 0 < value <= 1:
        raise ValidationError("Enter a share above 0 and at most 1, such as 0.8.")


class LifeLimit(Record):
    """The age that no unit of an item may pass."""

    BOOKKEEPING = ("project",)
    FIELDS = ("limit", "warn_at", "basis", "withdrawn")

    project = models.ForeignKey(Project, models.PROTECT, related_name="life_limits")
    item = models.ForeignKey(Item, models.PROTECT, related_name="life_limits")
    clock = models.CharField(max_length=10, choices=Clock)
    limit = models.FloatField(validators=[validate_length], help_text="In hours or cycles.")
    warn_at = models.FloatField(
        default=0.8,
        validators=[validate_share],
        help_text="The share of the limit at which a unit is near it.",
    )
    basis = Prose(help_text="Where the limit comes from, such as a requirement or an analysis.")
    withdrawn = models.BooleanField(default=False)

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [
            one_of("clock", Clock, "life_limit_clock_known"),
            models.CheckConstraint(
                condition=Q(limit__gt=0, warn_at__gt=0, warn_at__lte=1), name="life_limit_in_range"
            ),
            models.UniqueConstraint(
                fields=["item", "clock"], condition=Q(withdrawn=False), name="life_limit_once"
            ),
        ]

    def __str__(self) -> str:
        return f"Life limit of {self.item.key} in {self.clock}"

    def get_absolute_url(self) -> str:
        return reverse("life_limit", args=[self.project.key, self.pk])

    def clean(self) -> None:
        others = self.item.life_limits.filter(clock=self.clock, withdrawn=False).exclude(pk=self.pk)
        if not self.withdrawn and others.exists():
            raise ValidationError({"clock": f"This item has a limit in {self.clock} already."})


class LifeSetting(Record):
    """What an item's life page assumes until a reader chooses otherwise."""

    BOOKKEEPING = ("project",)
    FIELDS = ("clock", "beta", "mission", "confidence", "basis")

    project = models.ForeignKey(Project, models.PROTECT, related_name="life_settings")
    item = models.OneToOneField(Item, models.PROTECT, related_name="life_setting")
    clock = models.CharField(max_length=10, choices=Clock, help_text="What wears it out.")
    beta = models.FloatField(
        "assumed shape",
        null=True,
        blank=True,
        validators=[validate_shape],
        help_text="For Weibayes. Left blank, the shape is fitted.",
    )
    mission = models.FloatField(
        "mission length",
        null=True,
        blank=True,
        validators=[validate_length],
        help_text="On that clock. A unit with less than this left is near its limit.",
    )
    confidence = models.FloatField(
        default=0.9, validators=[validate_confidence], help_text="Of each one-sided limit."
    )
    basis = Prose(blank=True, help_text="Where these come from. An assumed shape needs it.")

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [one_of("clock", Clock, "life_setting_clock_known")]

    def __str__(self) -> str:
        return f"Life settings of {self.item.key}"

    def get_absolute_url(self) -> str:
        return reverse("life_setting", args=[self.project.key, self.pk])

    def clean(self) -> None:
        if LifeSetting.objects.filter(item=self.item).exclude(pk=self.pk).exists():
            raise ValidationError({"item": "This item has its settings already. Edit those."})
        if self.beta is not None and not self.basis:
            raise ValidationError({"basis": "Say where the assumed shape comes from."})


class ServiceRecord(Record):
    """A unit's service before its first logged run, and its end."""

    BOOKKEEPING = ("project",)
    FIELDS = ("prior_hours", "prior_cycles", "retired_on", "basis")

    project = models.ForeignKey(Project, models.PROTECT, related_name="service_records")
    unit = models.OneToOneField(Unit, models.PROTECT, related_name="service_record")
    prior_hours = models.FloatField(
        null=True,
        blank=True,
        validators=[validate_amount],
        help_text="Before its first run logged here. Give 0 for a unit that was new.",
    )
    prior_cycles = models.PositiveIntegerField(null=True, blank=True)
    retired_on = models.DateField(
        null=True,
        blank=True,
        validators=[validate_past],
        help_text="It stays in the fit, with no next mission or warning, unless it runs again.",
    )
    basis = Prose(help_text="Where this comes from, such as a logbook.")

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["id"]

    def __str__(self) -> str:
        return f"Service record of {self.unit}"

    def get_absolute_url(self) -> str:
        return reverse("service_record", args=[self.project.key, self.pk])

    def clean(self) -> None:
        if ServiceRecord.objects.filter(unit=self.unit).exclude(pk=self.pk).exists():
            raise ValidationError({"unit": "This unit has a service record already. Edit that."})
