"""A new password by a mailed link. It signs no one in, so a second factor still stands."""

import re
from collections.abc import Iterator
from typing import Any

from django.conf import settings
from django.contrib.auth.hashers import UNUSABLE_PASSWORD_PREFIX
from django.contrib.auth.tokens import PasswordResetTokenGenerator
from django.core.mail import EmailMessage
from django.db import transaction
from django.db.models import Q, QuerySet
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import timezone

from praca.accounts import services
from praca.accounts.limits import RESETS
from praca.accounts.models import ResetRequest, User
from praca.common.errors import LockedOut, Refused
from praca.common.jobs import enqueue_after_commit
from praca.journal import services as journal
from praca.journal.models import SITE_CHAIN

_RESETTABLE = Q(is_active=True, oidc_subject="", email_unconfirmed=False) & ~Q(email="")
# A first password takes an invitation, which expires.
_RESETTABLE &= ~Q(password__startswith=UNUSABLE_PASSWORD_PREFIX)


class _Keys(PasswordResetTokenGenerator):
    """A key lapses with the password, the address, a sign-in or the end of all sessions."""

    def _make_hash_value(self, user: Any, timestamp: int) -> str:
        return f"{super()._make_hash_value(user, timestamp)} {user.sign_outs}"


def ask(name: str) -> None:
    """The same work whoever is named: only the job looks for the account."""
    RESETS.take("asked", name.lower())
    queue(name)


def queue(name: str) -> None:
    times = dict.fromkeys(("asked_at", "retry_at"), timezone.now())
    ResetRequest.objects.update_or_create(name=name.lower(), defaults=times)
    enqueue_after_commit("praca.accounts.tasks.send_reset_mail")


def accounts_named(name: str) -> QuerySet[User]:
    return User.objects.filter(_RESETTABLE, Q(username__iexact=name) | Q(email__iexact=name))


def letters(name: str, *, counted: bool = True) -> Iterator[EmailMessage]:
    """`counted` is false when a mail that failed is tried again."""
    for user in accounts_named(name):
        key = f"{user.pk}-{_Keys().make_token(user)}"
        # In the query, which logs of requests commonly leave out.
        link = f"{settings.SITE_URL}{reverse('reset_password')}?key={key}"
        text = render_to_string("account/reset_mail.txt", {"account": user, "link": link})
        if not counted or count_mail(user):
            yield EmailMessage("Reset your PRACA password", text, to=[user.email])


def count_mail(user: User) -> bool:
    """False if the account has been mailed too often lately."""
    try:
        RESETS.take("mailed", user.pk)
    except LockedOut:
        return False
    return True


def account_for(key: str) -> User:
    match = re.fullmatch("([0-9]{1,18})-([0-9a-z-]+)", key)
    user = User.objects.filter(_RESETTABLE, pk=match[1]).first() if match else None
    if not (match and user and _Keys().check_token(user, match[2])):
        raise Refused("This link was used already, or is out of date.")
    return user


@transaction.atomic
def reset(key: str, password: str) -> User:
    journal.lock(SITE_CHAIN)  # Of two requests with one link, one wins.
    user = account_for(key)
    services.set_password(user, user, password, "account.password_reset_by_mail")
    return user
