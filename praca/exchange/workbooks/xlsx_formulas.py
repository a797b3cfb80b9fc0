"""The formulas of an XLSX sheet that were never calculated, which openpyxl takes for values."""

import re
import zipfile
from collections.abc import Iterator
from typing import IO
from xml.etree.ElementTree import Element

from defusedxml.ElementTree import iterparse
from openpyxl.utils.cell import coordinate_to_tuple

from praca.exchange.cells import Unusable
from praca.exchange.workbooks.common import UNCALCULATED, UNCALCULATED_ZERO

_WORKBOOK = re.compile(r"xl/workbook\d*\.xml")
_DEFERRED = re.compile(rb"""fullCalcOnLoad=["'](?:1|true)|calcOnSave=["'](?:0|false)""")


def defers_calculation(archive: zipfile.ZipFile) -> bool:
    """From the XML, since openpyxl says so of a workbook that is silent."""
    names = filter(_WORKBOOK.fullmatch, archive.namelist())
    return any(_DEFERRED.search(archive.read(name)) for name in names)


def uncalculated(xml: IO[bytes], *, deferred: bool) -> Iterator[tuple[int, int, Unusable]]:
    """Each with its line and place."""
    line = 0
    for _, row in iterparse(xml):
        if row.tag.rpartition("}")[2] != "row":
            continue
        line, column = int(float(row.get("r") or line + 1)), 0
        for cell in row:
            column = coordinate_to_tuple(cell.get("r"))[1] if cell.get("r") else column + 1
            if cell.find("{*}f") is not None and (mark := _mark(cell, deferred)) is not None:
                yield line, column - 1, mark
        row.clear()


def _mark(cell: Element, deferred: bool) -> Unusable | None:
    result = cell.findtext("{*}v")
    if result is None:
        return None if cell.find("{*}is") is not None else UNCALCULATED
    if not result.strip():
        # A spreadsheet stores the result of IF(A1="","",A1) as empty text.
        return UNCALCULATED if deferred or cell.get("t") != "str" else None
    return (
        UNCALCULATED_ZERO if deferred and result in ("0", "0.0") and cell.get("t") != "b" else None
    )
