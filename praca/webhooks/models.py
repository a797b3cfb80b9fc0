import uuid
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import models
from django.db.models import Count, Q
from django.urls import reverse
from django.utils import timezone

from praca.common.models import Record, one_of, require_unique
from praca.journal.values import plain
from praca.projects.models import Project
from praca.webhooks.addresses import validate_address

PAYLOAD_VERSION = 1
TEST_EVENT = "webhook.test"


class Event(models.TextChoices):
    SUBMITTED = "report.submitted", "Report submitted"
    STATE_CHANGED = "report.state_changed", "Report changed state"
    FIGURE_CHANGED = "campaign.figure_changed", "Reliability figure changed"
    STATUS_ISSUED = "status_report.issued", "Status report issued"
    IMPORT_FINISHED = "import.finished", "Import finished"
    IMPORT_UNDONE = "import.undone", "Import undone"


class EventsField(models.JSONField):
    """A list of events, kept in the order of `Event` and without repeats."""

    names = dict(Event.choices)

    def to_python(self, value: Any) -> list[str]:
        if not isinstance(value, list | tuple) or any(each not in Event.values for each in value):
            raise ValidationError(f"Give a list of these events: {', '.join(Event.values)}.")
        return [each for each in Event.values if each in value]


class WebhookQuerySet(models.QuerySet["Webhook"]):
    def with_related(self) -> Self:
        counts = {
            state: Count("deliveries", filter=Q(deliveries__state=state))
            for state in ("pending", "failed")
        }
        return self.select_related("only_project", "endpoint").annotate(**counts).order_by("name")


class Webhook(Record):
    """What an administrator chose. The secret is on its `Endpoint`, out of the journal's reach."""

    name = models.CharField(max_length=100, help_text="What listens there.")
    url = models.CharField(
        "address",
        max_length=2000,
        validators=[validate_address],
        help_text="Gets a signed POST for each event. Use https unless you trust the network.",
    )
    # Not `project`, and not editable, or the journal would take it for one of the project's own
    # records, and show the address to every member.
    only_project = models.ForeignKey(
        Project,
        models.PROTECT,
        null=True,
        blank=True,
        editable=False,
        related_name="+",
        verbose_name="project",
    )
    events = EventsField()
    paused = models.BooleanField(
        default=False, help_text="Nothing is sent, and events that happen meanwhile are not kept."
    )

    objects = WebhookQuerySet.as_manager()

    def __str__(self) -> str:
        return self.name

    def get_absolute_url(self) -> str:
        return reverse("webhook", args=[self.pk])

    def clean(self) -> None:
        require_unique(self, "name", "A webhook with this name exists already.")


class Endpoint(models.Model):
    """A webhook's secrets, and how its receiver is doing. No write in a project touches it."""

    webhook = models.OneToOneField(Webhook, models.CASCADE, primary_key=True)
    secret = models.CharField(max_length=100)
    old_secret = models.CharField(max_length=100, blank=True)
    old_secret_until = models.DateTimeField(null=True)
    error = models.TextField(blank=True)
    failing_since = models.DateTimeField(null=True)
    retry_at = models.DateTimeField(null=True)
    held_until = models.DateTimeField(null=True)

    def __str__(self) -> str:
        return f"Endpoint of {self.webhook}"

    @property
    def old_secret_signs(self) -> bool:
        return self.old_secret_until is not None and timezone.now() < self.old_secret_until

    @property
    def secrets(self) -> list[str]:
        return [self.secret, self.old_secret] if self.old_secret_signs else [self.secret]


class DeliveryState(models.TextChoices):
    PENDING = "pending", "Waiting"
    DELIVERED = "delivered", "Delivered"
    FAILED = "failed", "Failed"


class Delivery(models.Model):
    """One event for one webhook: first the work to do, and then the log of it."""

    webhook = models.ForeignKey(Webhook, models.CASCADE, related_name="deliveries")
    # Unlike the row's id, this is not used again after a backup is restored.
    message = models.UUIDField(default=uuid.uuid4)
    event = models.CharField(max_length=40)
    project_key = models.CharField(max_length=40, blank=True)
    data = models.JSONField()
    happened_at = models.DateTimeField(default=timezone.now)
    state = models.CharField(max_length=10, choices=DeliveryState, default=DeliveryState.PENDING)
    queued_at = models.DateTimeField(default=timezone.now, db_index=True)
    due_at = models.DateTimeField(default=timezone.now)
    attempts = models.PositiveIntegerField(default=0)
    attempted_at = models.DateTimeField(null=True)
    http_status = models.PositiveSmallIntegerField(null=True)
    outcome = models.TextField(blank=True)

    class Meta:
        ordering = ["-id"]
        constraints = [one_of("state", DeliveryState, "delivery_state")]
        indexes = [models.Index(fields=["state", "webhook", "due_at"], name="delivery_due")]

    def __str__(self) -> str:
        return f"Delivery {self.pk}"

    @property
    def payload(self) -> dict[str, Any]:
        return {
            "version": PAYLOAD_VERSION,
            "id": f"msg_{self.message.hex}",
            # A record's changes are made one at a time, so their rows are numbered in order.
            "sequence": self.pk,
            "type": self.event,
            "timestamp": plain(self.happened_at),
            "project": self.project_key or None,
            "data": self.data,
        }
