"""What carries the provider's word to the request that signs: short-lived, and used once."""

import datetime
import secrets
from collections.abc import Mapping

from django.http import HttpRequest
from django.utils import timezone

from praca.accounts.models import SigningCode, User
from praca.common.idempotency import digest, request_digest

MINUTES = 5
FOR_THE_API = "api"


def for_form(request: HttpRequest, address: str, typed: Mapping[str, list[str]]) -> str:
    """The purpose that ties a code to one session, and to one form as it was filled in."""
    return digest(request.session.session_key, request_digest(address, dict(typed)))


def issue(user: User, purpose: str) -> str:
    code = secrets.token_hex(16)
    until = timezone.now() + datetime.timedelta(minutes=MINUTES)
    SigningCode.objects.create(key=_key(user, purpose, code), until=until)
    return code


def spend(user: User, purpose: str, code: str, retry_key: str) -> bool:
    """A retry may show it again: its idempotency key lets only one request write."""
    use = digest(retry_key or secrets.token_hex(16))
    live = SigningCode.objects.filter(key=_key(user, purpose, code), until__gt=timezone.now())
    return bool(live.filter(used_for__in=("", use)).update(used_for=use))


def _key(user: User, purpose: str, code: str) -> str:
    return digest(user.pk, user.get_session_auth_hash(), purpose, code)
