"""The one reader: from a file of any kind to a header and the rows below it."""

from collections.abc import Collection, Iterator
from contextlib import suppress
from dataclasses import replace
from itertools import islice

from praca.exchange.cells import name_key
from praca.exchange.code_pages import is_plainly_western
from praca.exchange.decoding import decode
from praca.exchange.errors import Faults, TableError, quoted
from praca.exchange.header import (
    Header,
    Wanted,
    first_naming,
    likeliest,
    looks_like_data,
    possible_headers,
)
from praca.exchange.limits import HEADER_WITHIN_LINES
from praca.exchange.table import (
    Rows,
    RowTest,
    lines_of,
    repeats_header,
    require_few_enough,
    require_rows,
    rows_below,
)
from praca.exchange.workbooks import damage_explained, open_book
from praca.exchange.workbooks.common import MERGED, Row, is_uncalculated


class Source:
    """Call `header`, then `rows`. `notes` say what was assumed on the way."""

    def __init__(self, data: bytes, *, encoding: str | None = None, sheet: str = "") -> None:
        self._book, self.sheet, self.notes = open_book(data), sheet, list[str]()
        self.above: list[Header] = []
        self.below: list[Header] = []
        self.sheets = self._book.names if self._book else []
        if self._book is None:
            if not encoding and is_plainly_western(data):
                encoding = "cp1252"
                self.notes.append("The text was read as Western European (cp1252).")
            self._lines, self.sheet = lines_of(decode(data, encoding)), ""

    def header(self, required: Wanted, known: Collection[str] = ()) -> Header:
        """Of the lines that name the `required` columns, the first with most of the `known` names.

        Failing that, the likeliest. `above` then has the lines that are passed over, and
        `below` the first that follow.
        """
        if self._book:
            self.sheet = self._named_sheet() if self.sheet else self._only_sheet(required)
        headers = self._headers(self.sheet)
        keys = set(map(name_key, known))
        ranked = sorted(headers, key=lambda each: -len(keys & set(map(name_key, each.names))))
        header = _naming(ranked, required) or likeliest(headers) or first_naming([], required)
        named = _naming([header], required) or keys & set(map(name_key, header.names))
        if not named and looks_like_data(header.names):
            raise TableError(
                f"The file has no header: line {header.line} holds values, such as "
                f"{quoted(next(filter(None, header.names)))}. Add a line above it that names "
                "the columns."
            )
        alike = [each for each in headers if each.delimiter == header.delimiter]
        self.above = [each for each in alike if each.line < header.line]
        self.below = [each for each in alike if each.line > header.line]
        # With one column, a comma can only be part of a value.
        lone = header.delimiter == "," and len(header.names) == 1
        return replace(header, delimiter="\t") if lone else header

    def rows(self, header: Header, looks_like_row: RowTest, faults: Faults) -> Rows:
        if self._book is None:
            lines, self._lines = self._lines, []
            return rows_below(lines, header, looks_like_row, faults)
        rows, width = {}, len(header.names)
        for count, (line, cells) in enumerate(self._filled(self.sheet)):
            require_few_enough(count - HEADER_WITHIN_LINES, width)
            if line < header.line and looks_like_row(cells):
                faults.add(line, f"looks like a row, but the header is below it, on {header.line}.")
            elif line > header.line and any(cells[width:]):
                stray = quoted(next(filter(None, cells[width:])))
                faults.add(line, f"has {stray} in a column with no name. Name the column.")
            elif line > header.line and not repeats_header(cells, header):
                rows[line] = cells[:width] + [""] * (width - len(cells))
        require_few_enough(len(rows), width)
        return require_rows(rows, header, faults)

    def _filled(self, sheet: str) -> Iterator[Row]:
        assert self._book
        with damage_explained():
            for line, cells in self._book.rows(sheet):
                if any(cells) or any(map(is_uncalculated, cells)):
                    yield line, cells

    def _headers(self, sheet: str) -> list[Header]:
        if self._book is None:
            return list(possible_headers(self._lines))
        return [
            Header(line, line, "", tuple(map(_as_name, cells)))
            for line, cells in islice(self._filled(sheet), HEADER_WITHIN_LINES)
            if any(cells)
        ]

    def _named_sheet(self) -> str:
        for name in (self.sheet, *self.sheets):
            if name in self.sheets and name.casefold() == self.sheet.casefold():
                return name
        names = ", ".join(map(quoted, self.sheets))
        raise TableError(f"The workbook has no sheet {quoted(self.sheet)}. It has: {names}.")

    def _only_sheet(self, required: Wanted) -> str:
        assert self._book
        shown = [name for name in self.sheets if name not in self._book.hidden]
        if len(shown) == 1:
            return shown[0]
        filled = {name: headers for name in shown if (headers := self._headers(name))}
        fitting = [name for name in filled if _naming(filled[name], required)] or list(filled)
        if not fitting:
            raise TableError("The workbook has no sheet with anything in it.")
        if len(fitting) > 1:
            names = ", ".join(map(quoted, fitting))
            raise TableError(f"The workbook has several sheets: {names}. Choose one with --sheet.")
        if len(filled) > 1:
            self.notes.append(f"Only the sheet {quoted(fitting[0])} was read.")
        return fitting[0]


def _as_name(cell: str) -> str:
    return cell if cell is MERGED else " ".join(cell.split())


def _naming(headers: list[Header], required: Wanted) -> Header | None:
    with suppress(TableError):
        return first_naming(headers, required)
    return None
