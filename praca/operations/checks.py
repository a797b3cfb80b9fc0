"""What is wrong with the settings, or with what they point at. Each finding names its setting."""

import difflib
import logging
import os
import re
import tempfile
from collections.abc import Iterable, Iterator
from contextlib import suppress
from pathlib import Path

from django.conf import settings
from django.core.checks import CheckMessage, Error, Warning
from django.db import Error as DatabaseError
from django.db import NotSupportedError, connection
from redis import RedisError

from praca import environment
from praca.accounts import second_factor
from praca.attachments import storage
from praca.operations import worker_health
from praca.operations.logs import without_secrets

log = logging.getLogger(__name__)

Findings = Iterator[CheckMessage]

# A bench's script reads these, perhaps on the server's own machine.
_OF_CLIENTS = {"PRACA_URL", "PRACA_TOKEN"}
_HOST = re.compile(r"\*|[A-Za-z0-9.-]+|\[[0-9A-Fa-f:.]+\]")
_SHORTEST_KEY, _FEWEST_DIFFERENT = 50, 5  # As for `check --deploy`.


def everything(exposed: bool = False) -> list[CheckMessage]:
    """`exposed` says that the server listens beyond loopback."""
    return [*of_settings(exposed), *of_folders(), *of_database(), *of_totp_key(), *of_redis()]


def enforce(findings: Iterable[CheckMessage]) -> None:
    """Log the warnings, and stop the process on the errors."""
    errors = []
    for finding in findings:
        if finding.is_serious():
            errors.append(finding.msg)
        else:
            log.warning(finding.msg)
    if errors:
        raise SystemExit("\n".join(errors))


def one_line(error: Exception) -> str:
    return without_secrets(" ".join(str(error).split()))


def known_names() -> set[str]:
    """Those that were read, and those in the source that are read only when another is set."""
    files = (settings.PACKAGE / "home.py", *settings.PACKAGE.glob("settings/*.py"))
    source = "".join(path.read_text(encoding="utf-8") for path in files)
    return environment.asked_for | set(re.findall(r'"(PRACA_[A-Z0-9_]+)"', source))


def _misspelt() -> Findings:
    known = known_names()
    # Without the prefix, which would make every name look like every other.
    short = {name.removeprefix("PRACA_"): name for name in known}
    for name in sorted(os.environ.keys() - known - _OF_CLIENTS):
        if name.upper().startswith("PRACA_"):
            close = difflib.get_close_matches(name.upper().removeprefix("PRACA_"), short, 1)
            advice = (
                f"Did you mean {short[close[0]]}?" if close else "See docs/reference/settings.md."
            )
        elif close := difflib.get_close_matches(name, known - os.environ.keys(), 1, 0.9):
            advice = f"Did you mean {close[0]}?"
        else:
            continue
        yield Warning(f"{name}: there is no such setting. {advice}", id="praca.W001")


def of_settings(exposed: bool = False) -> Findings:
    yield from _misspelt()
    key = settings.SECRET_KEY
    if len(key) < _SHORTEST_KEY or len(set(key)) < _FEWEST_DIFFERENT:
        yield Warning(
            "PRACA_SECRET_KEY: the key is weak. Give at least 50 random characters, as "
            "`openssl rand -hex 32` prints, or unset it to have one generated.",
            id="praca.W002",
        )
    for host in settings.PUBLIC_HOSTS:
        if not _HOST.fullmatch(host):
            yield Error(
                f"PRACA_ALLOWED_HOSTS: no request can match “{without_secrets(host)}”. Write names "
                "such as praca.example.org, without scheme, port or path.",
                id="praca.E001",
            )
    if re.search(
        "ssl_cert_reqs=(none|CERT_NONE)|ssl_check_hostname=(?i:false)", settings.REDIS_URL
    ):
        yield Warning(
            "REDIS_URL: it turns off the check of Redis's certificate, so another server could "
            "take the password and the jobs. Name your authority with ssl_ca_certs=FILE instead.",
            id="praca.W007",
        )
    if settings.DEBUG and (exposed or settings.PUBLIC_HOSTS):
        yield Warning(
            "PRACA_DEBUG: other machines can reach this site, and its error pages show them "
            "source code, settings and records. Unset it.",
            id="praca.W003",
        )


def of_folders() -> Findings:
    needed = {settings.PRACA_HOME: "PRACA_HOME"}
    if connection.vendor == "sqlite":
        file = Path(connection.settings_dict["NAME"])
        name = "PRACA_HOME" if file.parent == settings.PRACA_HOME else "DATABASE_URL"
        needed |= dict.fromkeys([file.parent, file] if file.exists() else [file.parent], name)
    for path, name in needed.items():
        if not os.access(path, os.W_OK):
            yield Error(f"{name}: this user cannot write to {path}.", id="praca.E002")
    wanted = os.environ.get("TMPDIR")
    if wanted and Path(wanted).resolve() != Path(used := tempfile.gettempdir()).resolve():
        yield Warning(f"TMPDIR: cannot write to {wanted}, so {used} is used.", id="praca.W004")
    if trouble := store_trouble():
        yield Warning(trouble, id="praca.W005")


def store_trouble() -> str:
    trouble = storage.trouble()
    return (
        trouble
        and f"{'PRACA_S3_BUCKET' if settings.ATTACHMENT_BUCKET else 'PRACA_HOME'}: {trouble}"
    )


def of_database() -> Findings:
    try:
        connection.ensure_connection()
    except NotSupportedError as error:  # Django's own test of the version.
        yield Error(f"DATABASE_URL: {error}", id="praca.E003")
        return
    except DatabaseError as error:
        name = "DATABASE_URL" if os.environ.get("DATABASE_URL") else "PRACA_HOME"
        yield Error(f"Cannot use the database: {one_line(error)} (see {name})", id="praca.E004")
        return
    if connection.vendor == "postgresql":
        encoding = connection.connection.info.parameter_status("server_encoding")
        if encoding != "UTF8":
            yield Error(
                f"DATABASE_URL: the database is in {encoding}, and PRACA needs UTF8. Make one "
                "with `createdb --encoding UTF8 --locale C.UTF-8 --template template0`.",
                id="praca.E005",
            )


def of_totp_key() -> Findings:
    if connection.connection is None:  # `of_database` has said why.
        return
    with suppress(DatabaseError):  # It may not be migrated yet.
        if trouble := second_factor.key_trouble():
            yield Warning(f"PRACA_TOTP_KEY: {trouble}", id="praca.W008")


def of_redis() -> Findings:
    try:
        worker_health.last_seen()
    except RedisError as error:
        yield Warning(
            f"REDIS_URL: jobs wait until Redis answers. {one_line(error)}", id="praca.W006"
        )
    except (TypeError, ValueError):  # Not echoed: what was misread may be part of a password.
        yield Error(
            "REDIS_URL: write it as redis://HOST:PORT/NUMBER, with any password percent-encoded.",
            id="praca.E006",
        )
