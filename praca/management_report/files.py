"""The report as a PDF/A and as a workbook."""

import io
from collections.abc import Iterator

import xlsxwriter
from django.http import HttpResponse

from praca.accounts.models import User
from praca.common.errors import Refused
from praca.exchange import writing
from praca.management_report import chart
from praca.management_report.figures import MonthlyReport
from praca.management_report.tables import BASIS, Table, period_in_words, tables
from praca.printing import blocks, pdf
from praca.suppliers.files import download

EXTENSIONS = ("pdf", "xlsx")


def report_file(user: User, report: MonthlyReport, extension: str) -> HttpResponse:
    name = f"{report.project.key}-management-report-{report.month:%Y-%m}.{extension}"
    if extension == "pdf":
        return pdf.response(_pdf(report, tables(user, report)), name)
    return download(_workbook(report, tables(user, report)), writing.XLSX_TYPE, name)


def _pdf(report: MonthlyReport, found: list[Table]) -> bytes:
    sections = {each.title: list(_blocks(report, each)) for each in found}
    data = {
        "noun": "Management report",
        "number": f"{report.project.key} {report.month:%Y-%m}",
        "title": period_in_words(report),
        "edition": "Management report",
        "marking": report.project.marking,
        "marks": [],
        "project": f"Project: {report.project.name}",
        "summary": [("Basis", BASIS)],
        "sections": pdf.sections(sections),
    }
    return pdf.render(pdf.TEMPLATES / "report.typ", data)


def _blocks(report: MonthlyReport, table: Table) -> Iterator[blocks.Block]:
    if table.charted:
        yield blocks.drawing(chart.trend_chart(report, chart.IN_PRINT), chart.ALT)
    rest = len(table.heads) - 1
    widths = [1, 4, 1] if table.of_words else [1 if table.charted else 2.5, *[1] * rest]
    # Not by `blocks.table`, whose heads are keys: a class may have the name of another column.
    yield blocks.table({}, table.shown) | {"heads": table.heads, "widths": widths}
    if table.note:
        yield blocks.note(table.note)


def _workbook(report: MonthlyReport, found: list[Table]) -> bytes:
    about: list[list[writing.Cell]] = [
        ["Project", report.project.name],
        ["Month", period_in_words(report)],
        ["Basis", BASIS],
    ]
    about += [[each.title, each.note] for each in found if each.note]
    file = io.BytesIO()
    try:
        with xlsxwriter.Workbook(file, {"in_memory": True}) as book:
            for table in (*found, Table("About", ["About", "This report"], about)):
                sheet = writing.Sheet(book, table.title, table.heads)
                sheet.mark(report.project.marking)
                sheet.fill(table.rows)
    except writing.DoesNotFit as error:
        raise Refused(str(error)) from error
    return file.getvalue()
