"""Queue an event for the webhooks that want it, in the transaction of its cause."""

from typing import Any

from django.conf import settings
from django.db.models import Q

from praca.common.jobs import enqueue_after_commit
from praca.common.orm.prepared import prepared
from praca.projects.models import Project
from praca.webhooks.models import Delivery, Event, Webhook


def listeners(event: Event, project_id: int) -> list[int]:
    """The ids of the webhooks that want this. Where there are none, this query is all it costs."""
    if settings.PRACA_DEMO:
        return []
    return [pk for pk, events in _live(project_id) if event in events]


@prepared
def _live(project_id: int) -> Any:
    live = Webhook.objects.filter(Q(only_project=None) | Q(only_project=project_id), paused=False)
    return live.values_list("pk", "events")


def announce(webhooks: list[int], event: Event, project_id: int, data: dict[str, Any]) -> None:
    key = Project.objects.values_list("key", flat=True).get(pk=project_id)
    Delivery.objects.bulk_create(
        Delivery(webhook_id=pk, event=event, project_key=key, data=data) for pk in webhooks
    )
    hurry()


def hurry() -> None:
    enqueue_after_commit("praca.webhooks.tasks.send_webhooks")


def link(record: Any) -> str:
    """The record's page: only its path, unless the site knows its own address."""
    return f"{settings.SITE_URL}{record.get_absolute_url()}"
