from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from praca.accounts.models import User
from praca.common.orm.prepared import prepared
from praca.common.orm.related import with_related
from praca.problems.models import CorrectiveAction, Problem
from praca.problems.restricted import RESTRICTED, hidden_reports
from praca.projects.models import Project
from praca.projects.roles import EVERYONE
from praca.restrictions.models import AccessGroup, DraftRestriction, Restriction


@prepared
def _group_of(problem_id: int) -> QuerySet[AccessGroup]:
    rows = Restriction.objects.filter(problem=problem_id, lifted=False)
    return AccessGroup.objects.filter(pk__in=rows.values("group"))


def group_of(problem: Problem) -> AccessGroup | None:
    return next(iter(_group_of(problem.pk)), None)


def group_of_draft(draft: Problem) -> AccessGroup | None:
    row = DraftRestriction.objects.filter(draft=draft).select_related("group").first()
    return row.group if row else None


def groups_in_full(project: Project) -> QuerySet[AccessGroup]:
    return with_related(project.access_groups.all(), "memberships__user")


def groups_with(user: User, project: Project) -> QuerySet[AccessGroup]:
    return project.access_groups.filter(memberships__user=user, memberships__removed=False)


def candidates(project: Project, group: AccessGroup | None = None) -> QuerySet[User]:
    """The project's members and guests, and whoever is in the group already."""
    found = Q(pk__in=project.people(EVERYONE)) | Q(pk__in=group.member_ids if group else ())
    return User.objects.filter(found | Q(pk__in=project.memberships.of_guests().values("user")))


class Listed(NamedTuple):
    """All that someone outside the group is told, and its title for those inside."""

    number: str
    state: str
    group: str
    title: str


def restricted_reports(user: User, project: Project) -> list[Listed]:
    hidden = dict(hidden_reports(user))
    rows: Any = Restriction.objects.filter(group__project=project, lifted=False)
    columns = ("problem", "problem__number", "problem__state", "group__name", "problem__title")
    return [
        Listed(number, state, group, RESTRICTED if pk in hidden else title)
        for pk, number, state, group, title in rows.order_by("-problem").values_list(*columns)
    ]


def outsiders_needed(problem: Problem, group: AccessGroup) -> list[User]:
    """Its assignee, action owners, board and guests, if they cannot read it."""
    owners = CorrectiveAction.every_type.open().filter(problem=problem).values_list("owner")
    needed = {problem.assignee_id, *(pk for (pk,) in owners)}
    needed |= set(problem.shares.of_guests().values_list("user", flat=True))
    if (item := problem.agenda_item) and item.pending:
        needed |= set(item.meeting.member_ids)
    return list(User.objects.filter(pk__in=[pk for pk in needed - group.member_ids if pk]))
