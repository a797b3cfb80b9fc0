from collections.abc import Collection, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Q

from praca.accounts.models import User
from praca.common.errors import Refused
from praca.common.models import assign
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.problems.choices import ReportState
from praca.problems.models import Problem
from praca.problems.permissions import ReportPermissions
from praca.problems.restricted import reviewed_with
from praca.problems.services.locking import locked
from praca.projects.access import require_role, writing
from praca.projects.models import Project
from praca.projects.roles import CONTRIBUTORS, REPORTERS, in_words
from praca.restrictions import copies
from praca.restrictions.models import AccessGroup, DraftRestriction, Restriction
from praca.restrictions.permissions import (
    FOUNDERS,
    lacks_in_words,
    missing_roles,
    require_keeper,
    require_may_edit,
)
from praca.restrictions.selectors import candidates, group_of
from praca.search import index


def add_group(
    user: User, project: Project, members: Sequence[User] = (), **values: Any
) -> AccessGroup:
    with writing(user, project, FOUNDERS):
        group = AccessGroup(project=project)
        assign(group, values, AccessGroup.FIELDS)
        journal.create(user, "access_group.added", group)
        _set_members(user, group, members)
        return group


def edit_group(
    user: User,
    group: AccessGroup,
    version: int,
    members: Sequence[User] | None = None,
    **values: Any,
) -> AccessGroup:
    with writing(user, group.project) as roles:
        group = AccessGroup.objects.get(pk=group.pk)
        require_may_edit(user, roles, group)
        group.check_version(version)
        journal.update(user, "access_group.edited", group, values, allowed=AccessGroup.FIELDS)
        if members is not None:
            lacked = missing_roles(group)
            _set_members(user, group, members)
            group = AccessGroup.objects.get(pk=group.pk)
            reports = list(
                group.restrictions.filter(lifted=False).values_list("problem", flat=True)
            )
            if reports and (lost := missing_roles(group) - lacked):
                message = f"Its reports need someone in it who is {in_words(lost)}."
                raise ValidationError({"members": message})
            copies.take_back(reports, group)
        return group


def _set_members(user: User, group: AccessGroup, members: Sequence[User]) -> None:
    able = set(candidates(group.project, group))
    if stranger := next((each for each in members if each not in able), None):
        raise ValidationError({"members": f"{stranger} is not on the project."})
    journal.set_members(user, "access_group_member", group.memberships, "user", members)


def require_may_restrict(standing: ReportPermissions) -> None:
    if group := group_of(standing.problem):
        require_keeper(standing.user, standing.roles, group)
    else:
        own = standing.problem.initiator_id == standing.user.pk
        require_role(standing.roles, REPORTERS if own else CONTRIBUTORS)


def restrict(user: User, problem: Problem, group: AccessGroup | None, reason: str = "") -> Problem:
    """Restricts it, moves it to another group or, with None, lifts its restriction.

    A draft is restricted as it is submitted. Reports that share a corrective action go together.
    """
    with locked(user, problem) as standing:
        problem = standing.problem
        require_may_restrict(standing)
        group = group and _usable(user, problem, group)
        if problem.state == ReportState.DRAFT:
            DraftRestriction.objects.filter(draft=problem).delete()
            if group:
                DraftRestriction.objects.create(draft=problem, group=group)
            return problem
        if (present := group_of(problem)) == group:
            raise Refused(
                f"It is restricted to {group} already." if group else "It is not restricted."
            )
        if present or reason:
            reason = required_text("reason", reason)
        set_group(user, _going_with(problem, copied=not present), group, reason)
        return problem


def _going_with(problem: Problem, *, copied: bool) -> list[Problem]:
    """With `copied`, also the recurrences that failed runs opened with a copy of a title."""
    found = [problem]
    for each in found:
        plan = each.occurrence_of_id or each.pk
        together = Q(pk=plan) | Q(occurrence_of=plan)
        if copied:
            together |= Q(recurrence_of=each, seen_in_run=True, title__startswith="Recurrence: ")
        others = Problem.objects.submitted().filter(together).exclude(pk__in=[p.pk for p in found])
        found += [other for other in others if not (copied and group_of(other))]
    return found


def _usable(user: User, problem: Problem, group: AccessGroup) -> AccessGroup:
    found = AccessGroup.objects.filter(pk=group.pk, project=problem.project_id).first()
    if found is None or user.pk not in found.member_ids:
        raise ValidationError({"group": "Choose a group that you are in."})
    # A draft too: it must not be the submission that finds this out.
    if lacks := lacks_in_words(found):
        raise ValidationError({"group": f"{lacks} A report there could never be closed."})
    return found


def set_group(
    user: User | None, reports: Collection[Problem], group: AccessGroup | None, reason: str = ""
) -> None:
    """The caller holds the lock, and has checked that the user may."""
    for report in reports:
        row = Restriction.objects.filter(problem=report, lifted=False).first()
        about: dict[str, Any] = {"subject": report, "reason": reason}
        if row and group:
            journal.update(user, "restriction.changed", row, {"group": group}, **about)
        elif row:
            journal.update(user, "restriction.lifted", row, {"lifted": True}, **about)
        elif group:
            journal.create(
                user, "restriction.added", Restriction(problem=report, group=group), **about
            )
    ids = [report.pk for report in reports]
    index.reports_changed(reviewed_with(ids))  # Their texts include the meeting's minutes.
    if group:
        copies.take_back(ids, group)
