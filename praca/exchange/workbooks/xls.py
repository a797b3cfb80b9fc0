import datetime as dt
import io
import struct
from collections.abc import Iterator
from typing import Any

import xlrd

from praca.exchange.workbooks import common
from praca.exchange.workbooks.common import Row

_FORMULA, _BEGIN, _END = 0x0006, 0x0809, 0x000A


class Reader:
    def __init__(self, data: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=data,
            formatting_info=True,
            ragged_rows=True,
            on_demand=True,  # Or it lets go of the records, which alone show a formula.
            logfile=io.StringIO(),
        )
        self.names = self._book.sheet_names()
        self.hidden = {each.name for each in self._book.sheets() if each.visibility}

    def rows(self, sheet: str) -> Iterator[Row]:
        found = self._book.sheet_by_name(sheet)
        marks = common.merged((top + 1, end, left) for top, end, left, _ in found.merged_cells)
        results = {at: found.cell_value(*at) for at in self._formulas(found.number)}
        # The format has no sure mark of a calculation. Libraries store 0 or "" for every result.
        for (row, place), result in () if any(results.values()) else results.items():
            mark = common.UNCALCULATED if result == "" else common.UNCALCULATED_ZERO
            marks.setdefault(row + 1, {}).setdefault(place, mark)
        for line, cells in enumerate(found.get_rows(), start=1):
            yield common.finished(line, list(map(self._text, cells)), marks.get(line))

    def _formulas(self, sheet: int) -> Iterator[tuple[int, int]]:
        """The row and column of each, from 0."""
        if self._book.biff_version < 50:
            return
        records, at, depth = self._book.mem, self._book._sh_abs_posn[sheet], 0
        while True:
            code, size = struct.unpack_from("<HH", records, at)
            depth += (code == _BEGIN) - (code == _END)  # A chart has its own beginning and end.
            if depth <= 0:
                return
            if code == _FORMULA:
                yield struct.unpack_from("<HH", records, at + 4)
            at += 4 + size

    def _text(self, cell: Any) -> str:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return common.error_cell(xlrd.error_text_from_code.get(cell.value, "#VALUE!"))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return common.text_of(bool(cell.value))
        if cell.ctype not in (xlrd.XL_CELL_NUMBER, xlrd.XL_CELL_DATE):
            return common.text_of(cell.value)
        style = self._book.format_map.get(self._book.xf_list[cell.xf_index].format_key)
        shown = (style and style.format_str) or ""
        if cell.ctype == xlrd.XL_CELL_NUMBER:
            return common.text_of(cell.value, shown)
        if cell.value < 1 or shown.lower().startswith("[h"):
            return common.text_of(dt.timedelta(days=cell.value))
        try:
            return common.text_of(xlrd.xldate_as_datetime(cell.value, self._book.datemode))
        except OverflowError:
            return common.error_cell("#VALUE!")
