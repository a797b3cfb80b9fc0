"""Writing a table as CSV or XLSX, a row at a time. Text stays text, and nothing is cut short."""

import csv
import datetime
import io
import re
import tempfile
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from typing import IO, Any

import xlsxwriter
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

Cell = str | bool | int | float | datetime.date | None

CSV_TYPE = "text/csv; charset=utf-8"
XLSX_TYPE = "application/vnd.openxmlformats-officedocument.spreadsheetml.sheet"

# Excel's limits. The rows are those below the header.
MOST_ROWS, MOST_COLUMNS, LONGEST_CELL = 1_048_575, 16_384, 32_767
_LONGEST_PAGE_HEADER = 255

# Text that is already quoted is quoted again, so that a reader can always take one quote off.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_CHUNK = 64 * 1024


class DoesNotFit(Exception):
    """A workbook cannot hold the table whole."""


def csv_chunks(names: Sequence[str], rows: Iterable[Sequence[Cell]]) -> Iterator[bytes]:
    buffer = io.StringIO()
    buffer.write("\ufeff")  # Or Excel reads the file in the local code page.
    writer = csv.writer(buffer)
    for row in chain([names], rows):
        writer.writerow(map(_in_csv, row))
        if buffer.tell() >= _CHUNK:
            yield buffer.getvalue().encode()
            buffer.seek(0)
            buffer.truncate()
    yield buffer.getvalue().encode()


def _in_csv(cell: Cell) -> str:
    if cell is None:
        return ""
    if isinstance(cell, str):
        return f"'{cell}" if _FORMULA.match(cell) else cell
    if isinstance(cell, bool):
        return _yes_or_no(cell)
    if isinstance(cell, datetime.date):
        return cell.isoformat()
    return repr(cell).removesuffix(".0")


def _yes_or_no(flag: bool) -> str:
    return "yes" if flag else "no"


def require_room(rows: int) -> None:
    if rows > MOST_ROWS:
        raise DoesNotFit(f"The list has more rows than the {MOST_ROWS:,} that a sheet holds.")


def write_xlsx(
    file: IO[bytes],
    names: Sequence[str],
    rows: Iterable[Sequence[Cell]],
    *,
    title: str,
    marking: str = "",
) -> None:
    """One sheet, with `marking` on each printed page. After DoesNotFit, discard the file."""
    if len(names) > MOST_COLUMNS:
        raise DoesNotFit(f"The list has more columns than the {MOST_COLUMNS:,} that a sheet holds.")
    with tempfile.TemporaryDirectory(prefix="praca-") as scratch:
        options = {"constant_memory": True, "tmpdir": scratch, "use_zip64": True}
        with xlsxwriter.Workbook(file, options) as book:
            sheet = Sheet(book, title, names)
            sheet.mark(marking)
            sheet.fill(rows)


def write_text(sheet: Worksheet, row: int, column: int, text: str, look: Any = None) -> bool:
    """Gives whether all of it fitted.

    Never `write`, which would take a user's text for a formula or a link. Text in <r> tags is
    safe because of the lowest XlsxWriter that we allow: older ones pass it through as XML.
    """
    return bool(sheet.write_string(row, column, text, look) == 0)


class _Exact(float):
    """XlsxWriter formats a number to 16 digits, and some need 17."""

    def __format__(self, specification: str) -> str:
        return repr(self).removesuffix(".0")


class Sheet:
    def __init__(self, book: Workbook, title: str, names: Sequence[str]) -> None:
        self.sheet, self.names = book.add_worksheet(title), names
        self.head = book.add_format({"bold": True, "bottom": 1})
        self.day = book.add_format({"num_format": "yyyy-mm-dd", "align": "left"})
        self.moment = book.add_format({"num_format": "yyyy-mm-dd hh:mm:ss", "align": "left"})
        for place, name in enumerate(names):
            self.sheet.set_column(place, place, min(max(len(name) + 4, 20), 40))
        self.sheet.freeze_panes(1, 0)
        self.sheet.repeat_rows(0)
        self.sheet.set_landscape()

    def mark(self, marking: str) -> None:
        """What the page header has no room for goes on in the footer."""
        parts = [""]
        for character in marking:
            code = character.replace("&", "&&")  # One alone starts a formatting code.
            if len(f"&C{parts[-1]}{code}".encode("utf-16-le")) // 2 > _LONGEST_PAGE_HEADER:
                parts.append("")
            parts[-1] += code
        if len(parts) > 2:
            raise DoesNotFit("The marking is longer than a sheet’s page header and footer hold.")
        # Not `set_header`, which takes the "&G" of "R&&G" for a picture and drops the header.
        for name, text in zip(("header", "footer"), filter(None, parts), strict=False):
            setattr(self.sheet, name, f"&C{text}")
            self.sheet.header_footer_changed = True

    def fill(self, rows: Iterable[Sequence[Cell]]) -> None:
        self._write(0, self.names, self.head)
        row = 0
        for row, cells in enumerate(rows, 1):
            require_room(row)
            self._write(row, cells)
        self.sheet.autofilter(0, 0, row, len(self.names) - 1)

    def _write(self, row: int, cells: Sequence[Cell], look: Any = None) -> None:
        sheet = self.sheet
        for place, cell in enumerate(cells):
            if cell is None or cell == "":
                continue
            if isinstance(cell, str):
                if not write_text(sheet, row, place, cell, look):
                    raise DoesNotFit(
                        f"Row {row + 1:,} ({cells[0]!s:.60}), column “{self.names[place]:.60}”, "
                        f"is longer than the {LONGEST_CELL:,} characters that a cell holds."
                    )
            elif isinstance(cell, bool):
                write_text(sheet, row, place, _yes_or_no(cell))
            elif isinstance(cell, datetime.datetime):
                in_utc = cell.astimezone(datetime.UTC).replace(tzinfo=None)
                sheet.write_datetime(row, place, in_utc, self.moment)
            elif isinstance(cell, datetime.date):
                sheet.write_datetime(row, place, cell, self.day)
            else:
                sheet.write_number(row, place, _Exact(cell))
