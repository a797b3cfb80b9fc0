"""A new account's name and address, from what the provider says of its owner."""

import re
import unicodedata
from collections.abc import Mapping
from typing import Any

from django.core.exceptions import ValidationError
from django.core.validators import validate_email

_LONGEST_NAME = 150


def email(claims: Mapping[str, Any]) -> str:
    """Empty unless it is verified. Entra says so by `xms_edov`; some providers send text."""
    verified = claims.get("email_verified", claims.get("xms_edov"))
    address = str(claims.get("email") or "")
    try:
        validate_email(address)
    except ValidationError:
        return ""
    return address if str(verified).lower() in ("true", "1") else ""


def username(claims: Mapping[str, Any]) -> str:
    return _as_username(str(claims.get("preferred_username") or "")) or _as_username(email(claims))


def full_name(claims: Mapping[str, Any]) -> str:
    return " ".join(str(claims.get("name") or "").split())[:_LONGEST_NAME]


def _as_username(name: str) -> str:
    """Without accents, and whatever else a user name cannot hold."""
    name = re.sub("#EXT#.*", "", name, flags=re.IGNORECASE)  # How Entra marks a guest.
    name = re.sub("[^A-Za-z0-9_.@+-]", "", unicodedata.normalize("NFKD", name))
    # With nothing left before the @, the domain alone would name no one.
    return "" if name.startswith("@") else name.lstrip("_.@+-")[:_LONGEST_NAME]
