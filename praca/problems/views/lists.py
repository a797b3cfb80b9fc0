from typing import Any

import django_tables2 as tables
from django import forms
from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import render
from django.utils.html import format_html
from django_tables2.data import TableQuerysetData

from praca.problems import selectors
from praca.problems.choices import OPEN_STATES, State
from praca.problems.filters import ProblemFilter
from praca.problems.models import Problem
from praca.projects.models import Project
from praca.projects.roles import ADMINS, CONTRIBUTORS
from praca.projects.selectors import roles_by_project
from praca.web.forms import SEARCH_FROM
from praca.web.pages import Visit, paged, project_page

_IF_ROOM = {"td": {"class": "optional"}}


class _Sorted(TableQuerysetData):
    def order_by(self, aliases: Any) -> None:
        """The filter has sorted the rows, as it does for the API."""


class ProblemTable(tables.Table):
    number = tables.Column(linkify=True)
    title = tables.Column(attrs={"td": {"class": "wide"}})
    item = tables.Column(
        accessor="item__name", verbose_name="Item", attrs={"td": {"class": "wraps"}}
    )
    state = tables.Column()
    kind = tables.Column(verbose_name="Kind", attrs=_IF_ROOM)
    date_identified = tables.DateColumn("Y-m-d", short=False, verbose_name="Identified")
    closed_on = tables.DateColumn("Y-m-d", short=False, verbose_name="Closed", attrs=_IF_ROOM)

    class Meta:
        order_by_field = "ordering"

    def render_state(self, record: Problem, value: str) -> str:
        return format_html('<span class="tag {}">{}</span>', record.state, value)


def _list(request: Visit, problems: Any) -> HttpResponse:
    found = ProblemFilter(request.GET, problems.select_related("project", "item"), request=request)
    if found.project:
        items = [("", "Any"), *((item.key, item.name) for item in found.project.items.all())]
        found.form.fields["item"].widget = forms.Select({"data-search-from": SEARCH_FROM}, items)
    else:
        del found.form.fields["item"]
    # A filter that cannot be read must not pass for one that matched everything.
    table = ProblemTable(_Sorted(found.qs if found.is_valid() else found.qs.none()), order_by=())
    table.order_by = request.GET.get("ordering", "")
    table.paginate(per_page=50, page=paged(request, range(len(table.rows))).number)
    more = [field for field in found.form if field.name not in ("q", "state", "item", "ordering")]
    context = {
        "table": table,
        "filters": found.form,
        "more_filters": more,
        "more_open": any(field.value() for field in more),
    }
    return render(request, "problems/list.html", context)


def all_reports(request: Visit) -> HttpResponse:
    return _list(request, Problem.objects.visible_to(request.user).submitted())


@project_page
def reports(request: Visit) -> HttpResponse:
    problems = Problem.objects.visible_to(request.user).submitted()
    return _list(request, problems.filter(project=request.project))


def home(request: Visit) -> HttpResponse:
    user, roles = request.user, roles_by_project(request.user)
    problems = Problem.objects.visible_to(user).filter(state__in=OPEN_STATES)
    counts = dict(problems.values_list("project").annotate(Count("pk")))
    projects = [
        (project, counts.get(project.pk, 0), user.is_admin or roles[project.pk] & CONTRIBUTORS)
        for project in Project.objects.visible_to(user)
    ]
    context = {
        "queues": selectors.waiting_for(user),
        "actions": selectors.actions_owed_by(user),
        "projects": projects,
    }
    return render(request, "home.html", context)


@project_page
def overview(request: Visit) -> HttpResponse:
    problems = Problem.objects.visible_to(request.user).submitted().filter(project=request.project)
    counts = dict(problems.values_list("state").annotate(Count("pk")))
    context = {
        "counts": [(state, counts.get(state, 0)) for state in list(State)[1:]],
        "latest": problems.select_related("project", "item").order_by("-sequence")[:8],
        "editable": request.roles & ADMINS,
    }
    return render(request, "projects/overview.html", context)
