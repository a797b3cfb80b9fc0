"""Which reports are restricted, and from whom. `praca.restrictions` owns the tables."""

from typing import Any

from django.apps import apps

from praca.accounts.models import User
from praca.common.orm.prepared import prepared, prepared_for_user
from praca.projects.models import Project

RESTRICTED = "Restricted report"


def _in_force() -> Any:
    return apps.get_model("restrictions", "Restriction").objects.filter(lifted=False).order_by()


def _members() -> Any:
    return apps.get_model("restrictions", "GroupMember").objects.filter(removed=False).order_by()


def _against(user: User) -> Any:
    return _in_force().exclude(group__in=_members().filter(user=user).values("group"))


def restricted_from(user: User) -> Any:
    """A subquery of the ids of reports. Being a site administrator opens none of them."""
    return _against(user).values("problem")


@prepared_for_user
def hidden_reports(user: User) -> Any:
    """The id and the project's id of each, in this person's projects."""
    mine = _against(user).filter(group__project__in=Project.objects.visible_to(user))
    return mine.values_list("problem", "group__project")


def without_restricted(rows: Any, user: User, field: str = "pk") -> Any:
    """For a long list of the user's projects. With nothing to hide, its query stays as it is."""
    if not hidden_reports(user):
        return rows
    return rows.exclude(**{f"{field}__in": restricted_from(user)})


@prepared
def _group_of(problem_id: int) -> Any:
    return _in_force().filter(problem=problem_id).values_list("group", "group__name")


@prepared
def _members_of(group_id: int) -> Any:
    return _members().filter(group=group_id).values_list("user", flat=True)


def group_name(problem_id: int) -> str:
    """Blank unless it is restricted."""
    return next((name for _, name in _group_of(problem_id)), "")


def readers_of(problem_id: int) -> set[int] | None:
    """The ids of the people in its group, or None if it is not restricted."""
    return next((set(_members_of(group)) for group, _ in _group_of(problem_id)), None)


def marking_of(problem: Any) -> str:
    """The line on each printed page."""
    group = group_name(problem.pk)
    return " · ".join(filter(None, (group and f"RESTRICTED to {group}", problem.project.marking)))


def titles_beside(problem: Any, others: list[Any]) -> list[str]:
    """Their titles on a page of `problem`, whose readers may not be let read them."""
    ids = [each.pk for each in (problem, *others)]
    groups = dict(_in_force().filter(problem__in=ids).values_list("problem", "group"))
    readable = (None, groups.get(problem.pk))
    return [each.title if groups.get(each.pk) in readable else RESTRICTED for each in others]


def _reviewed() -> Any:
    return apps.get_model("problems", "FailureReview").objects.order_by()


def reviewed_with(reports: Any) -> set[int]:
    """The ids of all reports at the failure reviews that took up any of these."""
    meetings = _reviewed().filter(problem__in=reports).values("meeting")
    return set(_reviewed().filter(meeting__in=meetings).values_list("problem", flat=True))


def reviewed_beside_restricted() -> set[int]:
    return reviewed_with(_in_force().values("problem"))


def meetings_restricted_beyond(problem: Any) -> set[int]:
    """Those that took up a report which not every reader of this one may read."""
    others = _in_force().exclude(group__in=_in_force().filter(problem=problem.pk).values("group"))
    rows = _reviewed().filter(problem__in=others.values("problem"))
    return set(rows.values_list("meeting", flat=True))
