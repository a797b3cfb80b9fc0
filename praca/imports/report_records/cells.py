"""Reading the cells of actions, parts and links. What cannot be read is told, and never refused."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Model

from praca.exchange.cells import Unusable, name_key
from praca.exchange.errors import quoted
from praca.imports.kind import some
from praca.imports.sheet import Sheet

Values = dict[str, Any]

_NOTHING = {"", "na", "none", "nil", "no", "tbd", "tbc", "tba", "unknown", "notapplicable"}


class Remarks:
    """Notes for the preview, each with the lines that it is about."""

    def __init__(self) -> None:
        self._about: dict[str, dict[str, None]] = defaultdict(dict)

    def add(self, remark: str, subject: str) -> None:
        self._about[remark][subject] = None

    def add_cell(self, remark: str, line: int, text: str) -> None:
        self.add(remark, f"{quoted(text)} on line {line}")

    def __iter__(self) -> Iterator[str]:
        return (f"{remark}: {some(list(about), 10)}." for remark, about in self._about.items())


class Cells:
    def __init__(self, sheet: Sheet, remarks: Remarks) -> None:
        self.sheet, self.remarks = sheet, remarks
        self._swaps = {name: sheet.swaps(name) for name in sheet.choices.values}

    def text(self, name: str, place: int | None, line: int) -> str:
        """Blank for a cell such as "N/A"."""
        cell = "" if place is None else self.sheet.rows[line][place]
        if isinstance(cell, Unusable):
            self.remarks.add_cell("Not read, as the workbook holds no value there", line, cell)
            return ""
        if name in self._swaps:
            cell = self._swaps[name].get(cell.casefold(), cell)
        return self.sheet.as_typed(cell) if cell and name_key(cell) not in _NOTHING else ""

    def default(self, name: str) -> str:
        return self.sheet.choices.defaults.get(name, "")


def words(value: Any) -> str:
    """For comparing: letter case and spacing make no difference."""
    return " ".join(str(value or "").split()).casefold()


def one_line(model: type[Model], name: str, text: str) -> str:
    """Cut to what the field holds. The whole cell is kept with the report."""
    return " ".join(text.split())[: getattr(model._meta.get_field(name), "max_length", None)]


def exported_details(text: str, labels: Sequence[str]) -> tuple[str, dict[str, str]]:
    """Splits "Seal (lot 4, supplier Acme)", as the list export writes it."""
    starts = re.finditer(rf" \((?=(?:{'|'.join(labels)}) )", text) if text.endswith(")") else ()
    if (start := max((found.start() for found in starts), default=None)) is None:
        return text, {}
    _, *pieces = re.split(rf"(?:^|, )({'|'.join(labels)}) ", text[start + 2 : -1])
    details: dict[str, str] = {}
    for label, value in zip(pieces[::2], pieces[1::2], strict=True):
        last = next(reversed(details), None)
        if last and labels.index(label) <= labels.index(last):
            details[last] += f", {label} {value}"  # They come in order, so this is part of a value.
        else:
            details[label] = value
    return text[:start], details
