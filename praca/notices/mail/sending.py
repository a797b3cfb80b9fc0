"""Talking to the SMTP server. No transaction is open meanwhile."""

import logging
import smtplib
from contextlib import suppress
from typing import Any

from django.core import mail
from django.utils import timezone

from praca.common.mail import in_words
from praca.notices.mail import outbox
from praca.notices.mail.text import letter
from praca.notices.models import Delivery, Mailbox, MailServer, Notice

log = logging.getLogger(__name__)

# A longer backlog, as after an outage or a bulk change, goes in one mail.
MOST_SENT_SINGLY = 10


class ServerFailed(Exception):
    """Nobody can be mailed."""


def send_due() -> None:
    """Go round those with mail due, one mail each, until none is left that can be sent now."""
    connection = mail.get_connection()
    try:
        while people := outbox.people_due():
            for person in people:
                _open(connection)
                if mailbox := outbox.hold(person):
                    _send_next(connection, mailbox)
    except ServerFailed as failure:
        log.warning("The mail server failed, so mail waits: %s", failure)
        server, _ = MailServer.objects.get_or_create()
        MailServer.objects.update(**outbox.after_failure(server, str(failure)))
    finally:
        _close(connection)


def _open(connection: Any) -> None:
    try:
        connection.open()
    except Exception as error:
        raise ServerFailed(in_words(error)) from error


def _close(connection: Any) -> None:
    with suppress(OSError):
        connection.close()


def _send_next(connection: Any, mailbox: Mailbox) -> None:
    user, digest = mailbox.user, mailbox.delivery == Delivery.DIGEST
    notices = list(outbox.due().filter(user=user).order_by("id"))
    if not notices:
        return outbox.release(mailbox)
    if not digest and len(notices) <= MOST_SENT_SINGLY:
        del notices[1:]
    try:
        connection.send_messages([letter(user.email, notices, digest=digest)])
    except smtplib.SMTPSenderRefused as error:
        outbox.release(mailbox)
        raise ServerFailed(in_words(error)) from error
    except Exception as error:
        # Even a timeout is put down to this person, or one address could hold up all the rest.
        log.warning("Mail to %s failed, and waits: %s", user.username, in_words(error))
        outbox.release(mailbox, **outbox.after_failure(mailbox, in_words(error)))
        _close(connection)
    else:
        sent = Notice.objects.filter(pk__in=[notice.pk for notice in notices])
        sent.update(mail_pending=False, mailed_at=timezone.now())
        outbox.release(mailbox, **outbox.WORKING)
    MailServer.objects.filter(failures__gt=0).update(**outbox.WORKING)
