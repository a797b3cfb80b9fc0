from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from praca.hardware import as_built
from praca.hardware.forms import AsBuiltForm
from praca.hardware.services import BUILDERS
from praca.hardware.structure import Contents, parts_in
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.pages import paged

ROWS_A_PAGE = 100


@project_page
def as_built_page(request: ProjectRequest, pk: int) -> HttpResponse:
    unit = get_object_or_404(request.project.units.select_related("item"), pk=pk)
    form = AsBuiltForm(request.GET)
    context: dict[str, Any] = {"unit": unit, "form": form}
    if not form.is_valid():
        return render(request, "hardware/as_built.html", context, status=400)
    as_of, words = form.cleaned_data["as_of"], form.cleaned_data["q"]
    day = as_of or timezone.localdate()
    contents = Contents(unit, day) if words else None
    parts = parts_in([unit.pk], day) if contents is None else as_built.search(contents, words)
    page = paged(request, parts, ROWS_A_PAGE)
    context |= {
        "as_of": as_of,
        "words": words,
        "page": page,
        "rows": as_built.rows_of(list(page), day, contents),
        "may_build": request.roles & BUILDERS,
    }
    depth = request.headers.get("X-Depth", "")
    if depth.isdecimal() and len(depth) < 7:
        # The rows to put below one that is being unfolded, at that depth.
        context |= {"depth": int(depth) + 1, "more": len(parts) - page.end_index()}
        return render(request, "hardware/as_built_rows.html", context)
    past = unit.installed_parts.exclude(removed_on=None, void=False).with_related()
    context |= {
        "depth": 0,
        "above": as_built.holders_of(unit, day),
        "past": paged(request, past.order_by("void", "-removed_on", "-id"), 25, "past_page"),
    }
    return render(request, "hardware/as_built.html", context)
