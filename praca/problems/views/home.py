"""The two pages that people start from."""

from operator import attrgetter
from typing import Any

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import render

from praca.common.concealing import shown
from praca.inbox.rows import described, inbox_of
from praca.problems.checklist import checklist_for
from praca.problems.choices import OPEN_STATES, ReportState
from praca.problems.models import Problem
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.models import Project
from praca.projects.roles import ADMINS, REPORTERS
from praca.projects.selectors import roles_by_project
from praca.web.pages import paged

# The parts of the inbox that can be shown alone, by the attribute of their rows.
_PARTS = {
    "overdue": "Overdue",
    "red_flag": "Red flag",
    "holds_up_others": "Holding up others",
    "signable": "To sign",
}


def home(request: ProjectRequest) -> HttpResponse:
    user, roles = request.user, roles_by_project(request.user)
    visible = list(Project.objects.visible_to(user))
    # Counting rows, not ids, lets an index answer alone.
    problems = Problem.objects.filter(project__in=visible, state__in=OPEN_STATES)
    counts = dict(problems.values_list("project").annotate(count=Count("*")))
    projects = [
        (project, counts.get(project.pk, 0), user.is_admin or roles[project.pk] & REPORTERS)
        for project in visible
    ]
    return render(request, "home.html", _inbox(request) | {"projects": projects})


def _inbox(request: ProjectRequest) -> dict[str, Any]:
    rows = inbox_of(request.user)
    parts = {"": rows} | {name: list(filter(attrgetter(name), rows)) for name in _PARTS}
    part = request.GET.get("show", "")
    part = part if parts.get(part) else ""
    page = paged(request, parts[part])
    labels = {"": "All"} | _PARTS
    return {
        "page": page,
        "rows": described(page),
        "waiting": len(rows),
        "to_sign": len(parts["signable"]),
        "views": [(name, labels[name], len(own)) for name, own in parts.items() if own],
        "shown": part,
    }


@project_page
def overview(request: ProjectRequest) -> HttpResponse:
    problems = request.project.problems.submitted()
    counts = dict(problems.values_list("state").annotate(count=Count("*")))
    context = {
        "counts": [(state, counts.get(state, 0)) for state in list(ReportState)[1:]],
        "latest": shown(problems).select_related("project", "item").order_by("-sequence")[:8],
        "editable": request.roles & ADMINS,
        "checklist": checklist_for(request.project, request.roles),
    }
    return render(request, "projects/overview.html", context)
