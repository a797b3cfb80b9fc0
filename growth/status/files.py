"""Downloading a status as a file, from pages and in the API."""

from django.http import HttpResponse
from django.utils.http import content_disposition_header

from growth.status import workbook
from growth.status.layout import document_of
from growth.status.models import Snapshot
from growth.status.models.issued import Damaged
from growth.status.pdf import pdf_of
from growth.status.scope import Scope
from growth.status.selectors import is_very_large, live_status
from praca.common.capacity import heavy_work
from praca.common.errors import Refused
from praca.common.subprocesses import in_subprocess
from praca.common.types import Json
from praca.printing import pdf

# By the last part of the address.
FILES = {"pdf": "report.pdf", "xlsx": "report.xlsx", "inputs": "inputs.json"}
MOST_CAMPAIGNS_IN_PROCESS = 20  # Up to here, starting a subprocess takes longer than the charts.


def live_file(scope: Scope, kind: str) -> HttpResponse:
    status = live_status(scope)
    with heavy_work():
        if len(status["campaigns"]) > MOST_CAMPAIGNS_IN_PROCESS or is_very_large(scope.project):
            content = in_subprocess(_content, status, kind, django=True)
        else:
            content = _content(status, kind)
    return _response(content, f"{scope.project.key}-status-{status['date']}.{kind}")


def _content(status: Json, kind: str) -> bytes:
    return (pdf_of if kind == "pdf" else workbook.workbook_of)(document_of(status))


def stored_file(snapshot: Snapshot, kind: str) -> HttpResponse:
    if kind != "inputs" and not snapshot.done:
        why = "could not be rendered" if snapshot.failed else "is still being rendered"
        raise Refused(f"{snapshot} {why}.")
    try:
        return _response(snapshot.read(FILES[kind]), snapshot.file_name(FILES[kind]))
    except Damaged as damage:
        raise Refused(f"{damage} An administrator can restore it from a backup.") from damage


def _response(content: bytes, name: str) -> HttpResponse:
    if name.endswith(".pdf"):
        return pdf.response(content, name)
    headers = {
        "Content-Disposition": content_disposition_header(as_attachment=True, filename=name),
        "Cache-Control": "private, no-store",
    }
    kind = "application/json" if name.endswith(".json") else workbook.CONTENT_TYPE
    return HttpResponse(content, kind, headers=headers)
