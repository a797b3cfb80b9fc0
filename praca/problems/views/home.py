"""The two pages that people start from."""

from django.db.models import Count
from django.http import HttpResponse
from django.shortcuts import render

from praca.problems import queues
from praca.problems.checklist import checklist_for
from praca.problems.choices import OPEN_STATES, ReportState
from praca.problems.models import Problem
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.models import Project
from praca.projects.roles import ADMINS, REPORTERS
from praca.projects.selectors import roles_by_project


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
    context = {
        "queues": queues.queue_heads(user),
        "meeting_queues": queues.meeting_queues(user),
        "actions": queues.actions_owed_by(user),
        "projects": projects,
    }
    return render(request, "home.html", context)


@project_page
def overview(request: ProjectRequest) -> HttpResponse:
    problems = request.project.problems.submitted()
    counts = dict(problems.values_list("state").annotate(count=Count("*")))
    context = {
        "counts": [(state, counts.get(state, 0)) for state in list(ReportState)[1:]],
        "latest": problems.select_related("project", "item").order_by("-sequence")[:8],
        "editable": request.roles & ADMINS,
        "checklist": checklist_for(request.project, request.roles),
    }
    return render(request, "projects/overview.html", context)
