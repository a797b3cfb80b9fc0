"""Printable labels. Each QR code holds the address of its unit's or lot's page."""

from itertools import groupby
from typing import Any

import qrcode  # type: ignore[import-untyped]
from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from praca.hardware.filters import LotFilter
from praca.hardware.structure import Contents, among
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.pages import paged

LABELS_A_PAGE = 100  # As the lists have, so that a page of one gives the same page of the other.


def qr_drawing(text: str) -> dict[str, Any]:
    """The `size` of the code with its quiet border, and an SVG `path` of its dark squares."""
    # Any mask can be read, and trying all eight takes most of the time.
    code = qrcode.QRCode(border=4, mask_pattern=2)
    code.add_data(text)
    matrix, strokes = code.get_matrix(), []
    for y, row in enumerate(matrix):
        x = 0
        for dark, squares in groupby(row):
            length = len(list(squares))
            if dark:
                strokes.append(f"M{x} {y}.5h{length}")
            x += length
    return {"size": len(matrix), "path": "".join(strokes)}


def _sheet(request: ProjectRequest, records: Any, title: str) -> HttpResponse:
    site = (settings.SITE_URL or request.build_absolute_uri("/")).rstrip("/")
    page = paged(request, records, LABELS_A_PAGE)
    labels = [(each, qr_drawing(site + each.get_absolute_url())) for each in page]
    context = {"title": title, "page": page, "labels": labels, "site": site}
    return render(request, "hardware/labels.html", context)


@project_page
def unit_labels(request: ProjectRequest, pk: int | None = None) -> HttpResponse:
    """With `?parts`, one unit's comes with those of all the units in it."""
    units = request.project.units.select_related("item")
    if pk is None:
        return _sheet(request, units, "Labels of units")
    unit = get_object_or_404(units, pk=pk)
    if "parts" not in request.GET:
        return _sheet(request, [unit], f"Label of {unit}")
    inside = units.filter(among("pk", Contents(unit).unit_ids))
    return _sheet(request, inside, f"Labels of {unit} and its parts")


@project_page
def lot_labels(request: ProjectRequest, pk: int | None = None) -> HttpResponse:
    lots = request.project.lots.select_related("item")
    if pk is None:
        return _sheet(request, LotFilter(request.GET, lots).qs, "Labels of lots")
    lot = get_object_or_404(lots, pk=pk)
    return _sheet(request, [lot], f"Label of lot {lot}")
