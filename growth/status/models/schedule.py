import calendar
import datetime

from django.core.exceptions import ValidationError
from django.db import models
from django.urls import reverse

from growth.status.models.scoped import Scoped
from praca.common.fields import validate_date
from praca.common.models import Record, one_of
from praca.projects.models import InProjectQuerySet
from praca.projects.roles import Role, RolesField


class Frequency(models.TextChoices):
    WEEKLY = "weekly"
    MONTHLY = "monthly"


class Schedule(Record, Scoped):
    """When a draft is made, and who gets it."""

    BOOKKEEPING = ("project",)
    FIELDS = ("frequency", "starts_on", "item", "unit", "recipients", "attach_pdf", "active")

    frequency = models.CharField(max_length=10, choices=Frequency)
    starts_on = models.DateField(
        "first draft on",
        validators=[validate_date],
        help_text="Later ones fall on the same day of the week or month.",
    )
    recipients = RolesField(help_text="The members who hold these roles get a notice, and mail.")
    attach_pdf = models.BooleanField(
        "attach the PDF",
        default=True,
        help_text="Clear it if the report may not travel by mail. The mail then has only a link.",
    )
    active = models.BooleanField(default=True)

    objects = InProjectQuerySet.as_manager()

    class Meta:
        ordering = ["id"]
        constraints = [one_of("frequency", Frequency, "frequency_known")]

    def __str__(self) -> str:
        return f"{self.get_frequency_display()} draft"

    def get_absolute_url(self) -> str:
        return reverse("status_reports", args=[self.project.key])

    def clean(self) -> None:
        super().clean()
        if not self.recipients:
            raise ValidationError({"recipients": "Choose at least one role."})

    @property
    def recipient_names(self) -> list[str]:
        return [str(Role(role).label) for role in self.recipients]

    def last_due(self, today: datetime.date) -> datetime.date | None:
        start = self.starts_on
        if today < start:
            return None
        if self.frequency == Frequency.WEEKLY:
            return today - datetime.timedelta(days=(today - start).days % 7)
        this_month = _in_month_of(today, start.day)
        last_month = today.replace(day=1) - datetime.timedelta(days=1)
        return this_month if this_month <= today else _in_month_of(last_month, start.day)


def _in_month_of(date: datetime.date, day: int) -> datetime.date:
    return date.replace(day=min(day, calendar.monthrange(date.year, date.month)[1]))
