import logging
from concurrent.futures import ThreadPoolExecutor

from django.contrib.sessions.models import Session
from django.core.mail import EmailMessage
from django.utils import timezone

from praca.accounts import resets
from praca.accounts.models import Attempts, SigningCode, User
from praca.celery import app

log = logging.getLogger(__name__)

# The worker may be the one thread that computes figures, so it never waits for SMTP.
_sender = ThreadPoolExecutor(max_workers=1, thread_name_prefix="reset-mail")


@app.task
def mail_reset_links(name: str) -> None:
    """Not tried again: whoever gets no link asks for another."""
    for letter in resets.letters(name):
        if app.conf.task_always_eager:
            _send(letter)
        else:
            _sender.submit(_send, letter)


def _send(letter: EmailMessage) -> None:
    try:
        letter.send()
    except Exception as error:
        log.warning("A password reset could not be mailed to %s: %r", letter.to[0], error)


@app.task
def note_sign_in(user_id: int, time: str) -> None:
    User.objects.filter(pk=user_id).exclude(last_login__gt=time).update(last_login=time)


@app.task
def prune() -> None:
    """Delete the sessions, counts and codes that have run out."""
    now = timezone.now()
    for model, end in ((Session, "expire_date"), (Attempts, "until"), (SigningCode, "until")):
        ended = model._default_manager.filter(**{f"{end}__lt": now})
        if ended.exists():  # On SQLite, even deleting nothing waits for the other writers.
            ended.delete()
