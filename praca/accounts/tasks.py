import threading

from django.contrib.sessions.models import Session
from django.utils import timezone

from praca.accounts import reset_mail, resets
from praca.accounts.models import Attempts, SigningCode, User
from praca.celery import app
from praca.common import idempotency
from praca.common.mail import send_aside

_sending = threading.Lock()


@app.task
def send_reset_mail() -> None:
    """Hurried by each request for a link, and run as the sweep."""
    if reset_mail.due().exists():
        send_aside(reset_mail.send_due, _sending)


@app.task
def mail_reset_links(name: str) -> None:
    """The job that an earlier release queues."""
    resets.queue(name)


@app.task
def note_sign_in(user_id: int, time: str) -> None:
    User.objects.filter(pk=user_id).exclude(last_login__gt=time).update(last_login=time)


@app.task
def prune() -> None:
    """Delete the sessions, counts, codes and receipts that have run out."""
    now = timezone.now()
    for model, end in ((Session, "expire_date"), (Attempts, "until"), (SigningCode, "until")):
        ended = model._default_manager.filter(**{f"{end}__lt": now})
        if ended.exists():  # On SQLite, even deleting nothing waits for the other writers.
            ended.delete()
    idempotency.expire_receipts()
