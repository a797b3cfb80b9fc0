"""What a site administrator does with webhooks. All of it goes in the site's journal."""

import datetime
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import QuerySet
from django.utils import timezone

from praca.accounts.models import User
from praca.accounts.services import require_site_admin
from praca.common.errors import Refused
from praca.common.models import assign
from praca.journal import services as journal
from praca.journal.models import SITE_CHAIN
from praca.webhooks.events import hurry
from praca.webhooks.models import TEST_EVENT, Delivery, DeliveryState, Endpoint, Webhook
from praca.webhooks.signing import new_secret

WEBHOOK_FIELDS = ("name", "url", "only_project", "events", "paused")
OLD_SECRET_SIGNS_FOR = datetime.timedelta(days=1)
# The longest overdue goes first, and what an administrator asks for should not wait its turn.
_AT_ONCE = datetime.datetime(2000, 1, 1, tzinfo=datetime.UTC)


@transaction.atomic
def add_webhook(actor: User, **values: Any) -> Webhook:
    require_site_admin(actor)
    journal.lock(SITE_CHAIN)
    webhook = Webhook()
    assign(webhook, values, WEBHOOK_FIELDS)
    journal.create(actor, "webhook.added", webhook)
    Endpoint.objects.create(webhook=webhook, secret=new_secret())
    return webhook


def edit_webhook(actor: User, webhook: Webhook, version: int, **values: Any) -> Webhook:
    with _locked(actor, webhook) as webhook:
        webhook.check_version(version)
        changed = journal.update(actor, "webhook.edited", webhook, values, allowed=WEBHOOK_FIELDS)
        if "url" in changed:
            # The new address answers for none of the old one's failures.
            Endpoint.objects.filter(pk=webhook.pk).update(error="", failing_since=None)
        if changed.keys() & {"url", "paused"}:
            _try_now(webhook)
        return webhook


def set_paused(actor: User, webhook: Webhook, paused: bool) -> Webhook:
    with _locked(actor, webhook) as webhook:
        action = "webhook.paused" if paused else "webhook.resumed"
        if journal.update(actor, action, webhook, {"paused": paused}) and not paused:
            _try_now(webhook)
        return webhook


def rotate_secret(actor: User, webhook: Webhook) -> Webhook:
    """The old secret signs beside the new one for a while, so that no delivery is refused."""
    with _locked(actor, webhook) as webhook:
        endpoint = webhook.endpoint
        endpoint.secret, endpoint.old_secret = new_secret(), endpoint.secret
        endpoint.old_secret_until = timezone.now() + OLD_SECRET_SIGNS_FOR
        endpoint.save(update_fields=["secret", "old_secret", "old_secret_until"])
        journal.note(actor, "webhook.secret_rotated", webhook)
        return webhook


def send_test(actor: User, webhook: Webhook) -> Delivery:
    with _locked(actor, webhook) as webhook:
        _require_sending(webhook)
        journal.note(actor, "webhook.tested", webhook)
        _end_wait(webhook)
        return webhook.deliveries.create(
            event=TEST_EVENT,
            due_at=_AT_ONCE,
            project_key=webhook.only_project.key if webhook.only_project else "",
            data={"webhook": webhook.name, "actor": actor.username},
        )


def redeliver(actor: User, delivery: Delivery) -> None:
    """The same payload under the same id, with another day of retries."""
    with _locked(actor, delivery.webhook) as webhook:
        _queue_again(actor, webhook, webhook.deliveries.filter(pk=delivery.pk), str(delivery))


def redeliver_failed(actor: User, webhook: Webhook) -> int:
    with _locked(actor, webhook) as webhook:
        failed = webhook.deliveries.filter(state=DeliveryState.FAILED)
        return _queue_again(actor, webhook, failed, "All that had failed")


@contextmanager
def _locked(actor: User, webhook: Webhook) -> Iterator[Webhook]:
    require_site_admin(actor)
    with transaction.atomic():
        journal.lock(SITE_CHAIN)
        yield Webhook.objects.get(pk=webhook.pk)


def _require_sending(webhook: Webhook) -> None:
    if settings.PRACA_DEMO:
        raise Refused("The demo sends no webhooks.")
    if webhook.paused:
        raise Refused("This webhook is paused. Resume it first.")


def _queue_again(actor: User, webhook: Webhook, deliveries: QuerySet[Delivery], which: str) -> int:
    _require_sending(webhook)
    _end_wait(webhook)
    now = timezone.now()
    if count := deliveries.update(state=DeliveryState.PENDING, queued_at=now, due_at=_AT_ONCE):
        journal.note(actor, "webhook.sent_again", webhook, reason=which)
    return int(count)


def _try_now(webhook: Webhook) -> None:
    _end_wait(webhook)
    # All at one time, which puts them back in their order.
    webhook.deliveries.filter(state=DeliveryState.PENDING).update(due_at=timezone.now())


def _end_wait(webhook: Webhook) -> None:
    """Call this before changing deliveries: a sender too locks the endpoint first."""
    Endpoint.objects.filter(pk=webhook.pk).update(retry_at=None)
    hurry()
