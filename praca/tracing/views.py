from typing import Any

from django.core.paginator import Page, Paginator
from django.db.models import F, Sum
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from praca.common.concealing import shown
from praca.hardware.as_built import holders_of
from praca.hardware.selectors import of_lots
from praca.hardware.services import BUILDERS
from praca.journal.models import Entry
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import TREE_EDITORS
from praca.tracing import units
from praca.tracing.findings import Findings, Way
from praca.tracing.forms import TraceForm
from praca.tracing.near_matches import near_matches
from praca.tracing.scope import Scope
from praca.tracing.trace import By, Trace
from praca.tracing.upwards import Outermost, Upwards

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
        traced = Trace(scope, by, value)
        found = traced.by_type | {"lot": traced.lots, "outermost": traced.outermost}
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
    sections = {"history": shown(Entry.objects.about(unit))}
    context = {
        "unit": unit,
        "pages": section_pages(request, sections | units.records_of(scope, unit)),
        "above": holders_of(unit, timezone.localdate()),
        "lot": unit.lot and unit.item.lots.filter(code__iexact=unit.lot).first(),
        "editable": request.roles & TREE_EDITORS,
    }
    return render(request, "tracing/unit.html", context)


@project_page
def lot(request: ProjectRequest, pk: int) -> HttpResponse:
    scope = Scope(request.user, request.project)
    lot = get_object_or_404(scope.lots, pk=pk)
    of_lot = Way("own", scope.units.filter(of_lots(scope.lots.filter(pk=pk))), "pk", "")
    own = Findings(scope.units, [of_lot])
    traced, places = Trace(scope, By.LOT, lot.code, literal=True), lot.installations.with_related()
    sections = {
        "outermost": Outermost(scope.units, Upwards(own.ids, [pk])),
        "places": places.order_by("void", F("removed_on").desc(nulls_first=True), "-date", "-id"),
        "unit": own.rows.select_related("project").order_by("serial"),
        "report": traced.reports,
        "discrepancy": traced.discrepancies,
        "waiver": traced.waivers,
        "history": shown(Entry.objects.about(lot)),
    }
    in_place = lot.installations.standing().filter(removed_on=None)
    context = {
        "lot": lot,
        "installed": in_place.aggregate(total=Sum("quantity"))["total"],
        "pages": section_pages(request, sections),
        "may_build": request.roles & BUILDERS,
    }
    return render(request, "tracing/lot.html", context)
