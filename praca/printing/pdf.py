"""Renders a Typst template, with its data and images, as PDF/A. It knows nothing of reports."""

import json
import shutil
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from django.http import HttpResponse
from django.utils import timezone
from django.utils.http import content_disposition_header

from praca.common.subprocesses import in_subprocess
from praca.printing import glyphs
from praca.printing.typesetting import typeset

TEMPLATES = Path(__file__).parent / "typst"


def render(template: Path, data: dict[str, Any], images: Mapping[str, bytes] = {}) -> bytes:
    """The template gets `data` and the page's parts by importing "form.typ".

    It finds each image under its name, which must be the caller's own and not a user's. Text
    travels only as JSON, so none of it is ever read as markup.
    """
    now, escaped = timezone.localtime(), list[bool]()
    document = {
        "data": _printable(data, escaped),
        "escaped": any(escaped),
        "printed": f"{now:%Y-%m-%d %H:%M %Z}",
    }
    with tempfile.TemporaryDirectory(prefix="praca-pdf-") as folder:
        root = Path(folder)
        shutil.copyfile(TEMPLATES / "form.typ", root / "form.typ")
        shutil.copyfile(template, root / "main.typ")
        (root / "document.json").write_text(json.dumps(document))
        for name, content in images.items():
            (root / name).write_bytes(content)
        return in_subprocess(typeset, root, glyphs.font_folder(), int(now.timestamp()))


def sections(blocks: Mapping[str, list[Any]]) -> list[dict[str, Any]]:
    """For report.typ, from blocks by title. An empty section is left out."""
    return [{"title": title, "blocks": found} for title, found in blocks.items() if found]


def response(pdf: bytes, name: str) -> HttpResponse:
    disposition = content_disposition_header(as_attachment=False, filename=name)
    headers = {
        "Content-Disposition": disposition,
        "Cache-Control": "private, no-store",
        # The site's own policy forbids plug-ins, and some browsers count their PDF viewer as one.
        "Content-Security-Policy": "frame-ancestors 'none'",
    }
    return HttpResponse(pdf, "application/pdf", headers=headers)


def _printable(value: Any, escaped: list[bool]) -> Any:
    if isinstance(value, str):
        text, changed = glyphs.printable(value)
        escaped.append(changed)
        return text
    if isinstance(value, dict):
        return {name: _printable(part, escaped) for name, part in value.items()}
    if isinstance(value, list | tuple):
        return [_printable(part, escaped) for part in value]
    return value
