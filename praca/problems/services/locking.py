"""The locking, checks and final steps that every write to a report shares."""

from collections.abc import Iterator
from contextlib import contextmanager

from django.db.models import QuerySet

from praca.accounts.models import User
from praca.common.errors import Refused
from praca.common.orm.prepared import only_or_404, prepared_for_user
from praca.problems.deadlines import follow_report
from praca.problems.models import CorrectiveAction, Problem
from praca.problems.permissions import ReportPermissions
from praca.problems.signals import problem_changed
from praca.projects.access import writing


@contextmanager
def locked(user: User, problem: Problem) -> Iterator[ReportPermissions]:
    """The report as it stands under the project's lock."""
    with writing(user, problem.project) as roles:
        yield ReportPermissions(only_or_404(_visible(user, problem.pk), Problem), user, roles)


@prepared_for_user
def _visible(user: User, pk: int) -> QuerySet[Problem]:
    return Problem.objects.visible_to(user).select_related("project").filter(pk=pk).order_by()


def admit(
    standing: ReportPermissions, step: str, version: int, action: CorrectiveAction | None = None
) -> Problem:
    """Check role, version, state and guard, in that order."""
    standing.require_role(step, action)
    standing.problem.check_version(version)
    standing.require(step, action)
    if missing := standing.missing(step):
        raise Refused("The report is not ready for this step.", missing)
    return standing.problem


def announce(user: User, problem: Problem, *, content_changed: bool = True) -> Problem:
    if content_changed:
        problem.mark_content_changed()
    if problem.report_class_id:
        follow_report(user, problem)
    problem_changed.send(Problem, problem=problem, actor=user)
    return problem
