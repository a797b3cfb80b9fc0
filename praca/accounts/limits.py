"""Limits on guessing. They count by account: a whole site often comes through one proxy."""

import datetime
import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from typing import Any

from django.conf import settings
from django.db import transaction
from django.db.models import F
from django.utils import timezone

from praca.accounts.models import Attempts, User
from praca.common.errors import LockedOut
from praca.common.idempotency import digest

log = logging.getLogger(__name__)


@dataclass(frozen=True)
class Limit:
    what: str
    most: int
    minutes: int
    field: str

    def take(self, *who: Any) -> Attempts:
        """Count one attempt. Call this outside a transaction, which could undo the count."""
        now = timezone.now()
        until = now + datetime.timedelta(minutes=self.minutes)
        with transaction.atomic(using=settings.SIGN_IN_DATABASE):
            locked = Attempts.objects.select_for_update()
            row, _ = locked.get_or_create(key=digest(self.what, *who), defaults={"until": until})
            if row.until <= now or not row.count:
                row.count, row.until = 0, until
            if row.count >= self.most:
                raise self._refusal(row.until)
            row.count += 1
            row.save()
        return row

    @contextmanager
    def guess(self, *who: Any) -> Iterator[None]:
        """Counted first, so that guesses sent together cannot all slip under the limit.

        The count is given back unless the block raises.
        """
        row = self.take(*who)
        yield
        Attempts.objects.filter(pk=row.pk, until=row.until, count__gt=0).update(
            count=F("count") - 1
        )

    @contextmanager
    def one_at_a_time(self, *who: Any) -> Iterator[None]:
        """Inside `guess`, for a check that uses something up."""
        with transaction.atomic(using=settings.SIGN_IN_DATABASE):
            Attempts.objects.select_for_update().filter(key=digest(self.what, *who)).first()
            yield

    def clear(self, *who: Any) -> None:
        Attempts.objects.filter(key=digest(self.what, *who)).delete()

    def _refusal(self, until: datetime.datetime) -> LockedOut:
        log.warning("An attempt was refused after too many %s.", self.what)
        when = timezone.localtime(until + datetime.timedelta(seconds=59))
        refusal = LockedOut({self.field: f"Too many {self.what}. Try again at {when:%H:%M %Z}."})
        refusal.seconds = self.minutes * 60
        return refusal


PASSWORDS = Limit("wrong passwords", most=10, minutes=5, field="password")
CODES = Limit("wrong codes", most=10, minutes=60, field="code")
RESETS = Limit("requests for a reset", most=5, minutes=60, field="name")


def sign_in_mark(username: str) -> str:
    return digest(username.lower())[:32]


def end_password_lockout(user: User) -> None:
    """For a new password: the guesses that were counted were at the old one."""
    for known_browser in (True, False):
        PASSWORDS.clear("sign-in", sign_in_mark(user.username), known_browser)
    for channel in ("page", "token"):
        PASSWORDS.clear(channel, user.pk)
