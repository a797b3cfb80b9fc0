"""Figures shown on other pages. Each panel asks for itself again, and is swapped if it moved."""

from collections import defaultdict
from collections.abc import Iterable
from operator import attrgetter
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from growth import selectors
from growth.ledger.run_reports import disagreements_of_report, disagreements_of_run
from growth.models import Campaign, Run
from growth.services.placing import campaigns_counting
from praca.accounts.models import User
from praca.common.orm.related import children, read_related
from praca.problems.models import Problem
from praca.problems.permissions import ReportPermissions
from praca.problems.workflow import STEPS
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.models import Project
from praca.projects.outline import Outline


def campaign_list(user: User, project: Project) -> dict[str, Any]:
    campaigns = sorted(
        selectors.campaigns_for(user).filter(project=project), key=attrgetter("retired")
    )
    return {
        "project": project,
        "campaigns": [(campaign, selectors.figures(campaign)) for campaign in campaigns],
        "seen": selectors.freshness(campaigns),
    }


def campaigns_by_item(outline: Outline) -> dict[int, list[tuple[Campaign, dict[str, Any]]]]:
    """Those in use, for the rows of the product tree."""
    campaigns = selectors.campaigns_for(outline.user).filter(retired=False)
    found = defaultdict(list)
    for campaign in campaigns.filter(item__in=[row.item for row in outline.rows]):
        found[campaign.item_id].append((campaign, selectors.figures(campaign)))
    return found


def report_cost(user: User, problem: Problem) -> dict[str, Any]:
    read_related(problem, "placements", "runs__project", "runs__campaign", "gradings__graded_by")
    costs = selectors.costs_of(user, problem)
    editable = problem.state in STEPS["edit_analysis"].states
    return {
        "problem": problem,
        "costs": costs,
        "gradings": children(problem, "gradings"),
        "may_grade": editable
        and ReportPermissions(problem, user, problem.project.roles_of(user)).may("edit_analysis"),
        "runs": children(problem, "runs"),
        "seen": selectors.freshness(cost["campaign"] for cost in costs),
    }


def run_disagreements(request: ProjectRequest, record: Problem | Run) -> dict[str, Any]:
    found = (
        disagreements_of_run(record) if isinstance(record, Run) else disagreements_of_report(record)
    )
    standings = (ReportPermissions(each.problem, request.user, request.roles) for each in found)
    return {
        "disagreements": found,
        "on_report": isinstance(record, Problem),
        "may_void": [each.problem for each in standings if each.may("void")],
    }


def already_shown(request: ProjectRequest, campaigns: Iterable[Campaign]) -> bool:
    return request.headers.get("X-Seen") == selectors.freshness(campaigns)


@project_page
def campaign_list_panel(request: ProjectRequest) -> HttpResponse:
    context = campaign_list(request.user, request.project)
    if already_shown(request, (campaign for campaign, _ in context["campaigns"])):
        return HttpResponse(status=204)
    name = "campaigns_in_brief" if "brief" in request.GET else "campaign_list"
    return render(request, f"growth/{name}.html", context)


@project_page
def report_cost_panel(request: ProjectRequest, number: str) -> HttpResponse:
    problems = Problem.objects.visible_to(request.user).submitted()
    problem = get_object_or_404(problems, project=request.project, number=number)
    # Nearly every poll ends here, so it reads neither the report's rows nor any track's points.
    campaigns = selectors.campaigns_for(request.user).filter(pk__in=campaigns_counting(problem))
    if already_shown(request, campaigns):
        return HttpResponse(status=204)
    return render(request, "growth/report_cost.html", report_cost(request.user, problem))
