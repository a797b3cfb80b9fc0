"""What a cell means, in the text that a CSV file would hold."""

import datetime as dt
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any, Protocol

from praca.exchange.cells import Exact, Unusable, tidy
from praca.exchange.errors import TableError
from praca.exchange.limits import MAX_CELLS, MAX_COLUMNS

Row = tuple[int, list[str]]  # Its number, as the spreadsheet shows it, and its cells.
Marks = dict[int, dict[int, Unusable]]  # By row number, then by place.

MERGED = Unusable("", "is merged with the cell above. Unmerge them, and fill in each row.")
_NO_RESULT = (
    "is a formula with no stored result. Open the workbook in a spreadsheet, recalculate it, and "
    "save it as XLSX."
)
UNCALCULATED = Unusable("", _NO_RESULT)
# Many libraries store 0 for a formula, and leave the work to the spreadsheet that opens it.
UNCALCULATED_ZERO = Unusable("0", _NO_RESULT)
# Such as 00000, or "SN-"000: the number is an identifier, and means what it shows.
_IDENTIFIER = re.compile(r'(?:"(?P<prefix>[^"]*[-A-Za-z])")?(?P<zeros>0+)')
_UNSTORABLE = re.compile("[\x00\ud800-\udfff]")


class Book(Protocol):
    names: list[str]
    hidden: set[str]

    def rows(self, sheet: str) -> Iterator[Row]: ...


def error_cell(shown: str) -> Unusable:
    return Unusable(shown, f"holds the error {shown}. Correct it, or clear the cell.")


def is_uncalculated(cell: str) -> bool:
    return cell is UNCALCULATED or cell is UNCALCULATED_ZERO


def text_of(value: Any, number_format: str = "") -> str:
    match value:
        case None:
            return ""
        case str():
            text = value.replace("\r\n", "\n").replace("\r", "\n")
            return tidy(_UNSTORABLE.sub("\ufffd", text))
        case bool():
            return str(value).upper()
        case int() | float():
            return _number(value, number_format)
        case dt.datetime():
            # A time is stored as a fraction of a day, so it can fall just short of its second.
            moment = (value + dt.timedelta(milliseconds=500)).replace(microsecond=0)
            return moment.isoformat(" ").removesuffix(" 00:00:00")
        case dt.timedelta():
            minutes, seconds = divmod(round(value.total_seconds()), 60)
            return f"{minutes // 60}:{minutes % 60:02d}:{seconds:02d}"
    return str(value)


def _number(value: float, number_format: str) -> str:
    # Spreadsheets show fifteen digits; the rest is the noise of binary fractions.
    number = Decimal(f"{value:.15g}")
    if not number.is_finite():
        return error_cell("#NUM!")
    if number_format.endswith("%") and '"' not in number_format:
        return f"{(number * 100).normalize():f}%"
    shown = _IDENTIFIER.fullmatch(number_format)
    if shown and number_format != "0" and number >= 0 and number == int(number):
        return (shown["prefix"] or "") + str(int(number)).zfill(len(shown["zeros"]))
    return Exact(f"{number:f}" if -20 < number.adjusted() < 15 else f"{number:E}")


def merged(ranges: Iterable[tuple[int, int, int]]) -> Marks:
    """Each range is its first row's number, its last's, and its first place."""
    marks: Marks = {}
    size = 0
    for first, last, place in ranges:
        if (size := size + last - first) > MAX_CELLS // 10:
            raise TableError("The sheet has too many merged cells. Unmerge them.")
        for line in range(first + 1, last + 1):
            marks.setdefault(line, {})[place] = MERGED
    return marks


def finished(line: int, cells: list[str], marks: dict[int, Unusable] | None = None) -> Row:
    """Without its trailing blanks, and with `marks` in place."""
    while cells and not cells[-1] and not isinstance(cells[-1], Unusable):
        cells.pop()
    if len(cells) > MAX_COLUMNS:
        raise TableError(f"Line {line}: has more than {MAX_COLUMNS} cells.")
    for place, mark in (marks or {}).items():
        if place < MAX_COLUMNS:
            cells += [""] * (place + 1 - len(cells))
            cells[place] = mark
    return line, cells
