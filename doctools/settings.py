"""Settings: their `#:` comments, with the defaults and limits that their readers are given."""

import inspect
import os
import re
import runpy
import tempfile
from collections.abc import Iterator
from pathlib import Path
from unittest import mock

import praca.settings
from doctools.markdown import code_list, table
from praca import environment

FOLDER = Path(praca.settings.__file__).parent
TITLES = {"base": "Site and database", "security": "Sign-in and HTTPS", "storage": "Files"}
COMMENT = re.compile(r"^ *#: ([A-Z0-9_]+): (.*(?:\n *#:   .*)*)", re.M)
PARTS = re.compile(r"(?P<meaning>.*?)(?: Default: (?P<default>.*?)\.)?(?: See docs/(?P<page>\S+))?")
# Some variables are read only when a bucket is named. Reading them connects to nothing.
BUCKET = {"PRACA_S3_BUCKET": "docs", "PRACA_S3_ACCESS_KEY": "x", "PRACA_S3_SECRET_KEY": "x"}


def blocks() -> Iterator[str]:
    for file in sorted(FOLDER.glob("[a-z]*.py")):
        if comments := COMMENT.findall(file.read_text(encoding="utf-8")):
            declared = _defaults_and_limits(file)
            rows = (_row(name, text, *declared.get(name, ("None", ""))) for name, text in comments)
            yield f"## {TITLES.get(file.stem, file.stem.capitalize())}"
            yield table(("Variable", "Default", "Meaning"), rows)


def _row(name: str, comment: str, default: str, limits: str) -> tuple[str, str, str]:
    parts = PARTS.fullmatch(re.sub(r"\n *#: +", " ", comment))
    assert parts
    link = f"[More](../{parts['page']})" if parts["page"] else ""
    return f"`{name}`", parts["default"] or default, f"{parts['meaning']} {limits} {link}"


def _defaults_and_limits(file: Path) -> dict[str, tuple[str, str]]:
    """Runs the file in an environment of its own, and notes what it asks the readers for."""
    readers = {name: getattr(environment, name) for name in ("flag", "whole", "seconds", "choice")}
    spies = {name: mock.Mock(wraps=reader) for name, reader in readers.items()}
    with (
        tempfile.TemporaryDirectory() as home,
        mock.patch.dict(os.environ, BUCKET | {"PRACA_HOME": home}, clear=True),
        mock.patch.multiple(environment, **spies),
    ):
        runpy.run_path(str(file))
    found = {}
    for reader, spy in spies.items():
        for call in spy.call_args_list:
            given = inspect.signature(readers[reader]).bind(*call.args, **call.kwargs)
            given.apply_defaults()
            found[given.arguments["name"]] = _in_words(reader, given.arguments)
    return found


def _in_words(reader: str, given: dict) -> tuple[str, str]:
    if reader == "flag":
        return "`false`", ""
    if reader == "choice":
        return f"`{given['among'][0]}`", f"One of {code_list(given['among'])}."
    least, most = (given["least"], given["most"]) if reader == "whole" else environment.SECONDS
    return f"`{given['default']}`", f"From {least} to {most}."
