"""What the rows of a test log mean. Free of Django."""

import datetime as dt
import hashlib
import json
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from praca.exchange.cells import Column, name_key
from praca.exchange.date_forms import DATE_ORDERS, looks_like_date
from praca.exchange.dates import Moment, read_dates
from praca.exchange.decoding import ENCODING_HELP, read_bytes
from praca.exchange.errors import Faults, quoted
from praca.exchange.header import first_naming, locate
from praca.exchange.numbers import read_amounts, read_counts, read_identifiers
from praca.exchange.ordering import oldest_first
from praca.exchange.source import Source
from praca.exchange.table import Table, distinct_names

__all__ = ["DATE_ORDERS", "ENCODING_HELP", "OUTCOME_AS_WRITTEN", "RunRow", "read_run_rows"]

# The key in `extra` for an outcome that says more than pass or fail.
OUTCOME_AS_WRITTEN = "outcome as written"

REQUIRED = {"date": ("test date", "run date"), "outcome": ("result", "test result")}
OPTIONAL = {
    "test_type": (),
    "unit": ("serial", "serial number"),
    "hours": (),
    "cycles": (),
    "notes": ("note", "comment", "comments"),
    "problem": (),
}
_PARTIAL = ("partial failure", "partial fail", "prelaunch failure")
_OUTCOME_WORDS = {
    "pass": ("pass", "passed", "success", "successful", "succeeded", "ok"),
    "fail": ("fail", "failed", "failure", *_PARTIAL),
    "no_test": ("no test",),
}
_OUTCOMES = {
    word.replace(" ", ""): outcome for outcome, words in _OUTCOME_WORDS.items() for word in words
}
_ACCEPTED = "; ".join(", ".join(words) for words in _OUTCOME_WORDS.values())


@dataclass(frozen=True)
class RunRow:
    line: int
    date: dt.date
    outcome: str
    test_type: str
    unit: str
    hours: float | None
    cycles: int | None
    notes: str
    problem: str
    extra: dict[str, str]
    fingerprint: str
    time: str = ""  # Of day, if its date has one.


def read_run_rows(
    path: Path, *, encoding: str | None = None, date_order: str | None = None
) -> list[RunRow]:
    """The runs in a file, oldest first. Raises TableError with every fault found."""
    faults, source = Faults(), Source(read_bytes(path), encoding=encoding)
    header = first_naming([source.header(REQUIRED)], REQUIRED)
    places = locate(header, REQUIRED | OPTIONAL, faults)
    table = Table(header, places, source.rows(header, looks_like_run, faults))
    table.refuse_unusable(faults)
    rows = run_rows_of(table, date_order, faults)
    faults.raise_if_any()
    return rows


def outcome_of(text: str) -> str:
    if outcome := _OUTCOMES.get(_word(text)):
        return outcome
    cause = f"{quoted(text)} is not an outcome" if text else "is blank"
    raise ValueError(f"{cause}. Accepted words: {_ACCEPTED}. Map any other with --value.")


def run_rows_of(table: Table, date_order: str | None, faults: Faults) -> list[RunRow]:
    """Rows with no date or no outcome are left out; the caller can check the rest."""
    moments = _moments(table.column("date"), date_order, faults)
    outcomes = _outcomes(table.column("outcome"), faults)
    units = read_identifiers(table.column("unit"), faults)
    hours = read_amounts(table.column("hours"), faults, table.usual_mark)
    cycles = read_counts(table.column("cycles"), faults)

    test_types, notes, problems = (
        table.column(name).cells for name in ("test_type", "notes", "problem")
    )
    extras = _Extras(table)
    seen: Counter[str] = Counter()
    rows = []
    for line in oldest_first({line: moments[line] for line in moments.keys() & outcomes}):
        run_hours = abs(float(hours[line])) if line in hours else None
        # Stored fingerprints depend on this list: a change makes old files import again.
        meaning = json.dumps(
            [
                moments[line].date.isoformat(),
                _time_of_day(moments[line]),
                outcomes[line],
                test_types[line].casefold(),
                units[line],
                run_hours,
                cycles.get(line),
                notes[line].split(),
                problems[line].casefold(),
                extras.meaning(line),
            ]
        )
        seen[meaning] += 1
        rows.append(
            RunRow(
                line=line,
                date=moments[line].date,
                outcome=outcomes[line],
                test_type=test_types[line],
                unit=units[line],
                hours=run_hours,
                cycles=cycles.get(line),
                notes=table.as_typed(notes[line]),
                problem=problems[line],
                extra=extras.as_written(line),
                fingerprint=hashlib.sha256(f"{meaning}#{seen[meaning]}".encode()).hexdigest(),
                time=str(moments[line].time or ""),
            )
        )
    return rows


class _Extras:
    """The cells that are kept with a run but not interpreted."""

    def __init__(self, table: Table) -> None:
        self._table = table
        *labels, self._outcome_label = distinct_names([*table.header.names, OUTCOME_AS_WRITTEN])
        self._labels = {place: labels[place] for place in table.other_places()}
        self._keys = {place: name_key(table.header.names[place]) for place in self._labels}

    def as_written(self, line: int) -> dict[str, str]:
        row, typed = self._table.rows[line], self._table.as_typed
        extra = {label: typed(row[place]) for place, label in self._labels.items() if row[place]}
        if partial := self._partial_failure(line):
            extra[self._outcome_label] = partial
        return extra

    def meaning(self, line: int) -> list[object]:
        """The same whatever the order of the columns and the spelling of their names."""
        row = self._table.rows[line]
        cells = sorted((key, row[place].split()) for place, key in self._keys.items() if row[place])
        return [bool(self._partial_failure(line)), cells]

    def _partial_failure(self, line: int) -> str:
        place = self._table.places.get("outcome")
        text = "" if place is None else self._table.rows[line][place]
        return text if _word(text) in map(_word, _PARTIAL) else ""


def _word(text: str) -> str:
    # Other punctuation stays, since "pass?" is not a pass.
    return re.sub(r"(?<=\w)[\s_-]+(?=\w)", "", text.casefold().removesuffix("."))


def looks_like_run(cells: Sequence[str]) -> bool:
    return any(_word(cell) in _OUTCOMES for cell in cells) and any(map(looks_like_date, cells))


def _moments(column: Column, order: str | None, faults: Faults) -> dict[int, Moment]:
    for line, text in column.cells.items():
        if not text:
            faults.add(line, "is blank. Every run needs its date.", column=column.name)
    return read_dates(column, order, faults)


def _time_of_day(moment: Moment) -> str:
    """Spreadsheets add midnight to a bare date, so the two must look alike."""
    return (moment.time or dt.time()).replace(tzinfo=None).isoformat()


def _outcomes(column: Column, faults: Faults) -> dict[int, str]:
    outcomes = {}
    for line, text in column.cells.items():
        try:
            outcomes[line] = outcome_of(text)
        except ValueError as error:
            faults.add(line, str(error), column=column.name)
    return outcomes
