"""What every sender of mail shares."""

import datetime
import logging
import smtplib
import threading
from collections.abc import Callable

from django.conf import settings
from django.db import connections
from django.utils import timezone

from praca.celery import app

log = logging.getLogger(__name__)


def send_aside(send: Callable[[], None], busy: threading.Lock) -> None:
    """Run `send` on a thread of its own, unless `busy` shows that it is running.

    The worker may be the one thread that computes figures, so it never waits for SMTP.
    """

    def run() -> None:
        try:
            send()
        except Exception:
            log.exception("Sending stopped, so mail waits for the sweep")
        finally:
            busy.release()
            connections.close_all()

    if app.conf.task_always_eager:
        send()
    elif busy.acquire(blocking=False):
        threading.Thread(target=run, name="mail", daemon=True).start()


def next_try(failures: int, longest_seconds: int) -> datetime.datetime:
    """Each wait is twice the last, up to a limit."""
    wait = min(settings.SWEEP_SECONDS * 2 ** min(failures, 20), longest_seconds)
    return timezone.now() + datetime.timedelta(seconds=wait)


def end_of_hold() -> datetime.datetime:
    """When a sender that starts now must have finished, or died."""
    # More timeouts than the sending of one mail can run through.
    return timezone.now() + datetime.timedelta(seconds=15 * (settings.EMAIL_TIMEOUT or 0))


def in_words(error: Exception) -> str:
    """Why sending failed, in words for an administrator."""
    if isinstance(error, smtplib.SMTPRecipientsRefused):
        text = f"The recipient was refused: {_reply(*next(iter(error.recipients.values())))}"
    elif isinstance(error, smtplib.SMTPResponseException):
        what = {
            smtplib.SMTPAuthenticationError: "The user name or password was refused",
            smtplib.SMTPSenderRefused: "The sender was refused",
        }.get(type(error), "The server answered")
        text = f"{what}: {_reply(error.smtp_code, error.smtp_error)}"
    else:
        text = str(error) or type(error).__name__
    return "".join(char if char.isprintable() else " " for char in text[:500])


def _reply(code: int, message: bytes | str) -> str:
    return f"{code} {message.decode(errors='replace') if isinstance(message, bytes) else message}"
