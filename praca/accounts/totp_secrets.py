"""Encrypting the secrets of second factors, under a key that is in no database or backup."""

import base64
import hashlib
from collections.abc import Callable
from contextlib import suppress
from typing import Any

from allauth.mfa.models import Authenticator
from cryptography.fernet import Fernet, InvalidToken, MultiFernet
from django.conf import settings
from django.utils.crypto import salted_hmac

from praca.home import stored_text

KEY_FILE = "totp-key"
_PREFIX = "fernet:"
# Where allauth keeps an app's secret, and the seed of the recovery codes.
_FIELDS = ("secret", "seed")


class UnreadableSecret(Exception):
    """None of this site's keys opens it."""


def encrypt(text: str) -> str:
    _keep_key()
    return _PREFIX + _cipher().encrypt(text.encode()).decode()


def decrypt(stored: str) -> str:
    if not stored.startswith(_PREFIX):  # From an earlier release.
        return stored
    try:
        text = _cipher().decrypt(stored.removeprefix(_PREFIX)).decode()
    except InvalidToken as error:
        raise UnreadableSecret from error
    _keep_key()
    return text


def is_readable(authenticator: Authenticator) -> bool:
    try:
        _secrets_of(authenticator)
    except UnreadableSecret:
        return False
    return True


def store_again(authenticators: Any, seal: Callable[[str], str] = encrypt) -> int:
    """Put each readable one under the present key. Gives how many accounts they belong to."""
    accounts = set()
    for row in filter(is_readable, authenticators):
        row.data |= {name: seal(text) for name, text in _secrets_of(row).items()}
        row.save(update_fields=["data"])
        accounts.add(row.user_id)
    return len(accounts)


def _secrets_of(authenticator: Authenticator) -> dict[str, str]:
    return {name: decrypt(text) for name, text in authenticator.data.items() if name in _FIELDS}


def _cipher() -> MultiFernet:
    """The first key encrypts, and any of them decrypts."""
    keys = filter(None, [*settings.TOTP_KEYS, _key_in_file(), _default_key()])
    digests = (hashlib.sha256(key.encode()).digest() for key in keys)
    return MultiFernet([Fernet(base64.urlsafe_b64encode(digest)) for digest in digests])


def _default_key() -> str:
    """From the secret key, so that servers which share no data folder still agree."""
    return salted_hmac("praca.totp-key", "", algorithm="sha256").hexdigest()


def _key_in_file() -> str:
    with suppress(OSError, ValueError):
        return str((settings.PRACA_HOME / KEY_FILE).read_text(encoding="utf-8").strip())
    return ""


def _keep_key() -> None:
    """Write the default key down once it is in use, so that it outlives a new secret key."""
    if not settings.TOTP_KEYS:
        with suppress(OSError, ValueError):
            stored_text(settings.PRACA_HOME / KEY_FILE, _default_key())
