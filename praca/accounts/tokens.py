"""API tokens. Knox makes and hashes the secret, which is given out once and stored nowhere."""

import datetime
from contextlib import suppress
from typing import Any

from django.core.exceptions import ValidationError
from django.db import DatabaseError, transaction
from django.utils import timezone
from knox.models import AuthToken

from praca.accounts.models import Token, User
from praca.common.database import without_waiting
from praca.common.errors import Forbidden, Refused
from praca.common.models import assign
from praca.common.validation import validate
from praca.journal import services as journal
from praca.journal.models import SITE_CHAIN

_USE_NOTED_EVERY = datetime.timedelta(minutes=1)


@transaction.atomic
def create_token(actor: User | None, user: User, **values: Any) -> tuple[Token, str]:
    """Gives the token and its secret. An actor of None is the command line."""
    if actor not in (None, user):
        raise Forbidden("Only its owner can make a token for an account.")
    token = Token(user=user, vouched=actor is None or user.has_totp)
    assign(token, values, Token.FIELDS)
    validate(token, None)
    if token.expires_on and token.expires_on < timezone.localdate():
        raise ValidationError({"expires_on": f"{token.expires_on} has passed."})
    journal.lock(SITE_CHAIN)
    token.key, secret = AuthToken.objects.create(user)
    token.save()
    journal.note(actor, "account.token_issued", user, reason=token.terms)
    return token, str(secret)


@transaction.atomic
def revoke_token(actor: User, token: Token) -> Token:
    if not (actor.is_admin or actor.pk == token.user_id):
        raise Forbidden("Only its owner or a site administrator can revoke a token.")
    journal.lock(SITE_CHAIN)
    token = Token.objects.select_related("user").get(pk=token.pk)
    require_not_revoked(token)
    end(actor, token)
    token.refresh_from_db()
    return token


def end(actor: User | None, token: Token, why: str = "") -> None:
    """The caller holds the site's lock."""
    AuthToken.objects.filter(pk=token.key_id).delete()
    journal.note(actor, "account.token_revoked", token.user, reason=f"{token.terms} {why}".strip())


def revoke_all(user: User) -> int:
    """The caller journals it. Gives how many there were."""
    return int(AuthToken.objects.filter(user=user).delete()[0])


def require_not_revoked(token: Token) -> None:
    if token.state == Token.State.REVOKED:
        raise Refused("This token is revoked already.")


def note_use(token: Token) -> None:
    """Best effort: a read must not wait behind an import, or fail because the disk is full."""
    now = timezone.now()
    if token.last_used_at is None or now - token.last_used_at >= _USE_NOTED_EVERY:
        with suppress(DatabaseError), without_waiting():
            Token.objects.filter(pk=token.pk).update(last_used_at=now)
