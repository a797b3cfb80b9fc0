"""Jobs that send mail and find what is overdue. Any of them may run twice, late or not at all."""

import logging
import threading

from django.conf import settings
from django.db import connections

from praca.celery import app
from praca.notices.mail import outbox
from praca.notices.mail.sending import send_due
from praca.notices.meetings import tell_of_open_meetings
from praca.notices.overdue import tell_of_overdue
from praca.notices.requests import retire_all_met

log = logging.getLogger(__name__)
_sending = threading.Lock()


@app.task
def send_mail() -> None:
    """Hurried by each new notice, and run as the sweep."""
    if not settings.MAIL_ON:
        return
    outbox.drop_unwanted()
    if app.conf.task_always_eager:
        send_due()
    elif outbox.people_due() and _sending.acquire(blocking=False):
        # The worker may be the one thread that computes figures, so it never waits for SMTP.
        threading.Thread(target=_send_aside, name="mail", daemon=True).start()


def _send_aside() -> None:
    try:
        send_due()
    except Exception:
        log.exception("Sending stopped, so mail waits for the sweep")
    finally:
        _sending.release()
        connections.close_all()


@app.task
def find_overdue() -> None:
    """Also keeps requests in step with what changes with no write to their record."""
    tell_of_overdue()
    retire_all_met()
    tell_of_open_meetings()
