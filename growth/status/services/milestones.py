"""Milestones, and the reports that hold them."""

from typing import Any

from django.core.exceptions import ValidationError

from growth.status.models import Constraint, Milestone
from growth.status.models.milestone import MilestoneState
from growth.status.scope import Scope
from growth.status.selectors import brief_status
from praca.accounts.models import User
from praca.common.errors import Forbidden, Refused
from praca.common.models import assign
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.problems.choices import OPEN_STATES
from praca.problems.models import Problem
from praca.projects.access import require_role, writing
from praca.projects.models import Project
from praca.projects.roles import ASSURANCE, CONTRIBUTORS, Role, Roles

PLANNERS = frozenset({Role.SMA, Role.ASSURANCE_MANAGER, Role.PROJECT_MANAGER})


def add_milestone(user: User, project: Project, **values: Any) -> Milestone:
    with writing(user, project, PLANNERS):
        milestone = Milestone(project=project)
        assign(milestone, values, Milestone.FIELDS)
        journal.create(user, "milestone.added", milestone)
        return milestone


def edit_milestone(
    user: User, milestone: Milestone, version: int, *, reason: str = "", **values: Any
) -> Milestone:
    with writing(user, milestone.project, PLANNERS):
        milestone, proposed = (Milestone.objects.get(pk=milestone.pk) for _ in range(2))
        milestone.check_version(version)
        _, changed = journal.propose(proposed, values, allowed=Milestone.FIELDS)
        lowered = any(proposed.goals.get(key, 0) < goal for key, goal in milestone.goals.items())
        cancelled = changed.get("state") == MilestoneState.CANCELLED
        if reason or lowered or cancelled or changed.keys() & {"kind", "unit"}:
            message = "Say why it is cancelled, a goal is lowered or dropped, or the kind changes."
            message = "Say why its unit changes." if "unit" in changed else message
            reason = required_text("reason", reason, message)
        holding = milestone.constraints.filter(lifted=False, problem__state__in=OPEN_STATES)
        if milestone.planned and not proposed.planned and holding:
            numbers = ", ".join(each.problem.number for each in holding[:10])
            message = f"Open constraints hold it: {numbers}. Close them, or ask S&MA to lift them."
            raise ValidationError({"state": message})
        if milestone.planned and proposed.state == MilestoneState.PASSED and _blocked(milestone):
            message = "It is blocked. Say who decided to pass it all the same, and why."
            reason = f"Passed while blocked. {required_text('reason', reason, message)}"
        journal.update(user, "milestone.edited", milestone, values, reason=reason)
        return milestone


def _blocked(milestone: Milestone) -> bool:
    planned = brief_status(Scope(milestone.project))["milestones"]
    return any(each["id"] == milestone.pk and not each["clear"] for each in planned)


def mark_constraint(
    user: User, problem: Problem, milestone: Milestone, reason: str = ""
) -> Constraint:
    with writing(user, problem.project, CONTRIBUTORS):
        problem = Problem.objects.get(pk=problem.pk)
        milestone = Milestone.objects.get(pk=milestone.pk)
        if problem.state not in OPEN_STATES:
            raise Refused("Only an open report can be a constraint.")
        if not milestone.planned:
            raise Refused(f"That milestone is {milestone.state}.")
        if milestone.constraints.filter(problem=problem, lifted=False).exists():
            raise Refused(f"{problem} is a constraint on it already.")
        constraint = Constraint(problem=problem, milestone=milestone)
        reason = reason and required_text("reason", reason)
        journal.create(user, "constraint.marked", constraint, subject=problem, reason=reason)
        return constraint


def require_may_lift(user: User, roles: Roles, constraint: Constraint) -> None:
    require_role(roles, ASSURANCE)
    if user in constraint.problem.all_authors:
        raise Forbidden(f"You wrote in C, D or E of {constraint.problem}, so another must lift it.")
    problem = constraint.problem
    if Role.SMA not in problem.project.roles_apart_from(user, problem.all_authors):
        raise Forbidden(f"The person you stand in for wrote in {problem}, so another must lift it.")
    if constraint.lifted:
        raise Refused("This constraint has been lifted already.")


def lift_constraint(user: User, constraint: Constraint, reason: str) -> Constraint:
    with writing(user, constraint.problem.project) as roles:
        constraint = Constraint.objects.get(pk=constraint.pk)
        require_may_lift(user, roles, constraint)
        journal.update(
            user,
            "constraint.lifted",
            constraint,
            {"lifted": True},
            subject=constraint.problem,
            reason=required_text("reason", reason),
        )
        return constraint
