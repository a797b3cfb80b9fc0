"""Links between reports. They are not signed content, and move no figure."""

from collections.abc import Collection
from typing import Any

from django.core.exceptions import ValidationError

from praca.accounts.models import User
from praca.common.errors import Forbidden, Refused
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.problems.choices import CROSS_PROJECT_KINDS, LinkKind
from praca.problems.cross_project import cross_project_ties
from praca.problems.links import Tie, fixed_by, ties_of
from praca.problems.models import CrossProjectLink, Link, Problem
from praca.problems.permissions import ReportPermissions
from praca.problems.services.locking import announce, locked
from praca.projects.roles import Role

ABOUT_RECURRENCE = (LinkKind.RECURRENCE_OF, LinkKind.NOT_RECURRENCE_OF)


def link(user: User, problem: Problem, kind: str, target: Problem, reason: str = "") -> Problem:
    with locked(user, problem) as standing:
        problem, kind = standing.problem, _kind(standing, kind)
        if target.project_id != problem.project_id:
            return _link_across(user, problem, kind, target, reason)
        if not problem.project.problems.submitted().filter(pk=target.pk).exists():
            raise ValidationError({"target": "Choose a submitted report of this project."})
        _refuse_contradiction(problem, kind, target)
        if kind == LinkKind.NOT_RECURRENCE_OF:
            _require_sma(standing)
            reason = required_text("reason", reason, "Say why it is a different fault.")
        reason = reason and required_text("reason", reason)
        if kind == LinkKind.RECURRENCE_OF:
            _check_recurrence(problem, target)
            _set_recurrence(user, "report.marked_as_recurrence", problem, target, reason)
        else:
            row = Link(problem=problem, kind=kind, target=target)
            journal.create(user, "link.added", row, subject=problem, reason=reason)
        return problem


def _link_across(
    user: User, problem: Problem, kind: LinkKind, target: Problem, reason: str
) -> Problem:
    if not Problem.objects.visible_to(user).submitted().filter(pk=target.pk).exists():
        raise ValidationError(
            {"target": "Choose a submitted report of this project, or of another of yours."}
        )
    if kind not in CROSS_PROJECT_KINDS:
        message = (
            "A report of another project can be related or a cause. "
            "Each project counts its own duplicates and recurrences."
        )
        raise ValidationError({"target": message})
    _refuse_repeat(cross_project_ties(problem, user).shown, (kind,), target)
    row = CrossProjectLink(problem=problem, kind=kind, target_id=target.pk)
    reason = reason and required_text("reason", reason)
    journal.create(user, "link.added", row, subject=problem, reason=reason)
    return problem


def require_may_unlink(standing: ReportPermissions, kind: str) -> None:
    standing.require("link")
    if kind in ABOUT_RECURRENCE:
        _require_sma(standing)


def unlink(user: User, problem: Problem, kind: str, target: Problem, reason: str) -> Problem:
    with locked(user, problem) as standing:
        require_may_unlink(standing, kind)
        problem, kind = standing.problem, _kind(standing, kind)
        reason = required_text("reason", reason)
        own = target.project_id == problem.project_id
        links: Any = problem.links if own else problem.cross_project_links
        if kind == LinkKind.RECURRENCE_OF and problem.recurrence_of_id == target.pk:
            _set_recurrence(user, "report.recurrence_mark_removed", problem, None, reason)
        elif row := links.filter(kind=kind, target_id=target.pk, removed=False).first():
            values = {"removed": True}
            journal.update(user, "link.removed", row, values, subject=problem, reason=reason)
        else:
            raise Refused(f"{problem} has no such link to {target}.")
        return problem


def _kind(standing: ReportPermissions, kind: str) -> LinkKind:
    standing.require("link")
    if kind == LinkKind.OCCURRENCE_OF:
        raise ValidationError({"kind": "An occurrence is part of section E: edit it there."})
    if kind not in LinkKind.values:
        raise ValidationError({"kind": "There is no such kind of link."})
    return LinkKind(kind)


def _require_sma(standing: ReportPermissions) -> None:
    if Role.SMA not in standing.roles:
        raise Forbidden("Only S&MA can rule out a recurrence, or change what was ruled.")


def _refuse_contradiction(problem: Problem, kind: LinkKind, target: Problem) -> None:
    if target.pk == problem.pk:
        raise ValidationError({"target": "A report cannot be linked to itself."})
    clashing = ABOUT_RECURRENCE if kind in ABOUT_RECURRENCE else (kind,)
    _refuse_repeat(ties_of(problem), clashing, target)


def _refuse_repeat(ties: list[Tie], clashing: Collection[LinkKind], target: Problem) -> None:
    for tie in ties:
        if tie.other.pk == target.pk and tie.kind in clashing:
            raise ValidationError({"target": f"It has this link already: {tie.label} {target}."})


def _check_recurrence(problem: Problem, target: Problem) -> None:
    if problem.recurrence_of:
        message = f"It is a recurrence of {problem.recurrence_of} already."
        raise ValidationError({"target": message})
    if not fixed_by(problem.found_on).filter(pk=target.pk).exists():
        message = (
            f"{target} had no verified fix of its own on {problem.found_on}, when this was found. "
            "If it is the same fault, make this an occurrence of it, in section E."
        )
        raise ValidationError({"target": message})


def _set_recurrence(
    user: User, action: str, problem: Problem, fixed: Problem | None, reason: str
) -> None:
    journal.update(user, action, problem, {"recurrence_of": fixed}, reason=reason)
    announce(user, problem, content_changed=False)
