"""Cells that a person has typed anew in the preview, in place of correcting the file."""

from typing import NamedTuple

from praca.exchange.cells import clean
from praca.exchange.errors import Faults, quoted
from praca.imports.kind import some
from praca.imports.sheet import Sheet, place_of


class MendedCell(NamedTuple):
    line: int
    column: str
    in_file: str
    typed: str

    def __str__(self) -> str:
        return (
            f"line {self.line}, {self.column}, from {quoted(self.in_file)} to {quoted(self.typed)}"
        )


def mend_cells(sheet: Sheet, faults: Faults) -> list[MendedCell]:
    """Puts the choices' cells into the rows."""
    mended = []
    for number, cells in sheet.choices.cells.items():
        line = int(number) if number.isdecimal() and len(number) < 10 else 0
        for label, text in cells.items():
            place = place_of(sheet.header, label)
            if line not in sheet.rows or place is None:
                faults.add(
                    None,
                    f"There is no cell to mend on line {quoted(number)}, under {quoted(label)}.",
                )
                continue
            mended.append(MendedCell(line, label, str(sheet.rows[line][place]), text))
            sheet.rows[line][place] = clean(text)
    return mended


def mended_note(mended: list[MendedCell]) -> list[str]:
    """The file is not kept, so the import's summary is the only record of what it said."""
    return [f"Cells mended here, and not in the file: {some(mended, 100)}."] if mended else []
