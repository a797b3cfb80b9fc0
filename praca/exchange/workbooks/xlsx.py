import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from typing import IO, Any

import openpyxl
from defusedxml.ElementTree import iterparse
from openpyxl.cell.text import Text
from openpyxl.utils.cell import range_boundaries

from praca.exchange.errors import TableError
from praca.exchange.limits import MAX_LINES
from praca.exchange.table import require_few_enough
from praca.exchange.workbooks import common
from praca.exchange.workbooks.common import Marks, Row
from praca.exchange.workbooks.xlsx_formulas import defers_calculation, uncalculated

_CHUNK = 2**22
_ROW_END = re.compile(rb"</(?:\w+:)?row>")
_VALUE = re.compile(rb"</(?:\w+:)?(?:v|is)>")
_MERGE = re.compile(rb"""mergeCell\s+ref=["']([A-Z]+\d+:[A-Z]+\d+)""")
_FORMULA = re.compile(rb"<(?:\w+:)?f[\s/>]")
# _x005F_ is the underscore of text that would otherwise look like an escape.
_ESCAPED = re.compile("_x(00[01][0-9A-Fa-f]|005[Ff])_")
_SHARED_STRINGS = "xl/sharedStrings.xml"

# Of the features that it leaves out, such as validation rules. None of them is data.
warnings.filterwarnings("ignore", module="openpyxl")


class Reader:
    def __init__(self, data: bytes) -> None:
        self._book = openpyxl.load_workbook(
            io.BytesIO(data), read_only=True, data_only=True, keep_links=False
        )
        sheets = self._book.worksheets
        if not sheets:
            raise TableError("No sheet can be read. If it is Strict Open XML, save it as XLSX.")
        self.names = [each.title for each in sheets]
        self.hidden = {each.title for each in sheets if each.sheet_state != "visible"}
        self._marks: dict[str, Marks] = {}
        with zipfile.ZipFile(io.BytesIO(data)) as archive:
            self._deferred = defers_calculation(archive)
            if strings := _still_escaped(archive):
                for each in sheets:
                    each._shared_strings = strings

    def _marks_of(self, sheet: Any) -> Marks:
        if sheet.title not in self._marks:
            with sheet._get_source() as xml:
                marks, has_formulas = _scan_sheet(xml)
            if has_formulas:
                with sheet._get_source() as xml:
                    for line, place, mark in uncalculated(xml, deferred=self._deferred):
                        marks.setdefault(line, {}).setdefault(place, mark)
            self._marks[sheet.title] = marks
        return self._marks[sheet.title]

    def rows(self, sheet: str) -> Iterator[Row]:
        found = self._book[sheet]
        marks = self._marks_of(found)
        found.reset_dimensions()  # Some programs state too few rows, and the rest would be lost.
        for line, cells in enumerate(found.iter_rows(), start=1):
            if line > MAX_LINES:
                raise TableError(f"The sheet has more than {MAX_LINES:,} lines.")
            yield common.finished(line, list(map(_text, cells)), marks.get(line))


def _text(cell: Any) -> str:
    if (value := cell.value) is None:
        return ""
    if cell.data_type == "e":
        return common.error_cell(value)
    if isinstance(value, str):
        return common.text_of(_ESCAPED.sub(lambda code: chr(int(code[1], 16)), value))
    return common.text_of(value, cell.number_format)


def _still_escaped(archive: zipfile.ZipFile) -> list[str]:
    """The shared strings, if openpyxl has made the text "_x000D_" look like a carriage return."""
    if _SHARED_STRINGS not in archive.namelist() or b"x005F_" not in archive.read(_SHARED_STRINGS):
        return []
    with archive.open(_SHARED_STRINGS) as xml:
        strings = (each for _, each in iterparse(xml) if each.tag.endswith("}si"))
        return [Text.from_tree(each).content for each in strings]


def _scan_sheet(xml: IO[bytes]) -> tuple[Marks, bool]:
    """A quick pass for what streaming does not tell: the size, merges, and any formula."""
    ranges, has_formulas, rows, rest = list[Any](), False, 0, b""
    cells = 0
    while text := rest + (chunk := xml.read(max(_CHUNK, len(rest)))):
        parts = _ROW_END.split(text)
        rest = parts.pop() if chunk else b""
        rows += sum(1 for part in parts if _VALUE.search(part))
        cells += sum(len(_VALUE.findall(part)) for part in parts)
        require_few_enough(rows - 100, cells // max(rows, 1))  # Titles and the header are no rows.
        for part in parts:
            has_formulas = has_formulas or bool(_FORMULA.search(part))
            ranges += (range_boundaries(each.decode()) for each in _MERGE.findall(part))
    marks = common.merged((top, bottom, left - 1) for left, top, _, bottom in ranges)
    return marks, has_formulas
