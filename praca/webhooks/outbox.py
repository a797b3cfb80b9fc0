"""What waits to be sent, who may send it, and when to try again. All of it is in the database."""

import datetime
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import Exists, OuterRef, Q, QuerySet
from django.utils import timezone

from praca.webhooks.models import Delivery, DeliveryState, Endpoint
from praca.webhooks.transport import Outcome

SHORTEST_WAIT = datetime.timedelta(seconds=5)
# An endpoint's wait holds up all its deliveries, so it stays shorter than one delivery's.
LONGEST_WAIT = {Endpoint: datetime.timedelta(minutes=5), Delivery: datetime.timedelta(hours=1)}
GIVE_UP_AFTER = datetime.timedelta(days=1)
KEPT_FOR = datetime.timedelta(days=30)
# Well over the transport's deadline. It is no lock: if its holder dies, it runs out.
HOLD = datetime.timedelta(minutes=1)


@dataclass(frozen=True)
class Attempt:
    endpoint: Endpoint
    delivery: Delivery


def _due() -> QuerySet[Delivery]:
    return Delivery.objects.filter(state=DeliveryState.PENDING, due_at__lte=timezone.now())


def _ready_endpoints() -> QuerySet[Endpoint]:
    now = timezone.now()
    live = Endpoint.objects.filter(webhook__paused=False)
    return live.exclude(Q(retry_at__gt=now) | Q(held_until__gt=now))


def webhooks_due() -> list[int]:
    if settings.PRACA_DEMO:
        return []
    waiting = _due().filter(webhook=OuterRef("pk"))
    return list(_ready_endpoints().filter(Exists(waiting)).values_list("pk", flat=True))


@transaction.atomic
def claim(webhook_id: int) -> Attempt | None:
    """Win the sole right to make a webhook's next attempt, which is counted before it is made."""
    free = _ready_endpoints().select_related("webhook").select_for_update(of=["self"])
    if not (endpoint := free.filter(pk=webhook_id).first()):
        return None
    # The longest overdue, so that a payload which is always refused holds up no other.
    if not (delivery := _due().filter(webhook=webhook_id).order_by("due_at", "id").first()):
        return None
    delivery.attempts, delivery.attempted_at = delivery.attempts + 1, timezone.now()
    delivery.save(update_fields=["attempts", "attempted_at"])
    endpoint.held_until = delivery.attempted_at + HOLD
    endpoint.save(update_fields=["held_until"])
    return Attempt(endpoint, delivery)


@transaction.atomic
def settle(attempt: Attempt, outcome: Outcome) -> None:
    """Record the outcome, unless the hold ran out and another worker has taken over."""
    ours = Endpoint.objects.filter(pk=attempt.endpoint.pk, held_until=attempt.endpoint.held_until)
    if not (endpoint := ours.select_for_update().first()):
        return
    now = timezone.now()
    # Read again: an administrator may have queued it anew meanwhile.
    delivery = Delivery.objects.filter(pk=attempt.delivery.pk).first()
    if delivery:
        delivery.http_status, delivery.outcome = outcome.status, outcome.text
        if outcome.accepted:
            delivery.state = DeliveryState.DELIVERED
        elif now - delivery.queued_at >= GIVE_UP_AFTER:
            delivery.state = DeliveryState.FAILED
        else:
            delivery.due_at = _next_try(Delivery, delivery.queued_at, now)
        delivery.save(update_fields=["http_status", "outcome", "state", "due_at"])
    if outcome.accepted:
        ours.update(held_until=None, error="", failing_since=None, retry_at=None)
        return
    since = endpoint.failing_since or now
    retry_at = _next_try(Endpoint, since, now)
    ours.update(held_until=None, error=outcome.text, failing_since=since, retry_at=retry_at)
    if now - since >= GIVE_UP_AFTER:
        _give_up_backlog(endpoint, now - GIVE_UP_AFTER, outcome)


def _next_try(kind: Any, since: datetime.datetime, now: datetime.datetime) -> datetime.datetime:
    """Wait as long again as it has taken so far, which doubles each wait, up to a limit."""
    return now + min(max(now - since, SHORTEST_WAIT), LONGEST_WAIT[kind])


def _give_up_backlog(endpoint: Endpoint, before: datetime.datetime, outcome: Outcome) -> None:
    """A dead receiver is tried too seldom for each delivery of a long queue to get its turn."""
    backlog = Delivery.objects.filter(
        webhook=endpoint.pk, state=DeliveryState.PENDING, queued_at__lte=before
    )
    text = f"The receiver had been failing for a day: {outcome.text}"
    backlog.update(state=DeliveryState.FAILED, http_status=None, outcome=text)


def prune() -> None:
    old = Delivery.objects.filter(queued_at__lt=timezone.now() - KEPT_FOR)
    if old.exists():  # On SQLite, even deleting nothing waits for the other writers.
        old.delete()
