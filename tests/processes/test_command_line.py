"""What `praca` and `celery` say before any server is up."""

import json
import re
import socket
from importlib.metadata import version
from pathlib import Path

import pytest
from django.core.management import get_commands

ROOT = Path(__file__).parents[2]


@pytest.fixture
def dead_address():
    """A port that is ours, and on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        yield f"127.0.0.1:{held.getsockname()[1]}"


def test_help_names_real_commands_and_leaves_no_data_folder(default_site):
    named = set(re.findall(r"^  praca (\w+)", default_site.praca(), re.MULTILINE))
    assert {"serve", "adduser", "token", "import", "calc"} <= named <= set(get_commands())
    assert default_site.praca("--version").strip() == version("praca")
    assert not default_site.home.exists()


def test_calc_needs_no_database_or_data_folder(default_site):
    default_site.environment["DATABASE_URL"] = "nonsense"
    cases = (ROOT / "tests/growth/calculators/ledger_cases.jsonl").read_text().splitlines()
    case = json.loads(cases[0])
    answer = default_site.praca("calc", case["calc"], stdin=json.dumps(case["input"]))
    assert 0 < json.loads(answer)["reliability"] < 1
    assert not default_site.home.exists()


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("PRACA_TIME_ZONE", "Mars/Olympus"),
        ("PRACA_TIME_ZONE", "Europe"),
        ("PRACA_SWEEP_SECONDS", "often"),
        ("PRACA_SWEEP_SECONDS", "0"),
        ("PRACA_HTTPS", "ture"),
        ("PRACA_HOME", f"{__file__}/data"),
        ("DATABASE_URL", "nonsense"),
        ("DATABASE_URL", "mysql://operator:hunter2@{address}/praca"),
        ("DATABASE_URL", "postgres://operator:hunter2@{address}x/praca"),
        ("DATABASE_URL", "postgres://operator:hunter2@{address}"),
        ("DATABASE_URL", "sqlite://"),
        ("REDIS_URL", "{address}"),
    ],
    ids=lambda text: text.replace(__file__, "a-file"),
)
def test_a_bad_setting_is_named_in_one_line(default_site, dead_address, name, value):
    default_site.environment[name] = value.replace("{address}", dead_address)
    done = default_site.attempt("serve", "--port", "0")
    assert done.returncode == 1
    (line,) = done.stderr.splitlines()
    assert line.startswith(f"{name}: ")
    assert "hunter2" not in line


@pytest.mark.parametrize("command", ["serve --port 0", "token operator", "migrate"])
def test_an_unreachable_database_is_said_plainly(default_site, dead_address, command):
    default_site.environment["DATABASE_URL"] = f"postgres://operator:hunter2@{dead_address}/praca"
    done = default_site.attempt(*command.split())
    assert done.returncode == 1
    assert done.stderr.startswith("Cannot use the database: ")
    assert "hunter2" not in done.stderr


@pytest.mark.parametrize("command", ["worker", "beat"])
def test_celery_will_not_run_apart_without_redis(default_site, command):
    done = default_site.attempt("-A", "praca", command, program="celery")
    assert done.returncode != 0
    assert "REDIS_URL: set it" in done.stderr
