"""Where allauth's sign-in follows this site's rules."""

from contextlib import suppress
from typing import Any

from allauth.account.adapter import DefaultAccountAdapter
from allauth.mfa.adapter import DefaultMFAAdapter
from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse

from praca.accounts import services, totp_secrets
from praca.accounts.limits import PASSWORDS, sign_in_mark
from praca.accounts.models import User
from praca.common.errors import LockedOut

_KNOWN_SECONDS = 365 * 86_400
_MOST_KNOWN = 20  # People who share one browser, as at a test bench.


class _WrongPassword(Exception):
    pass


class ClosedSiteAdapter(DefaultAccountAdapter):
    """Administrators create the accounts, guesses are limited, and password changes journalled."""

    def is_open_for_signup(self, request: HttpRequest) -> bool:
        return False

    def set_password(self, user: User, password: str) -> None:
        services.set_password(user, user, password)

    def authenticate(self, request: HttpRequest, **credentials: Any) -> Any:
        """Browsers that signed in before are counted apart, so no stranger shuts them out."""
        mark = sign_in_mark(credentials.get("username", ""))
        try:
            with (
                suppress(_WrongPassword),
                PASSWORDS.guess("sign-in", mark, mark in _known(request)),
            ):
                if user := super().authenticate(request, **credentials):
                    return user
                raise _WrongPassword
        except LockedOut as error:
            raise ValidationError(error.messages) from error
        return None

    def post_login(self, request: HttpRequest, user: User, **kwargs: Any) -> HttpResponse:
        response: HttpResponse = super().post_login(request, user, **kwargs)
        marks = list(dict.fromkeys([sign_in_mark(user.username), *_known(request)]))
        response.set_signed_cookie(
            _cookie(),
            ".".join(marks[:_MOST_KNOWN]),
            max_age=_KNOWN_SECONDS,
            secure=settings.SESSION_COOKIE_SECURE,
            httponly=True,
            samesite="Lax",
        )
        return response


def _cookie() -> str:
    return f"{settings.SESSION_COOKIE_NAME}_known"


def _known(request: HttpRequest) -> list[str]:
    marks = request.get_signed_cookie(_cookie(), "", max_age=_KNOWN_SECONDS)
    return marks.split(".") if marks else []


class SecondFactorAdapter(DefaultMFAAdapter):
    def is_mfa_enabled(self, user: Any, types: Any = None) -> bool:
        """Reads the journalled field, so that deleting the secret does not turn MFA off."""
        return bool(user.is_authenticated and user.has_totp)

    def encrypt(self, text: str) -> str:
        return totp_secrets.encrypt(text)

    def decrypt(self, encrypted_text: str) -> str:
        return totp_secrets.decrypt(encrypted_text)

    def get_totp_label(self, user: User) -> str:
        return user.username

    def get_totp_issuer(self) -> str:
        return f"PRACA at {self.request.get_host().rsplit(':', 1)[0]}"
