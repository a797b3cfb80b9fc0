"""What the rows of a test log mean. Free of Django."""

import datetime as dt
import hashlib
import json
import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from decimal import Decimal
from pathlib import Path

from praca.exchange.cells import Column, name_key
from praca.exchange.date_forms import DATE_ORDERS, looks_like_date
from praca.exchange.dates import Moment, read_dates
from praca.exchange.decoding import ENCODING_HELP, read_text
from praca.exchange.errors import Faults, quoted
from praca.exchange.numbers import read_numbers
from praca.exchange.ordering import oldest_first
from praca.exchange.table import Table, distinct_names, read_table

__all__ = ["DATE_ORDERS", "ENCODING_HELP", "OUTCOME_AS_WRITTEN", "RunRow", "read_run_rows"]

# The key in `extra` for an outcome that says more than pass or fail.
OUTCOME_AS_WRITTEN = "outcome as written"

_REQUIRED = {"date": ("test date", "run date"), "outcome": ("result", "test result")}
_OPTIONAL = {
    "test_type": (),
    "unit": ("serial", "serial number"),
    "hours": (),
    "cycles": (),
    "notes": ("note", "comment", "comments"),
    "problem": (),
}
_PARTIAL = ("partial failure", "partial fail")
_OUTCOME_WORDS = {
    "pass": ("pass", "passed", "success", "successful", "succeeded", "ok"),
    "fail": ("fail", "failed", "failure", *_PARTIAL),
    "no_test": ("no test",),
}
_OUTCOMES = {
    word.replace(" ", ""): outcome for outcome, words in _OUTCOME_WORDS.items() for word in words
}
_ACCEPTED = "; ".join(", ".join(words) for words in _OUTCOME_WORDS.values())
_LARGEST_AMOUNT = 1_000_000_000
_ROUNDED_BY_SPREADSHEET = re.compile(r"\d(?:[.,]\d+)?E\+\d\d")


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


def read_run_rows(
    path: Path, *, encoding: str | None = None, date_order: str | None = None
) -> list[RunRow]:
    """The runs in a CSV or TSV file, oldest first. Raises TableError with every fault found."""
    faults = Faults()
    table = read_table(
        read_text(path, encoding),
        required=_REQUIRED,
        optional=_OPTIONAL,
        looks_like_row=_looks_like_run,
        faults=faults,
    )
    moments = _moments(table.column("date"), date_order, faults)
    outcomes = _outcomes(table.column("outcome"), faults)
    units = _units(table.column("unit"), faults)
    # Where commas part the columns, a point is the decimal mark.
    point = "." if table.header.delimiter == "," else None
    hours = _amounts(table.column("hours"), faults, usual_mark=point)
    cycles = _counts(table.column("cycles"), faults)
    faults.raise_if_any()

    test_types, notes, problems = (
        table.column(name).cells for name in ("test_type", "notes", "problem")
    )
    extras = _Extras(table)
    seen: Counter[str] = Counter()
    rows = []
    for line in oldest_first(moments):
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
                notes=notes[line],
                problem=problems[line],
                extra=extras.as_written(line),
                fingerprint=hashlib.sha256(f"{meaning}#{seen[meaning]}".encode()).hexdigest(),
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
        row = self._table.rows[line]
        extra = {label: row[place] for place, label in self._labels.items() if row[place]}
        if partial := self._partial_failure(line):
            extra[self._outcome_label] = partial
        return extra

    def meaning(self, line: int) -> list[object]:
        """The same whatever the order of the columns and the spelling of their names."""
        row = self._table.rows[line]
        cells = sorted((key, row[place].split()) for place, key in self._keys.items() if row[place])
        return [bool(self._partial_failure(line)), cells]

    def _partial_failure(self, line: int) -> str:
        text = self._table.rows[line][self._table.places["outcome"]]
        return text if _word(text) in map(_word, _PARTIAL) else ""


def _word(text: str) -> str:
    # Other punctuation stays, since "pass?" is not a pass.
    return re.sub(r"(?<=\w)[\s_-]+(?=\w)", "", text.casefold().removesuffix("."))


def _looks_like_run(cells: Sequence[str]) -> bool:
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
        if outcome := _OUTCOMES.get(_word(text)):
            outcomes[line] = outcome
        else:
            cause = f"{quoted(text)} is not an outcome" if text else "is blank"
            faults.add(line, f"{cause}. Accepted words: {_ACCEPTED}.", column=column.name)
    return outcomes


def _units(column: Column, faults: Faults) -> dict[int, str]:
    for line, text in column.cells.items():
        if _ROUNDED_BY_SPREADSHEET.fullmatch(text):
            faults.add(
                line,
                f"{quoted(text)} is a serial that a spreadsheet has rounded. Format the column "
                "as text and enter the serial again.",
                column=column.name,
            )
    return column.cells


def _amounts(column: Column, faults: Faults, usual_mark: str | None = None) -> dict[int, Decimal]:
    amounts = {}
    for line, number in read_numbers(column, faults, usual_mark=usual_mark).items():
        if 0 <= number <= _LARGEST_AMOUNT:
            amounts[line] = number
        else:
            cause = f"{quoted(column.cells[line])} must be from 0 to {_LARGEST_AMOUNT:,}."
            faults.add(line, cause, column=column.name)
    return amounts


def _counts(column: Column, faults: Faults) -> dict[int, int]:
    amounts = _amounts(column, faults)
    for line, number in amounts.items():
        if number != int(number):
            cause = f"{quoted(column.cells[line])} must be a whole number."
            faults.add(line, cause, column=column.name)
    return {line: int(number) for line, number in amounts.items()}
