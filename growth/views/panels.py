"""Figures shown on other pages. Each panel asks for itself again, and is swapped if it moved."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from growth import selectors
from praca.accounts.models import User
from praca.problems.models import Problem
from praca.problems.selectors import problem_for
from praca.projects.models import Project
from praca.web.pages import Visit, project_page


def campaign_list(user: User, project: Project) -> dict[str, Any]:
    campaigns = list(selectors.campaigns_for(user).filter(project=project))
    return {
        "project": project,
        "campaigns": [(campaign, selectors.figures(campaign)) for campaign in campaigns],
        "seen": selectors.freshness(campaigns),
    }


def report_cost(user: User, problem: Problem) -> dict[str, Any]:
    costs = selectors.costs_of(user, problem)
    return {
        "problem": problem,
        "costs": costs,
        "runs": problem.runs.select_related("project", "campaign"),
        "seen": selectors.freshness(cost["campaign"] for cost in costs),
    }


def _panel(request: Visit, template: str, context: dict[str, Any]) -> HttpResponse:
    if request.headers.get("X-Seen") == context["seen"]:
        return HttpResponse(status=204)
    return render(request, template, context)


@project_page
def campaign_list_panel(request: Visit) -> HttpResponse:
    return _panel(
        request, "growth/campaign_list.html", campaign_list(request.user, request.project)
    )


@project_page
def report_cost_panel(request: Visit, number: str) -> HttpResponse:
    problem = problem_for(request.user, request.project, number)
    return _panel(request, "growth/report_cost.html", report_cost(request.user, problem))
