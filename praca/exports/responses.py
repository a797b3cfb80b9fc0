"""Giving an export out as a download, on pages and in the API."""

import tempfile
from collections.abc import Iterator
from contextlib import ExitStack, closing, nullcontext
from typing import IO

from django.http import FileResponse, StreamingHttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header

from praca.accounts.models import User
from praca.common.capacity import large_export
from praca.common.database import consistent_reads
from praca.common.errors import Refused
from praca.exchange import writing
from praca.exports.archive import Archive
from praca.exports.listing import Selection
from praca.journal.models import Chain
from praca.projects.models import Project

EXTENSION = "(?P<extension>csv|xlsx)"
ZIP_TYPE = "application/zip"
LARGE = 5000  # Rows of a list, or entries of a project's journal.


def list_file(selection: Selection, extension: str) -> StreamingHttpResponse:
    where = [selection.project.key] if selection.project else []
    headers = _headers([*where, *selection.address.values(), selection.listing.name], extension)
    large = selection.read().count() > LARGE
    if extension == "csv":
        chunks = _in_turn(_csv(selection)) if large else _csv(selection)
        return StreamingHttpResponse(chunks, writing.CSV_TYPE, headers=headers)
    with large_export() if large else nullcontext():
        return FileResponse(_xlsx(selection), content_type=writing.XLSX_TYPE, headers=headers)


def project_file(user: User, project: Project) -> StreamingHttpResponse:
    chunks = Archive(user, project).chunks()
    if Chain.objects.filter(pk=project.pk, length__gt=LARGE).exists():
        chunks = _in_turn(chunks)
    return StreamingHttpResponse(chunks, ZIP_TYPE, headers=_headers([project.key], "zip"))


def _in_turn(chunks: Iterator[bytes]) -> Iterator[bytes]:
    """Takes a place now, while it can be refused, and keeps it until the response is closed."""

    def holding() -> Iterator[bytes]:
        with large_export():
            yield b""
            yield from chunks

    next(held := holding())
    return held


def _headers(words: list[str], extension: str) -> dict[str, str | None]:
    name = f"{'-'.join(words)}-{timezone.localdate()}.{extension}"
    return {
        "Content-Disposition": content_disposition_header(as_attachment=True, filename=name),
        "Cache-Control": "private, no-store",
    }


def _csv(selection: Selection) -> Iterator[bytes]:
    """The read starts once the middleware is done, and ends when the response is closed."""
    with consistent_reads():
        table = selection.read()
        yield from writing.csv_chunks(table.names, table.cells())


def _xlsx(selection: Selection) -> IO[bytes]:
    """Written whole before any is sent, since its last row may be the one that does not fit."""
    with ExitStack() as on_failure, consistent_reads():
        file = on_failure.enter_context(tempfile.TemporaryFile())
        table, title = selection.read(), selection.listing.title
        try:
            writing.require_room(count := table.count())
            if (most := selection.listing.most_in_workbook) and count > most:
                raise writing.DoesNotFit(
                    f"This workbook takes at most {most:,} entries, and the list has {count:,}."
                )
            # A cursor left open by a refusal would keep SQLite's connection in the past.
            with closing(table.cells()) as rows:
                writing.write_xlsx(file, table.names, rows, title=title, marking=table.marking)
        except writing.DoesNotFit as error:
            advice = "Export it as CSV, which has no such limit, or narrow the list."
            raise Refused(f"{error} {advice}") from error
        file.seek(0)
        on_failure.pop_all()
        return file
