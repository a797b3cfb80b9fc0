"""Read settings from the environment. A bad one stops the process with a line that names it."""

import math
import os
import re
import warnings
from email.utils import formataddr
from typing import Any, NoReturn
from urllib.parse import parse_qs
from zoneinfo import ZoneInfo

import environ
from tzlocal import get_localzone_name

SQLITE, POSTGRESQL = "django.db.backends.sqlite3", "django.db.backends.postgresql"
_YES, _NO = ("1", "true", "yes", "on"), ("", "0", "false", "no", "off")
_CERTIFICATE_CHECKS = (
    "required",
    "optional",
    "none",
    "CERT_REQUIRED",
    "CERT_OPTIONAL",
    "CERT_NONE",
)
SECONDS = (0.1, 86_400)  # The least and the most.

asked_for: set[str] = set()  # So that the start-up checks can tell a misspelt variable.


def refuse(name: str, cause: str) -> NoReturn:
    # Not ImproperlyConfigured, which Django and Celery both bury in a traceback.
    raise SystemExit(f"{name}: {cause}")


def text(name: str) -> str:
    asked_for.add(name)
    return os.environ.get(name, "").strip()


def words(name: str) -> list[str]:
    return text(name).replace(",", " ").split()


def flag(name: str) -> bool:
    value = text(name).lower()
    if value not in _YES + _NO:
        refuse(name, f"write true or false, not “{value}”.")
    return value in _YES


def seconds(name: str, default: float) -> float:
    try:
        value = float(text(name) or default)
    except ValueError:
        value = math.nan
    least, most = SECONDS
    if not least <= value <= most:
        refuse(name, f"write a number of seconds from {least} to {most}.")
    return value


def whole(name: str, default: int, most: int, least: int = 1) -> int:
    value = text(name) or str(default)
    if not (re.fullmatch("[0-9]{1,9}", value) and least <= int(value) <= most):
        refuse(name, f"write a whole number from {least} to {most}.")
    return int(value)


def time_zone(name: str) -> str:
    """The zone that is named; failing that the machine's, if it has a name; failing that UTC."""
    zone = text(name)
    try:
        with warnings.catch_warnings(action="ignore"):
            return ZoneInfo(zone or get_localzone_name() or "UTC").key
    except (LookupError, OSError, ValueError):
        if zone:
            refuse(name, f"“{zone}” is not a time zone. Write one such as Europe/Paris or UTC.")
        return "UTC"


def redis_url(name: str) -> str:
    url = text(name)
    if url and not url.startswith(("redis://", "rediss://", "redis+socket://")):
        refuse(name, "write it as redis://HOST:PORT/NUMBER.")
    if not url.startswith("rediss://"):
        return url
    check = parse_qs(url.partition("?")[2]).get("ssl_cert_reqs")
    if not check:  # Kombu would then take any certificate.
        return f"{url}{'&' if '?' in url else '?'}ssl_cert_reqs=required"
    if len(check) > 1 or check[0] not in _CERTIFICATE_CHECKS:
        refuse(name, "write ssl_cert_reqs=required, or leave it out.")
    return url


def database(name: str) -> dict[str, Any] | None:
    if not text(name):
        return None
    try:
        with warnings.catch_warnings(action="ignore"):
            config = dict(environ.Env.db_url_config(text(name)))
    except ValueError:
        config = {}
    # The URL is not echoed, since it may hold a password.
    if config.get("ENGINE") not in (SQLITE, POSTGRESQL) or config["NAME"] in ("", ":memory:"):
        refuse(name, "write it as postgres://USER:PASSWORD@HOST:PORT/NAME or sqlite:////PATH.")
    return config


def choice(name: str, among: tuple[str, ...]) -> str:
    """The first is the default."""
    value = text(name).lower() or among[0]
    if value not in among:
        refuse(name, f"write {', '.join(among[:-1])} or {among[-1]}, not “{value}”.")
    return value


def host(name: str) -> str:
    value = text(name)
    if not re.fullmatch(r"[\w.-]*|[0-9a-fA-F]*(:[0-9a-fA-F.]*){2,}", value):
        refuse(name, "write a host name or an IP address, without scheme or port.")
    return value


def credential(name: str, required: bool = False) -> str:
    """Taken as written, spaces and all, and never echoed."""
    value = os.environ[name] if text(name) else ""
    if required and not value:
        refuse(name, "a user name and a password go together, so set this too.")
    if not value.isascii():
        refuse(name, "use ASCII characters only.")
    return value


def sender(name: str, required: bool) -> str:
    value = text(name)
    address = r"[A-Za-z0-9.!#$%&'*+/=?^_`{|}~-]+@[A-Za-z0-9.-]+"
    if not value and not required:
        return ""
    if not (match := re.fullmatch(rf"([^<>\r\n]*)<({address})>|({address})", value)):
        refuse(name, "write the sender as praca@example.org, or PRACA <praca@example.org>.")
    return formataddr(((match[1] or "").strip(' "'), match[2] or match[3]))


def site_url(name: str, required: bool) -> str:
    value = text(name).rstrip("/")
    if (value or required) and not re.fullmatch(r"https?://[^\s/?#@]+", value):
        refuse(name, "write the site's address as https://praca.example.org, with no path.")
    return value


def https_url(name: str, wanted: str) -> str:
    """An address that is sent secrets, so plain HTTP is for loopback only."""
    value = text(name)
    origin = r"https://[^\s/?#@]+|http://(localhost|127\.0\.0\.1|\[::1\])(:[0-9]+)?"
    if value and (len(value) > 255 or not re.fullmatch(rf"({origin})(/[^\s?#]*)?", value)):
        refuse(name, f"write {wanted}, which starts with https://.")
    return value
