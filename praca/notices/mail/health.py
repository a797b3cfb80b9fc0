"""What an administrator needs to know about mail."""

from typing import Any

from django.conf import settings
from django.db.models import Exists, Max, OuterRef, QuerySet

from praca.accounts.models import User
from praca.accounts.services import require_site_admin
from praca.notices.mail import outbox
from praca.notices.models import Mailbox, MailServer, Notice


def _failing_mailboxes() -> QuerySet[Mailbox]:
    """With nothing left to send, an old failure matters no more."""
    return Mailbox.objects.filter(
        Exists(outbox.wanted().filter(user=OuterRef("user"))), failures__gt=0
    )


def is_failing() -> bool:
    return settings.MAIL_ON and (
        MailServer.objects.filter(failures__gt=0).exists() or _failing_mailboxes().exists()
    )


def report_for(user: User) -> dict[str, Any]:
    require_site_admin(user)
    on = settings.MAIL_ON
    return {
        "on": on,
        "server": f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}" if on else "",
        "security": settings.MAIL_SECURITY,
        "sender": settings.DEFAULT_FROM_EMAIL,
        "waiting": outbox.due().count(),
        "last_sent_at": Notice.objects.aggregate(last=Max("mailed_at"))["last"],
        "server_failure": MailServer.objects.filter(failures__gt=0).first() if on else None,
        "failing_recipients": list(_failing_mailboxes().select_related("user")) if on else [],
    }
