"""Milestones, and marking a report as a constraint on one."""

from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from growth.status import selectors, services
from growth.status.forms import ConstraintForm, MilestoneForm, with_goals_gathered
from growth.status.layout.blocks import Links
from growth.status.layout.summary import finding_table, milestone_table
from growth.status.models import Milestone
from growth.status.models.milestone import MilestoneState
from growth.status.services.milestones import PLANNERS, require_may_lift
from praca.journal.models import Entry
from praca.problems.selectors import problem_for
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import ASSURANCE, CONTRIBUTORS
from praca.web.forms import ReasonForm
from praca.web.pages import Done, form_page


def _milestones(request: ProjectRequest) -> QuerySet[Milestone]:
    milestones = Milestone.objects.visible_to(request.user).filter(project=request.project)
    return milestones.select_related("project")


@project_page
def milestones(request: ProjectRequest) -> HttpResponse:
    status = selectors.milestone_status(request.project)
    context = {
        "tab": "milestones",
        "table": milestone_table(status, Links(status)),
        "over": _milestones(request).exclude(state=MilestoneState.PLANNED),
        "may_plan": bool(request.roles & PLANNERS),
    }
    return render(request, "status/milestones.html", context)


@project_page
def milestone(request: ProjectRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(_milestones(request), pk=pk)
    status = selectors.milestone_status(request.project)
    now = next((each for each in status["milestones"] if each["id"] == found.pk), None)
    context = {
        "milestone": found,
        "now": now,
        "table": now and finding_table("", "", now["blockers"], Links(status)).whole,
        "constraints": found.constraints.select_related("problem__project"),
        "may_plan": bool(request.roles & PLANNERS),
        "may_lift": bool(request.roles & ASSURANCE),
        "entries": Entry.objects.about(found),
    }
    return render(request, "status/milestone.html", context)


@project_page
def milestone_form(request: ProjectRequest, pk: int | None = None) -> HttpResponse:
    require_role(request.roles, PLANNERS)
    found = None if pk is None else get_object_or_404(_milestones(request), pk=pk)

    def save(**typed: Any) -> Done:
        values = with_goals_gathered(typed)
        if found:
            saved = services.edit_milestone(request.user, found, **values)
        else:
            saved = services.add_milestone(request.user, request.project, **values)
        return Done(saved.get_absolute_url(), "The milestone is saved.")

    return form_page(
        request,
        MilestoneForm,
        save,
        record=found,
        form_options={"instance": found},
        title=f"Edit {found}" if found else "Add a milestone",
        back=found.get_absolute_url() if found else "../",
    )


@project_page
def mark_constraint(request: ProjectRequest, number: str) -> HttpResponse:
    problem = problem_for(request.user, request.project, number)
    require_role(request.roles, CONTRIBUTORS)

    def save(milestone: Milestone, reason: str) -> Done:
        services.mark_constraint(request.user, problem, milestone, reason)
        return Done(problem.get_absolute_url(), f"{problem} is a constraint on {milestone}.")

    return form_page(
        request,
        ConstraintForm,
        save,
        title=f"Mark {problem} as a constraint",
        about=problem.title,
        intro="It then holds that milestone until it is closed, or S&MA lifts the constraint.",
        button="Mark it",
        back=problem.get_absolute_url(),
    )


@project_page
def lift_constraint(request: ProjectRequest, pk: int) -> HttpResponse:
    found = get_object_or_404(selectors.constraints_for(request.user, request.project), pk=pk)
    back = found.problem.get_absolute_url()

    def save(reason: str) -> Done:
        services.lift_constraint(request.user, found, reason)
        return Done(back, "The constraint is lifted.")

    return form_page(
        request,
        ReasonForm,
        save,
        require=lambda: require_may_lift(request.user, request.roles, found),
        title=f"Lift the constraint of {found}",
        button="Lift it",
        back=back,
    )
