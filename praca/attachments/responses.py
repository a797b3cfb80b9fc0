"""Giving files out, on pages and in the API, so that no browser runs one."""

import hashlib
from typing import Any

from django.http import FileResponse, HttpRequest, HttpResponse
from django.utils.cache import get_conditional_response

from praca.attachments import photos, storage
from praca.problems.models import AttachedFile

_INERT = {
    # A browser lays out a lone picture with inline styles of its own.
    "Content-Security-Policy": "sandbox; default-src 'none'; style-src 'unsafe-inline'",
    "Cross-Origin-Resource-Policy": "same-origin",
    "X-Content-Type-Options": "nosniff",
}


def download(attachment: AttachedFile) -> FileResponse:
    return FileResponse(
        storage.open_intact(attachment),
        as_attachment=True,
        filename=attachment.name,
        content_type=photos.ANY_FILE,
        headers=_INERT | {"Cache-Control": "private, no-store"},
    )


def picture(request: HttpRequest, attachment: AttachedFile, side: int) -> Any:
    jpeg = photos.scaled(attachment, side)
    # A browser may keep it, but must ask each time: the visitor may have left the project.
    etag = f'"{hashlib.sha256(jpeg).hexdigest()}"'
    headers = _INERT | {"Cache-Control": "private, no-cache", "ETag": etag}
    response = HttpResponse(jpeg, "image/jpeg", headers=headers)
    return get_conditional_response(request, etag, response=response)
