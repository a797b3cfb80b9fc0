"""The scorecard as CSV or a workbook, and the evidence that goes into a project's export."""

import io
from collections.abc import Iterator

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from praca.common.errors import Refused
from praca.exchange import writing
from praca.exports.files import StoredFile, checked_file
from praca.exports.tables import rows_of
from praca.projects.models import Project
from praca.suppliers.scorecard import LABELS, Scorecard

HEADS = ("Supplier", "Code", "From", "To", *LABELS.values())


def scorecard_rows(card: Scorecard) -> list[list[writing.Cell]]:
    named = [(supplier.name, supplier.code, figures) for supplier, figures in card.rows]
    return [
        [name, code, *card.period, *(figures[key] for key in LABELS)]
        for name, code, figures in (*named, ("All suppliers", "", card.total))
    ]


def download(content: bytes, media_type: str, name: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=True, filename=name)
    headers = {"Content-Disposition": disposition, "Cache-Control": "private, no-store"}
    return HttpResponse(content, media_type, headers=headers)


def scorecard_file(project: Project, card: Scorecard, extension: str) -> HttpResponse:
    name = f"{project.key}-supplier-scorecard-{card.period.last}.{extension}"
    rows = scorecard_rows(card)
    if extension == "csv":
        return download(b"".join(writing.csv_chunks(HEADS, rows)), writing.CSV_TYPE, name)
    file = io.BytesIO()
    try:
        writing.write_xlsx(file, HEADS, rows, title="Supplier scorecard", marking=project.marking)
    except writing.DoesNotFit as error:
        raise Refused(f"{error} Export it as CSV.") from error
    return download(file.getvalue(), writing.XLSX_TYPE, name)


def exported_evidence(project: Project) -> Iterator[StoredFile]:
    for row in rows_of("suppliers.answerfile", project).select_related("request").iterator():
        yield from checked_file(row, f"supplier-requests/{row.request}", str(row.request))
