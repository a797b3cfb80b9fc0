"""Cells and column names, rid of differences that nobody can see or means."""

import re
import unicodedata
from dataclasses import dataclass

_INVISIBLE = "\ufeff\u200b\u200e\u200f\u2060"
_NO_BREAK_SPACE = re.compile("[\u00a0\u202f]")
# Exports write ="007" to stop a spreadsheet dropping the zeros.
_TEXT_FORMULA = re.compile(r'="([^"]*)"')


@dataclass(frozen=True)
class Column:
    """The text of one column, by line."""

    name: str
    cells: dict[int, str]


def clean(cell: str) -> str:
    text = _NO_BREAK_SPACE.sub(" ", unicodedata.normalize("NFC", cell))
    text = text.strip().strip(_INVISIBLE).strip()
    formula = _TEXT_FORMULA.fullmatch(text)
    return formula[1].strip() if formula else text


def name_key(name: str) -> str:
    """Makes "Test Type", "test_type" and "TEST-TYPE" the same."""
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", name).casefold()))
