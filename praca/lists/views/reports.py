from django.http import HttpResponse
from django.shortcuts import render
from django.urls import reverse

from praca.lists.filter_form import ALWAYS_BUILT, FilterForm
from praca.lists.filters import GivenFilter
from praca.lists.models import offered_to
from praca.lists.table import ProblemTable
from praca.problems.models import Problem
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.models import Project
from praca.projects.roles import CONTRIBUTORS
from praca.projects.selectors import roles_by_project, visible_ids

_LINKED = ("trace", "reassign", "save_filter", "saved_filters")


def _list(request: ProjectRequest, project: Project | None, assigns_in: set[int]) -> HttpResponse:
    projects = [project.pk] if project else visible_ids(request.user)
    problems = Problem.objects.submitted().filter(project__in=projects)
    found = GivenFilter(request.GET, problems, request=request, always=ALWAYS_BUILT)
    filters = FilterForm(found)
    # A filter that cannot be read must not pass for one that matched everything.
    whole = projects if found.is_valid() and not found.narrows() else None
    table = ProblemTable(found.qs if found.is_valid() else problems.none(), assigns_in, whole)
    table.order_by = request.GET.get(table.Meta.order_by_field, "")
    table.paginate(page=request.GET.get("page"))
    saved = offered_to(request.user, project)
    is_new = filters.query not in ("", *(each.query for each in saved))
    context = {
        "table": table,
        "filters": filters,
        "saved_filters": saved,
        "may_save": found.is_valid() and is_new,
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
