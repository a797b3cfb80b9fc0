"""A status as an Excel workbook: a sheet for each kind of table, with every row."""

import datetime
import io
from collections.abc import Iterator, Sequence
from functools import cache

import xlsxwriter
from xlsxwriter import Workbook
from xlsxwriter.worksheet import Worksheet

from growth.status.layout.blocks import Cell, Document, TableBlock, TableColumn
from praca.exchange.writing import XLSX_TYPE, write_text

CONTENT_TYPE = XLSX_TYPE
_LONGEST_CELL = 32_000  # Excel's limit is 32,767.
_TOP_ROWS = 4


def workbook_of(document: Document) -> bytes:
    output = io.BytesIO()
    with xlsxwriter.Workbook(output, {"in_memory": True}) as book:
        book.set_properties({"title": "Status report", "subject": document.edition})
        writer = _Writer(book, document)
        for table in _sheets(document):
            writer.add(table)
    return output.getvalue()


def _sheets(document: Document) -> Iterator[TableBlock]:
    lines = [
        ("Verdict", document.verdict),
        *(("Because", reason) for reason in document.reasons),
        ("Note", document.advice),
        *((section.title, section.lead) for section in document.sections if section.lead),
    ]
    merged: dict[str, TableBlock] = {}
    for section in document.sections:
        for table in (block for block in section.blocks if isinstance(block, TableBlock)):
            columns, rows = list(table.columns), table.whole.shown
            if table.note and rows:
                lines.append((f"{table.name} {section.campaign}".strip(), table.note))
            if section.campaign:
                columns.insert(0, TableColumn("Campaign", 1.3, "key"))
                rows = [[Cell(section.campaign), *row] for row in rows]
            earlier = merged[table.name].rows if table.name in merged else []
            merged[table.name] = TableBlock(table.name, table.title, columns, [*earlier, *rows])
    summary = [[Cell(label), Cell(text)] for label, text in lines]
    yield TableBlock("Summary", "", (TableColumn("What", 3), TableColumn("Says", 9)), summary)
    yield from (table for table in merged.values() if table.rows)


class _Writer:
    def __init__(self, book: Workbook, document: Document) -> None:
        self.book, self.document = book, document
        self.style = cache(lambda **look: book.add_format({"valign": "top", **look}))

    def add(self, table: TableBlock) -> None:
        sheet, document = self.book.add_worksheet(table.name), self.document
        last, bold = len(table.columns) - 1, self.style(bold=True, text_wrap=True)
        widths = [max(14, 12 * column.width) for column in table.columns]
        tops = document.marking, f"{document.title}: {document.edition}", document.about
        for row, text in enumerate(tops):
            sheet.merge_range(row, 0, row, last, "", bold)
            sheet.write_string(row, 0, text, bold)
            sheet.set_row(row, 15 * (1 + int(1.3 * len(text) / sum(widths))))
        for place, column in enumerate(table.columns):
            align = "right" if column.kind in ("number", "bar") else "left"
            head = self.style(bold=True, bottom=1, text_wrap=True, align=align)
            sheet.write_string(_TOP_ROWS - 1, place, column.label, head)
            sheet.set_column(place, place, widths[place])
        for row, cells in enumerate(table.rows, _TOP_ROWS):
            self._write(sheet, row, cells, table.columns)
        sheet.autofilter(_TOP_ROWS - 1, 0, _TOP_ROWS - 1 + len(table.rows), last)
        sheet.freeze_panes(_TOP_ROWS, 0)
        sheet.repeat_rows(0, _TOP_ROWS - 1)  # So the marking prints on every page.
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)
        sheet.set_footer("&L&A&RPage &P of &N")

    def _write(
        self, sheet: Worksheet, row: int, cells: Sequence[Cell], columns: Sequence[TableColumn]
    ) -> None:
        for place, (cell, column) in enumerate(zip(cells, columns, strict=True)):
            if isinstance(cell.value, datetime.date) and cell.text == cell.value.isoformat():
                look = self.style(num_format="yyyy-mm-dd", align="left")
                sheet.write_datetime(row, place, cell.value, look)
            elif isinstance(cell.value, int | float):
                look = self.style(num_format=_number_format(cell.text, cell.value))
                sheet.write_number(row, place, cell.value, look)
            else:
                text = cell.text[:_LONGEST_CELL]
                if len(cell.text) > _LONGEST_CELL:
                    text += "… (cut)"
                align = "right" if column.kind in ("number", "bar") else "left"
                write_text(sheet, row, place, text, self.style(text_wrap=True, align=align))


def _number_format(text: str, value: float) -> str:
    if not text.endswith("%"):
        return "0.0E+00" if "e" in text else "General"
    places = len(text.partition(".")[2][:-1])
    if f"{value:.{places}%}" != text:
        # The page refused to round this up to its goal, or to 100%. Excel would.
        places = 13
    return f"0.{'0' * places}%" if places else "0%"
