"""Signing in to the SMTP server with an OAuth token (XOAUTH2), as Microsoft 365 requires."""

import smtplib
import time
from contextlib import suppress
from typing import Any

import requests
from django.conf import settings
from django.core.mail.backends import smtp

_SPARE_SECONDS = 60


class OAuthBackend(smtp.EmailBackend):
    # The token and its expiry, shared by this process's connections.
    _token: tuple[str, float] = ("", 0.0)

    def open(self) -> bool | None:
        if self.connection:
            return False
        token = self._access_token()
        opened = super().open()
        try:
            self._sign_in(token)
        except OSError:
            OAuthBackend._token = ("", 0.0)  # It may lack a permission that was granted since.
            with suppress(OSError):
                self.close()
            raise
        return opened

    def _sign_in(self, token: str) -> None:
        def answer(challenge: bytes | None = None) -> str:
            # A challenge carries the refusal, and must be answered with an empty line.
            return f"user={self.username}\1auth=Bearer {token}\1\1" if challenge is None else ""

        server: Any = self.connection
        server.ehlo_or_helo_if_needed()
        server.auth("XOAUTH2", answer)

    def _access_token(self) -> str:
        token, until = OAuthBackend._token
        if time.monotonic() >= until:
            token, seconds = _fetch_token()
            OAuthBackend._token = token, time.monotonic() + seconds - _SPARE_SECONDS
        return token


def _fetch_token() -> tuple[str, float]:
    """By the client credentials grant. Gives the token and the seconds that it lasts."""
    form = {
        "grant_type": "client_credentials",
        "client_id": settings.MAIL_OAUTH_CLIENT_ID,
        "client_secret": settings.MAIL_OAUTH_CLIENT_SECRET,
        "scope": settings.MAIL_OAUTH_SCOPE,
    }
    try:
        response = requests.post(
            settings.MAIL_OAUTH_URL, form, timeout=settings.EMAIL_TIMEOUT, allow_redirects=False
        )
        answer = dict(response.json())
        if token := answer.get("access_token"):
            return str(token), float(answer.get("expires_in", 0))
        cause = answer.get("error_description") or answer.get("error") or response.status_code
    except (OSError, TypeError, ValueError) as error:
        cause = error
    raise smtplib.SMTPException(f"PRACA_MAIL_OAUTH_URL gave no token: {cause}")
