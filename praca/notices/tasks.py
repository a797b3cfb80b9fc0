"""Jobs that send mail and find what is overdue. Any of them may run twice, late or not at all."""

import threading

from django.conf import settings

from praca.celery import app
from praca.common.mail import send_aside
from praca.notices.mail import outbox
from praca.notices.mail.sending import send_due
from praca.notices.meetings import tell_of_open_meetings
from praca.notices.overdue import tell_of_overdue
from praca.notices.requests import retire_all_met

_sending = threading.Lock()


@app.task
def send_mail() -> None:
    """Hurried by each new notice, and run as the sweep."""
    if not settings.MAIL_ON:
        return
    outbox.drop_unwanted()
    if outbox.people_due():
        send_aside(send_due, _sending)


@app.task
def find_overdue() -> None:
    """Also keeps requests in step with what changes with no write to their record."""
    tell_of_overdue()
    retire_all_met()
    tell_of_open_meetings()
