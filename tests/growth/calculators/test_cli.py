import io
import json
import subprocess
import sys

import pytest

from growth.calculators.cli import MOST_BYTES, main

GOOD = '{"prior": 0.5, "effectiveness": 0.5, "tests": 2}'


@pytest.fixture
def calc(monkeypatch, capsys):
    def run(*argv, stdin=b""):
        monkeypatch.setattr(sys, "stdin", io.TextIOWrapper(io.BytesIO(stdin)))
        return main(list(argv)), *capsys.readouterr()

    return run


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-be"])
def test_input_in_the_encodings_that_shells_write(calc, encoding):
    status, out, err = calc("demonstrated", stdin=GOOD.encode(encoding))
    assert (status, err) == (0, "")
    assert json.loads(out)["reliability"] == pytest.approx(0.8)


@pytest.mark.parametrize(
    "stdin, words",
    [
        pytest.param(b"", "empty", id="empty"),
        pytest.param(b"{prior", "not valid JSON", id="syntax"),
        pytest.param(b'"\xff"', "not valid JSON", id="encoding"),
        pytest.param(b"[" * 100_000, "nested", id="deep"),
        pytest.param(b"9" * 5000, "digits", id="long number"),
        pytest.param(b" " * (MOST_BYTES + 1), "bytes", id="large"),
        pytest.param(GOOD.replace("2", "NaN").encode(), "tests", id="NaN"),
    ],
)
def test_bad_input_exits_2_with_only_a_message(calc, stdin, words):
    status, out, err = calc("demonstrated", stdin=stdin)
    assert (status, out) == (2, "")
    assert words in err


@pytest.mark.parametrize("argv", [[], ["nonesuch"], ["track", "file.json"]])
def test_bad_arguments_list_the_calculators(calc, argv):
    status, out, err = calc(*argv)
    assert (status, out) == (2, "")
    assert "demonstrated, track" in err


def test_help_lists_fields_and_limits(calc):
    status, out, _ = calc("--help")
    assert status == 0
    assert all(word in out for word in ["repeat_coverage", "severity", "1,000,000"])
    assert "repeat_coverage" not in calc("track", "-h")[1]


def test_the_command_runs_without_django():
    script = "import sys; sys.modules['django'] = None; from praca.cli import main; main()"
    command = [sys.executable, "-c", script, "calc", "demonstrated"]
    run = subprocess.run(command, input=GOOD, text=True, capture_output=True, check=True)
    assert json.loads(run.stdout)["reliability"] == pytest.approx(0.8)
