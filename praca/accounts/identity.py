"""Who is asking, and the fresh proof of it that a signature needs."""

from typing import Any

from allauth.account.adapter import get_adapter
from django.core.exceptions import ValidationError
from django.http import HttpRequest

from praca.accounts.models import User
from praca.journal.signing import Proof


def signed_in(request: Any) -> User:
    assert isinstance(request.user, User), "SignInRequired lets no one else this far"
    return request.user


def prove_identity(request: HttpRequest, password: str) -> Proof:
    """Wrong passwords count towards the sign-in limit.

    Call this outside a transaction, or a refusal would roll the count back.
    """
    user = signed_in(request)
    try:
        found = get_adapter().authenticate(request, username=user.username, password=password)
    except ValidationError as error:
        raise ValidationError({"password": error.messages}) from error
    if found != user:
        raise ValidationError({"password": "That is not your password. Nothing was signed."})
    return Proof(user.pk)
