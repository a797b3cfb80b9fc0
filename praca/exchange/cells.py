"""Cells and column names, rid of differences that nobody can see or means."""

import re
import unicodedata
from dataclasses import dataclass

_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"
_NO_BREAK_SPACE = re.compile("[\u00a0\u202f]")
# Exports write ="007" to stop a spreadsheet dropping the zeros.
_TEXT_FORMULA = re.compile(r'="([^"]*)"')
# An apostrophe goes before text that a spreadsheet would take for a formula.
_ESCAPED = re.compile(r"'+[=+\-@\t\r]")


class Exact(str):
    """A workbook's number, so its point is certainly the decimal mark."""

    __slots__ = ()


class Unusable(str):
    """A workbook's cell that shows something other than its value. `cause` says what."""

    cause: str

    def __new__(cls, shown: str, cause: str) -> "Unusable":
        cell = super().__new__(cls, shown)
        cell.cause = cause
        return cell


@dataclass(frozen=True)
class Column:
    """The text of one column, by line."""

    name: str
    cells: dict[int, str]


def tidy(cell: str) -> str:
    if cell.isascii():
        return cell.strip()
    text = _NO_BREAK_SPACE.sub(" ", unicodedata.normalize("NFC", cell))
    return text.strip().strip(_INVISIBLE).strip()


def unescape(text: str) -> str:
    """Undoes what a CSV export does to formula-like text."""
    return text[1:] if _ESCAPED.match(text) else text


def clean(cell: str) -> str:
    text = tidy(cell)
    formula = _TEXT_FORMULA.fullmatch(text)
    return formula[1].strip() if formula else text


def name_key(name: str) -> str:
    """Makes "Test Type", "test_type" and "TEST-TYPE" the same."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))


def name_words(name: str) -> list[str]:
    """Makes "Failure count", "failure_count" and "FailureCount" the same two words."""
    return re.findall(r"[^\W_]+", re.sub("(?<=[a-z])(?=[A-Z])", " ", name).casefold())
