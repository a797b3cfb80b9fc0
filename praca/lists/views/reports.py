from urllib.parse import urlencode

from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from praca.lists.board import lanes_of
from praca.lists.filter_form import ALWAYS_BUILT, FilterForm
from praca.lists.filters import GivenFilter
from praca.lists.layout import Layout
from praca.lists.menus import Menus
from praca.lists.models import offered_to, remembered_columns
from praca.lists.table import ProblemTable
from praca.problems.models import Problem
from praca.problems.restricted import without_restricted
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.models import Project
from praca.projects.roles import CONTRIBUTORS
from praca.projects.selectors import roles_by_project, visible_ids

_LINKED = ("trace", "reassign", "save_filter", "saved_filters", "choose_columns")


def _list(request: ProjectRequest, project: Project | None, assigns_in: set[int]) -> HttpResponse:
    projects = [project.pk] if project else visible_ids(request.user)
    every = Problem.objects.submitted().filter(project__in=projects)
    problems = without_restricted(every, request.user)
    found = GivenFilter(request.GET, problems, request=request, always=ALWAYS_BUILT)
    layout = Layout(request.GET, project, remembered_columns(request.user, project), found.extras)
    filters = FilterForm(found, layout.given)
    # A filter that cannot be read must not pass for one that matched everything.
    whole = projects if found.is_valid() and not found.narrows() and problems is every else None
    listed = found.qs if found.is_valid() else problems.none()
    table = ProblemTable(listed, assigns_in, whole, layout.columns, layout.grouping)
    lanes = []
    if layout.is_board:
        state = found.given.get("state", "")
        lanes = list(lanes_of(listed, table, state, project.pk if project else None))
        count = sum(lane.total for lane in lanes)
    else:
        table.order_by = request.GET.get(table.Meta.order_by_field, "")
        table.paginate(page=request.GET.get("page"))
        count = table.paginator.count
    saved = offered_to(request.user, project)
    is_new = filters.query not in ("", *(each.query for each in saved))
    context = {
        "table": table,
        "lanes": lanes,
        "count": count,
        "filters": filters,
        "layout": layout,
        "menus": Menus(layout, found.given),
        "saved_filters": saved,
        "to_save": found.is_valid() and is_new and urlencode(found.given | layout.in_full),
        "urls": {name: reverse(name, args=[project.key] if project else []) for name in _LINKED},
    }
    return render(request, "problems/list.html", context)


def all_reports(request: ProjectRequest) -> HttpResponse:
    user = request.user
    if user.is_admin:
        return _list(request, None, set(Project.objects.values_list("pk", flat=True)))
    held = roles_by_project(user)
    return _list(request, None, {pk for pk, roles in held.items() if roles & CONTRIBUTORS})


@project_page
def reports(request: ProjectRequest) -> HttpResponse:
    project = request.project
    return _list(request, project, {project.pk} if request.roles & CONTRIBUTORS else set())
