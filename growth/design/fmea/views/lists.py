"""The FMEA as a whole, one item's worksheet, and the critical items."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from growth.design.fmea.observed import Observed
from growth.design.fmea.selectors import modes_for, worksheets
from growth.design.fmea.summary import summary_of
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import ASSURANCE
from praca.web.pages import paged

_PREVIEWED = 10


@project_page
def fmea(request: ProjectRequest) -> HttpResponse:
    observed = Observed(request.project.pk)
    surprises = observed.unforeseen
    context = {
        "summary": observed.index.modes and summary_of(observed),
        "unforeseen": observed.judged(each.report for each in surprises[:_PREVIEWED]),
        "page": paged(request, worksheets(request.project, observed), 200),
    }
    return render(request, "fmea/fmea.html", context)


@project_page
def failures(request: ProjectRequest, which: str) -> HttpResponse:
    item = None
    if key := request.GET.get("item", "").replace("\0", ""):
        item = get_object_or_404(request.project.items, key__iexact=key)
    observed = Observed(request.project.pk, [item.pk] if item else None)
    page = paged(request, observed.ids(which))
    context = {"which": which, "item": item, "page": page, "failures": observed.judged(page)}
    return render(request, "fmea/failures.html", context)


@project_page
def worksheet(request: ProjectRequest, pk: int) -> HttpResponse:
    item = get_object_or_404(request.project.items.select_related("parent"), pk=pk)
    observed = Observed(request.project.pk)
    modes = modes_for(request.user, request.project).filter(item=item)
    page = paged(request, modes.live(), 100)
    surprises = Observed(request.project.pk, [item.pk]).ids("unforeseen")
    context = {
        "item": item,
        "parts": item.children.all(),
        "page": page,
        "modes": observed.count_on(page),
        "retired": observed.count_on(modes.exclude(retired_on=None)),
        "unforeseen": observed.judged(surprises[:_PREVIEWED]),
        "unforeseen_total": len(surprises),
        "without_mode": observed.without_mode().filter(item=item).count(),
    }
    return render(request, "fmea/worksheet.html", context)


@project_page
def critical_items(request: ProjectRequest) -> HttpResponse:
    modes = modes_for(request.user, request.project)
    critical, unrated = modes.critical(), modes.live().filter(criticality="")
    waiting = critical.filter(accepted_on=None)
    only_waiting = request.GET.get("accepted") == "false"
    observed = Observed(request.project.pk)
    failed_since = observed.failed_since()
    only_failed = not only_waiting and request.GET.get("failed_since") == "true"
    shown, query = critical, ""
    if only_waiting:
        shown, query = waiting, "?accepted=false"
    elif only_failed:
        shown, query = critical.filter(pk__in=failed_since), "?failed_since=true"
    page = paged(request, shown)
    context: dict[str, Any] = {
        "page": page,
        "modes": observed.count_on(page),
        "query": query,
        "failed_since": len(failed_since),
        "only_failed": only_failed,
        "total": critical.count(),
        "waiting": waiting.count(),
        "only_waiting": only_waiting,
        "unrated": unrated[:_PREVIEWED],
        "unrated_total": unrated.count(),
        "may_accept": bool(request.roles & ASSURANCE),
    }
    return render(request, "fmea/critical_items.html", context)
