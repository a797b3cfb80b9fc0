"""The demo's data files."""

import csv
import tomllib
from pathlib import Path
from typing import Any

DATA = Path(__file__).parent / "data"

Table = dict[str, Any]


def read_toml(name: str) -> Table:
    return tomllib.loads((DATA / name).read_text(encoding="utf-8"))


def read_reports() -> dict[str, Table]:
    """Every report, by the label that runs.csv knows it by."""
    names = sorted(path.name for path in (DATA / "reports").glob("*.toml"))
    return {label: r for name in names for label, r in read_toml(f"reports/{name}").items()}


def read_runs() -> list[dict[str, str]]:
    with (DATA / "runs.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.DictReader(file))
