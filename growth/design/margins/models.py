from functools import cached_property
from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from growth.design.margins.analysis import Analysis, analyse
from growth.methods.interference import SHAPES
from praca.common.fields import Prose
from praca.common.models import Record, require_unique
from praca.projects.models import InProjectQuerySet, Item, Project


def _shape(name: str) -> Any:
    choices = [(shape, shape.capitalize()) for shape in SHAPES]
    return models.CharField(name, max_length=10, choices=choices, default=SHAPES[0])


def _optional(name: str, help_text: str = "") -> Any:
    return models.FloatField(name, null=True, blank=True, help_text=help_text)


class Margin(Record):
    """An item's strength in one failure mode, against a stress, a boundary or both."""

    BOOKKEEPING = ("project",)
    GROUPS = {
        "": ("item", "name", "measured_in", "source"),
        "Strength": ("strength_distribution", "strength_mean", "strength_sd"),
        "Against a stress that varies": ("stress_distribution", "stress_mean", "stress_sd"),
        "Against a boundary, by a test to failure": ("boundary", "samples", "confidence"),
        "Requirement": ("required", "retired"),
    }
    FIELDS = tuple(name for names in GROUPS.values() for name in names)

    project = models.ForeignKey(Project, models.PROTECT, related_name="margins")
    item = models.ForeignKey(Item, models.PROTECT, related_name="margins")
    name = models.CharField(max_length=200, help_text="The failure mode, such as “Burst”.")
    measured_in = models.CharField(max_length=40, blank=True, help_text="Such as MPa.")
    source = Prose(help_text="The tests or analyses that the figures come from.")
    strength_distribution = _shape("strength’s distribution")
    strength_mean = models.FloatField("mean strength", help_text="The level at which it fails.")
    strength_sd = models.FloatField("strength’s standard deviation")
    stress_distribution = _shape("stress’s distribution")
    stress_mean = _optional("mean stress")
    stress_sd = _optional("stress’s standard deviation")
    boundary = _optional("boundary", "The highest stress expected in service.")
    samples = models.PositiveIntegerField(
        null=True, blank=True, help_text="How many were tested to failure to find the strength."
    )
    confidence = models.FloatField(default=0.9, help_text="One-sided, of the demonstrated margin.")
    required = _optional(
        "required margin", "In standard deviations. The lower margin must meet it."
    )
    retired = models.BooleanField(default=False, help_text="It no longer applies.")

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["retired", "item__name", "name", "id"]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("margin", args=[self.project.key, self.pk])

    def clean(self) -> None:
        require_unique(self, "name", "This item has a margin of this name.", item=self.item)
        if self.required is not None and not 0 <= self.required <= 35:
            raise ValidationError({"required": "Enter a number from 0 to 35."})
        if not 0.01 <= self.confidence <= 0.999999:
            raise ValidationError({"confidence": "Enter a number from 0.01 to 0.999999."})
        analyse(self)

    @cached_property
    def analysis(self) -> Analysis:
        return analyse(self)
