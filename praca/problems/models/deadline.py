import datetime
from typing import Self

from django.db import models
from django.utils import timezone

from praca.accounts.models import User
from praca.common.fields import Prose, validate_past
from praca.common.models import Record
from praca.problems.choices import ReportState
from praca.problems.models.problem import Problem
from praca.projects.models import Project


class DeadlineQuerySet(models.QuerySet["Deadline"]):
    def visible_to(self, user: User) -> Self:
        return self.filter(problem__in=Problem.objects.visible_to(user))

    def in_force(self) -> Self:
        return self.filter(dropped=False).exclude(problem__state=ReportState.VOID)

    def running(self) -> Self:
        return self.in_force().filter(met_on=None)

    def overdue(self) -> Self:
        return self.running().filter(due_on__lt=timezone.localdate())


class Deadline(Record):
    """A day by which a report's class wants something done. Once met, it stays met."""

    class Kind(models.TextChoices):
        NOTIFICATION = "notification", "Customer notified"
        CONTAINMENT = "containment", "Containment"
        DISPOSITION = "disposition", "Disposition"
        CLOSURE = "closure", "Closure"

    # The others are met by signatures alone.
    RECORDED_BY_HAND = (Kind.NOTIFICATION, Kind.CONTAINMENT)
    RECORDED = ("met_on", "note")
    BOOKKEEPING = ("project", "problem", "kind", "days", "working_days")

    project = models.ForeignKey(Project, models.PROTECT, related_name="deadlines")
    problem = models.ForeignKey(Problem, models.PROTECT, related_name="deadlines")
    kind = models.CharField(max_length=20, choices=Kind)
    days = models.PositiveSmallIntegerField()
    working_days = models.BooleanField(default=False)
    due_on = models.DateField()
    met_on = models.DateField(null=True, blank=True, validators=[validate_past])
    note = Prose(blank=True)
    dropped = models.BooleanField("dropped with a change of class", default=False)

    objects = DeadlineQuerySet.as_manager()

    class Meta:
        ordering = ["due_on", "id"]
        constraints = [models.UniqueConstraint(fields=["problem", "kind"], name="deadline_once")]
        indexes = [models.Index(fields=["project", "met_on", "due_on"], name="deadline_by_day")]

    def __str__(self) -> str:
        return f"{self.problem}: {self.kind} deadline"

    def get_absolute_url(self) -> str:
        return f"{self.problem.get_absolute_url()}#deadlines"

    @property
    def days_late(self) -> int:
        """Negative while there is time left."""
        return ((self.met_on or timezone.localdate()) - self.due_on).days

    @property
    def status(self) -> str:
        if self.met_on:
            return "met_late" if self.days_late > 0 else "met"
        return "overdue" if self.days_late > 0 else "running"


def due_after(start: datetime.date, days: int, working_days: bool) -> datetime.date:
    """Working days are Monday to Friday. Public holidays are not known."""
    if not working_days:
        return start + datetime.timedelta(days)
    day = start
    while days:
        day += datetime.timedelta(1)
        days -= day.weekday() < 5
    return day
