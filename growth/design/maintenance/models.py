from typing import Any

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Q
from django.urls import reverse

from growth.methods.availability import Task
from growth.methods.repairs import Repair
from praca.common.fields import Prose
from praca.common.models import Record, require_unique
from praca.problems.models import Problem
from praca.projects.models import InProjectQuerySet, Item, Project

SHORTEST, LONGEST = 1e-6, 1e6


def validate_work(hours: float) -> None:
    if not SHORTEST <= hours <= LONGEST:
        raise ValidationError("Enter a number of hours above 0, up to a million.")


def validate_wait(hours: float) -> None:
    if not 0 <= hours <= LONGEST:
        raise ValidationError("Enter a number of hours from 0 to a million.")


def _hours(validator: Any, help_text: str) -> Any:
    return models.FloatField(null=True, blank=True, validators=[validator], help_text=help_text)


class Downtime(models.Model):
    """What one failure cost in time. It is no part of what is signed on its report."""

    BOOKKEEPING = ("problem",)
    TIMES = ("repair_hours", "logistics_hours", "administrative_hours")
    FIELDS = (*TIMES, "notes")

    problem = models.ForeignKey(Problem, models.PROTECT, related_name="downtimes")
    repair_hours = _hours(
        validate_work, "Elapsed time of active work: finding the fault, mending it and checking."
    )
    logistics_hours = _hours(
        validate_wait, "Waiting for spares, equipment or transport. 0 if none, blank if unknown."
    )
    administrative_hours = _hours(
        validate_wait, "Waiting for people, paperwork or approval. 0 if none, blank if unknown."
    )
    notes = Prose(blank=True)
    removed = models.BooleanField(default=False)

    class Meta:
        ordering = ["id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(
                    repair_hours__gt=0, logistics_hours__gte=0, administrative_hours__gte=0
                ),
                name="downtime_not_negative",
            )
        ]

    def __str__(self) -> str:
        return f"Downtime of {self.problem}"

    def clean(self) -> None:
        if all(time is None for time in self.times):
            raise ValidationError({"repair_hours": "Give at least one of the three times."})

    @property
    def times(self) -> Repair:
        return Repair(self.repair_hours, self.logistics_hours, self.administrative_hours)


class PreventiveTask(Record):
    """Scheduled work that stops an item, and all that it is part of."""

    BOOKKEEPING = ("project",)
    FIELDS = ("item", "name", "interval_hours", "duration_hours", "delay_hours", "notes", "retired")

    project = models.ForeignKey(Project, models.PROTECT, related_name="preventive_tasks")
    item = models.ForeignKey(Item, models.PROTECT, related_name="+")
    name = models.CharField(max_length=200)
    interval_hours = models.FloatField(
        validators=[validate_work], help_text="Operating hours from one to the next."
    )
    duration_hours = models.FloatField(
        validators=[validate_work], help_text="Elapsed time of active work, each time."
    )
    delay_hours = models.FloatField(
        default=0.0,
        validators=[validate_wait],
        help_text="Logistics and administrative waiting while it is down, each time.",
    )
    notes = Prose(blank=True)
    retired = models.BooleanField(default=False, help_text="A retired task no longer counts.")

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["retired", "name", "id"]
        constraints = [
            models.CheckConstraint(
                condition=Q(interval_hours__gt=0, duration_hours__gt=0, delay_hours__gte=0),
                name="preventive_task_times",
            )
        ]

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("preventive_task", args=[self.project.key, self.pk])

    def clean(self) -> None:
        require_unique(self, "name", "This item has a task of this name already.", item=self.item)

    @property
    def times(self) -> Task:
        return Task(self.interval_hours, self.duration_hours, self.delay_hours)
