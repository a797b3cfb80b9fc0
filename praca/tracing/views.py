from typing import Any

from django.core.paginator import Page, Paginator
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from praca.journal.models import Entry
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import TREE_EDITORS
from praca.tracing import units
from praca.tracing.forms import TraceForm
from praca.tracing.near_matches import near_matches
from praca.tracing.scope import Scope
from praca.tracing.trace import By, Trace

ROWS_A_SECTION = 25


def section_pages(request: ProjectRequest, sections: dict[str, Any]) -> dict[str, Page[Any]]:
    """Each section turns its own pages."""
    return {
        name: Paginator(rows, ROWS_A_SECTION).get_page(request.GET.get(f"{name}_page"))
        for name, rows in sections.items()
    }


def trace(request: ProjectRequest) -> HttpResponse:
    scope = Scope(request.user, getattr(request, "project", None))
    asked = "by" in request.GET or "value" in request.GET
    form = TraceForm(request.GET if asked else None)
    context: dict[str, Any] = {"form": form}
    if form.is_valid():
        by, value = By(form.cleaned_data["by"]), form.cleaned_data["value"]
        found = Trace(scope, by, value).by_type
        context |= {"by": by, "value": value}
        if any(found.values()):
            context["pages"] = section_pages(request, found)
        else:
            context["near"] = near_matches(scope, by, value)
    return render(request, "tracing/trace.html", context)


@project_page
def unit(request: ProjectRequest, pk: int) -> HttpResponse:
    scope = Scope(request.user, request.project)
    unit = get_object_or_404(scope.units, pk=pk)
    sections = {"history": Entry.objects.about(unit)}
    context = {
        "unit": unit,
        "pages": section_pages(request, sections | units.records_of(scope, unit)),
        "editable": request.roles & TREE_EDITORS,
    }
    return render(request, "tracing/unit.html", context)
