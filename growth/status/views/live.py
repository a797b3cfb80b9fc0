"""The live status, its trends, and the overview of all projects."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.core.cache import caches
from django.core.exceptions import ValidationError
from django.http import Http404, HttpResponse
from django.shortcuts import render
from django.urls import reverse
from django.utils.safestring import SafeString

from growth.status import cache, page_content, selectors
from growth.status.files import live_file
from growth.status.forms import BarForm, ScopeForm
from growth.status.groupings import GROUPINGS
from growth.status.layout import chart_of, document_of
from growth.status.layout.blocks import Chart, Document, Links, Section
from growth.status.layout.summary import campaign_table
from growth.status.models import KeptStatus
from growth.status.restricted import hides_reports_of, screened_status
from growth.status.scope import Scope
from praca.common.idempotency import digest
from praca.common.types import Json
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.models import Project
from praca.projects.roles import ASSURANCE
from praca.web.pages import View, paged


def scoped_page(view: View) -> View:
    """Gives the view the scope that the address names. One that cannot be read is refused."""

    @project_page
    @wraps(view)
    def inner(request: ProjectRequest, **kwargs: Any) -> HttpResponse:
        try:
            return view(request, Scope.named(request.project, request.GET), **kwargs)
        except ValidationError as error:
            return refusal(request, " ".join(error.messages), 400)

    return inner


def refusal(request: ProjectRequest, why: object, status: int) -> HttpResponse:
    back = reverse("status", args=[request.project.key])
    context = {"title": "This cannot be shown", "refusal": why, "back": back}
    return render(request, "web/form.html", context, status=status)


def sections_for(
    request: ProjectRequest, document: Document, wanted: Callable[[str], bool] = lambda name: True
) -> list[Section]:
    return page_content.sections_of(document, wanted, request.GET.get("all"))


def chart_response(chart: Chart | None) -> HttpResponse:
    if chart is None:
        raise Http404("No such chart.")
    return HttpResponse(chart.draw(), "image/svg+xml")


@scoped_page
def status(request: ProjectRequest, scope: Scope, tab: str) -> HttpResponse:
    if hides_reports_of(scope):
        found = screened_status(scope)
        lists = (("What stands in the way", found["blockers"]), ("Cautions", found["cautions"]))
        return render(request, "status/screened.html", {"status": found, "lists": lists})
    mark, whole = selectors.mark_of(request.project), request.GET.get("all")
    kept = cache.get_cached(scope, mark) if selectors.is_large(request.project) else None
    seen = kept.seen_at(mark) if kept else mark
    if request.headers.get("X-Seen") == seen:
        return HttpResponse(status=204)
    context = {"tab": tab, "scope": scope, "seen": seen}
    if kept is None:
        document = document_of(selectors.live_status(scope), live=True)
        context |= page_content.page_of(scope, document, tab, mark, whole)
    else:
        context |= _from_kept(scope, kept, tab, mark, whole)
    if "HX-Request" in request.headers:
        return render(request, "status/live.html", context)
    context |= {
        "scope_form": ScopeForm(project=request.project, initial=scope.names),
        "may_issue": bool(request.roles & ASSURANCE),
    }
    return render(request, "status/status.html", context)


def _from_kept(scope: Scope, kept: KeptStatus, tab: str, mark: str, whole: str | None) -> Json:
    if not kept.mark:
        return {"kept": kept, "behind": True}
    # In one query, so that what is shown is what the mark speaks for.
    kept.refresh_from_db(fields=["mark", "brief", "packed" if whole else "pages"])
    context = {"kept": kept, "behind": kept.mark != mark, "document": kept.brief}
    if whole:
        document = document_of(kept.status, live=True)
        return context | page_content.page_of(scope, document, tab, kept.mark, whole)
    return context | {"drawn": SafeString(kept.pages[tab])}


@scoped_page
def chart(request: ProjectRequest, scope: Scope, name: str) -> HttpResponse:
    """A large project's chart comes from its cached status, and the page says if that is stale."""
    kept = KeptStatus.objects.of(scope).exclude(mark="").only("mark").first()
    if kept is None or not selectors.is_large(request.project):
        return chart_response(chart_of(selectors.status_for_charts(scope), name))
    key = f"status-chart:{digest(kept.pk, kept.mark, name)}"
    if (drawn := caches["charts"].get(key)) is None:
        drawn = chart_response(chart_of(kept.status, name)).content
        caches["charts"].set(key, drawn)
    return HttpResponse(drawn, "image/svg+xml")


@scoped_page
def file(request: ProjectRequest, scope: Scope, kind: str) -> HttpResponse:
    return live_file(scope, kind)


@scoped_page
def trend_reports(request: ProjectRequest, scope: Scope) -> HttpResponse:
    bar = BarForm(request.GET if request.GET.get("by") else {"by": "opened"}).bar()
    label, reports = selectors.read_whole(selectors.listed_behind, scope, bar)
    page = paged(request, [report["number"] for report in reversed(reports)])
    shown = request.project.problems.filter(number__in=page.object_list)
    context = {
        "title": ": ".join(filter(None, (GROUPINGS[bar["by"]].title, label))),
        "bar": bar,
        "scope": scope,
        "page": page,
        "problems": shown.select_related("project", "item").order_by("-sequence"),
    }
    return render(request, "status/trend_reports.html", context)


def overview(request: ProjectRequest) -> HttpResponse:
    projects = list(Project.objects.visible_to(request.user))
    marks = {each: selectors.mark_of(each) for each in projects if selectors.is_large(each)}
    kept = {each: cache.get_cached(Scope(each), mark) for each, mark in marks.items()}
    seen = digest([kept[each].seen_at(mark) for each, mark in marks.items()])[:16]
    if request.headers.get("X-Seen") == seen:
        return HttpResponse(status=204)
    rows = []
    for project in projects:
        if project in kept:
            row = kept[project].brief | {"behind": kept[project].mark != marks[project]}
        else:
            status = selectors.brief_status(Scope(project))
            # A "ready" must stand with the same reservations as on its own page.
            row = page_content.brief_of(
                selectors.live_status(Scope(project)) if status["ready"] else status
            )
        if row.get("campaigns"):
            row["table"] = campaign_table(row, Links(row))
        rows.append(row | selectors.news_of(project) | {"of": project, "kept": kept.get(project)})
    rows.sort(key=lambda row: not row.get("behind") and row["ready"])
    context = {"statuses": rows, "seen": seen, "waits": any(row.get("behind") for row in rows)}
    page = "verdicts" if "HX-Request" in request.headers else "overview"
    return render(request, f"status/{page}.html", context)
