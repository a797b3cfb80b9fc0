"""Django's database sessions, which also end when idle and a fixed time after signing in."""

import datetime
import math
import time
from contextlib import suppress
from typing import Any

from django.conf import settings
from django.contrib.sessions.backends import db
from django.contrib.sessions.backends.base import UpdateError
from django.db import DatabaseError
from django.http import HttpRequest
from django.utils import timezone

from praca.accounts.models import User
from praca.common.database import without_waiting
from praca.common.jobs import enqueue_after_commit

BEGAN, SEEN = "began", "seen"
_LONGEST_UNNOTED_SECONDS = 300


class SessionStore(db.SessionStore):
    def load(self) -> dict[str, Any]:
        data = super().load()
        # Asked again of each request, so that shorter settings hold for sessions under way.
        if _end(data) <= time.time():
            self._session_key = None
            return {}
        return data

    def create_model_instance(self, data: dict[str, Any]) -> Any:
        row = super().create_model_instance(data)
        if BEGAN in data:
            row.expire_date = datetime.datetime.fromtimestamp(_end(data), datetime.UTC)
        return row


def _end(data: dict[str, Any]) -> float:
    if BEGAN not in data:
        return math.inf
    idle, absolute = settings.SESSION_IDLE_SECONDS, settings.SESSION_COOKIE_AGE
    return float(min(data[SEEN] + idle, data[BEGAN] + absolute))


def begin(request: HttpRequest, **kwargs: Any) -> None:
    request.session.set_expiry(None)
    request.session.update(dict.fromkeys((BEGAN, SEEN), time.time()))


def note_sign_in(user: User, **kwargs: Any) -> None:
    """This ends their reset links. If another write is in the way, a job does it."""
    user.last_login = timezone.now()
    try:
        with without_waiting():
            user.save(update_fields=["last_login"])
    except DatabaseError:
        enqueue_after_commit("praca.accounts.tasks.note_sign_in", user.pk, str(user.last_login))


def seconds_left(request: HttpRequest) -> float:
    """However busy its owner is."""
    now = time.time()
    return float(request.session.get(BEGAN, now) + settings.SESSION_COOKIE_AGE - now)


def note_activity(request: HttpRequest) -> None:
    """Now and then, and best effort: a read must not fail because the disk is full."""
    session, now = request.session, time.time()
    every = min(settings.SESSION_IDLE_SECONDS / 10, _LONGEST_UNNOTED_SECONDS)
    if now - session.get(SEEN, 0) < every:
        return
    modified = session.modified
    session.setdefault(BEGAN, now)  # A session from an earlier release starts its clock here.
    session[SEEN] = now
    with suppress(DatabaseError, UpdateError):
        session.save()
    session.modified = modified
