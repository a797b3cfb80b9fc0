"""What waits to be mailed, who may send it, and when to try again. All of it is in the database."""

import datetime
from typing import Any

from django.conf import settings
from django.db.models import Q, QuerySet
from django.utils import timezone

from praca.common.mail import end_of_hold, next_try
from praca.notices.models import Delivery, Mailbox, MailServer, Notice, Retried

# In seconds. One server holds up everybody, so it is tried more often than one address.
LONGEST_WAIT = {MailServer: 600, Mailbox: 3600}
WORKING = {"failures": 0, "error": "", "failing_since": None, "retry_at": None}


def wanted() -> QuerySet[Notice]:
    """The pending notices that their readers may still have, and still want, by mail."""
    pending = Notice.objects.filter(mail_pending=True).unread().of_members()
    return pending.exclude(user__email="").exclude(user__mailbox__delivery=Delivery.NONE)


def drop_unwanted() -> None:
    """So that a new address or a change of mind brings no backlog."""
    unwanted = Notice.objects.filter(mail_pending=True).exclude(pk__in=wanted().values("pk"))
    if unwanted.exists():
        unwanted.update(mail_pending=False)


def last_digest_time() -> datetime.datetime:
    now = timezone.localtime()
    today = now.replace(hour=settings.DIGEST_HOUR, minute=0, second=0, microsecond=0, fold=0)
    return today if today <= now else today - datetime.timedelta(days=1)


def due() -> QuerySet[Notice]:
    """What is wanted, less what waits for the next digest."""
    return wanted().exclude(user__mailbox__delivery=Delivery.DIGEST, at__gte=last_digest_time())


def _taken() -> Q:
    now = timezone.now()
    return Q(retry_at__gt=now) | Q(held_until__gt=now)


def people_due() -> list[int]:
    """Those who can be mailed now. While the server is being left alone, nobody can."""
    if MailServer.objects.filter(retry_at__gt=timezone.now()).exists():
        return []
    notices = due().exclude(user__in=Mailbox.objects.filter(_taken()).values("user"))
    return list(notices.order_by("user_id").values_list("user", flat=True).distinct())


def hold(person: int) -> Mailbox | None:
    """Win the sole right to mail a person. It is no lock: if its holder dies, it runs out."""
    Mailbox.objects.get_or_create(user_id=person)
    until = end_of_hold()
    if not Mailbox.objects.filter(user=person).exclude(_taken()).update(held_until=until):
        return None
    return Mailbox.objects.select_related("user").filter(user=person, held_until=until).first()


def release(mailbox: Mailbox, **outcome: Any) -> None:
    ours = Mailbox.objects.filter(pk=mailbox.pk, held_until=mailbox.held_until)
    ours.update(held_until=None, **outcome)


def after_failure(place: Retried, error: str) -> dict[str, Any]:
    """The values that record one more failure."""
    failures, now = place.failures + 1, timezone.now()
    return {
        "failures": failures,
        "error": error,
        "failing_since": place.failing_since or now,
        "retry_at": next_try(failures, LONGEST_WAIT[type(place)]),
    }
