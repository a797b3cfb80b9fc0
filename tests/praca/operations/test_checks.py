import os
import re
from io import StringIO
from pathlib import Path
from unittest import mock

import pytest
from django.core.checks import run_checks
from django.core.management import CommandError, call_command
from django.db import NotSupportedError

from praca.operations import checks

ROOT = Path(__file__).parents[3]


@pytest.fixture(autouse=True)
def no_variables(monkeypatch):
    monkeypatch.setattr(os, "environ", {})


def said(findings):
    return [(finding.is_serious(), finding.msg) for finding in findings]


def test_the_known_names_are_those_of_the_settings_page_and_the_examples_use_no_other():
    page = (ROOT / "docs/reference/settings.md").read_text()
    assert checks.known_names() == set(re.findall(r"^\| `([A-Z0-9_]+)` \|", page, re.M))
    for name in ("deploy/praca.env", "compose.yaml", "Dockerfile", "docs/operations/deployment.md"):
        used = set(re.findall(r"PRACA_[A-Z0-9_]+", (ROOT / name).read_text()))
        assert used <= checks.known_names(), name


@pytest.mark.parametrize(
    ("name", "advice"),
    [
        ("PRACA_ALOWED_HOST", "Did you mean PRACA_ALLOWED_HOSTS?"),
        ("praca_https", "Did you mean PRACA_HTTPS?"),
        ("PRACA_DATABASE_URL", "Did you mean DATABASE_URL?"),
        ("DATABSE_URL", "Did you mean DATABASE_URL?"),
        ("PRACA_ZZZ", "See docs/reference/settings.md."),
    ],
)
def test_a_misspelt_variable_is_named_without_its_value(name, advice):
    os.environ.update({name: "hunter2", "PRACA_TOKEN": "x", "TEST_DATABASE_URL": "x"})
    assert said(checks.of_settings()) == [(False, f"{name}: there is no such setting. {advice}")]


@pytest.mark.parametrize(
    ("values", "serious", "name"),
    [
        ({"SECRET_KEY": "hunter2"}, False, "PRACA_SECRET_KEY"),
        ({"REDIS_URL": "rediss://:hunter2@127.0.0.1?ssl_cert_reqs=none"}, False, "REDIS_URL"),
        ({"SECRET_KEY": "ab" * 40}, False, "PRACA_SECRET_KEY"),
        ({"PUBLIC_HOSTS": ["https://praca.example"]}, True, "PRACA_ALLOWED_HOSTS"),
        ({"PUBLIC_HOSTS": [".example", "[::2]", "a.example:8443"]}, True, "PRACA_ALLOWED_HOSTS"),
        ({"PUBLIC_HOSTS": ["praca.example"], "DEBUG": True}, False, "PRACA_DEBUG"),
    ],
)
def test_a_bad_value_is_named(settings, values, serious, name):
    for key, value in values.items():
        setattr(settings, key, value)
    ((stops, message),) = said(checks.of_settings())
    assert (stops, message.split(":")[0]) == (serious, name)
    assert "hunter2" not in message


def test_debug_is_fine_on_loopback_alone(settings):
    settings.DEBUG = True
    assert [len(said(checks.of_settings(exposed))) for exposed in (False, True)] == [0, 1]


def test_an_unwritable_folder_is_named(settings, tmp_path):
    assert said(checks.of_folders()) == []
    # Root, as which CI runs, may write anywhere.
    with mock.patch("os.access", lambda path, mode: path != settings.PRACA_HOME):
        message = f"PRACA_HOME: this user cannot write to {settings.PRACA_HOME}."
        assert said(checks.of_folders()) == [(True, message)]
    os.environ["TMPDIR"] = str(tmp_path / "missing")
    assert said(checks.of_folders())[0][1].startswith("TMPDIR: cannot write to")


def test_an_old_postgresql_or_another_encoding_stops_the_server():
    with mock.patch.object(checks, "connection", vendor="postgresql") as database:
        database.connection.info.parameter_status.return_value = "LATIN1"
        with pytest.raises(SystemExit, match="DATABASE_URL: the database is in LATIN1"):
            checks.enforce(checks.of_database())
        database.ensure_connection.side_effect = NotSupportedError("14 or later is required")
        with pytest.raises(SystemExit, match="DATABASE_URL: 14 or later"):
            checks.enforce(checks.of_database())


def test_a_dead_redis_is_only_a_warning_and_a_misread_address_is_not_echoed(
    dead_redis, settings, caplog
):
    checks.enforce(checks.of_redis())
    assert "REDIS_URL: jobs wait" in caplog.text
    settings.CELERY_BROKER_URL = "redis://127.0.0.1:hunter2/0"
    ((stops, message),) = said(checks.of_redis())
    assert stops
    assert "hunter2" not in message + caplog.text


def test_the_check_command_has_them_and_other_commands_do_not(db, settings):
    call_command("check", tag=["installation"], stdout=(out := StringIO()))
    assert "no issues" in out.getvalue()
    settings.PUBLIC_HOSTS = ["https://praca.example"]
    with pytest.raises(CommandError, match="PRACA_ALLOWED_HOSTS"):
        call_command("check", tag=["installation"])
    assert run_checks(tags=["installation"]) == []


def test_the_deployment_check_names_the_variable_to_set(db):
    with pytest.raises(CommandError, match="PRACA_HTTPS: set it"):
        call_command("check", "--deploy", "--fail-level", "WARNING")
