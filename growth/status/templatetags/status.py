from typing import Any

from django import template
from django.template import Context
from django.utils.html import format_html

from growth.status.layout.summary import milestone_standing
from growth.status.models.milestone import MilestoneState
from praca.common.orm.related import children, read_related_of
from praca.problems.choices import OPEN_STATES
from praca.problems.models import Problem
from praca.projects.roles import ASSURANCE

register = template.Library()

register.filter("zip", lambda first, second: zip(first, second, strict=True))


@register.simple_tag
def milestone_tag(milestone: dict[str, Any]) -> str:
    cell = milestone_standing(milestone)
    return format_html('<span class="tag {}">{}</span>', cell.mood, cell.text)


@register.inclusion_tag("status/constraints.html", takes_context=True)
def constraints_of(context: Context, problem: Problem) -> dict[str, Any]:
    is_open = problem.state in OPEN_STATES
    standing = [each for each in children(problem, "milestone_constraints") if not each.lifted]
    read_related_of(standing, "milestone__project")
    return {
        "problem": problem,
        "constraints": standing,
        "may_lift": is_open and bool(context["request"].roles & ASSURANCE),
    }


@register.filter
def can_be_constraint(problem: Problem) -> bool:
    milestones = children(problem.project, "milestones") if problem.state in OPEN_STATES else ()
    return any(each.state == MilestoneState.PLANNED for each in milestones)


@register.filter
def may_bear_on_a_vehicle(problem: Problem) -> bool:
    return problem.state in OPEN_STATES and problem.project.installations.exists()


@register.simple_tag
def exemptions_of(problem: Problem) -> list[Any]:
    return [each for each in children(problem, "exemptions") if not each.withdrawn]
