"""Who watches a report. The defaults are derived, so they hold for older reports too."""

from collections.abc import Collection
from typing import Any

from django.db.models import QuerySet

from praca.accounts.models import User
from praca.common.orm.prepared import Among, listed, prepared
from praca.notices.models import Watch
from praca.problems.models import Comment, Problem
from praca.projects.team import Team


def watcher_ids(problems: Collection[Problem]) -> dict[int, set[int]]:
    """By report. Some may have left the project."""
    found = {p.pk: {pk for pk in (p.initiator_id, p.assignee_id) if pk} for p in problems}
    for problem, author in _commenters(listed(found)):
        found[problem].add(author)
    for watch in _watches(listed(found)):
        if watch.watching:
            found[watch.problem_id].add(watch.user_id)
        else:
            found[watch.problem_id].discard(watch.user_id)
    return found


@prepared
def _commenters(ids: str) -> Any:
    comments = Comment.objects.filter(Among("problem", ids)).order_by().distinct()
    return comments.values_list("problem", "author")


@prepared
def _watches(ids: str) -> QuerySet[Watch]:
    return Watch.objects.filter(Among("problem", ids))


def watchers_of(problem: Problem, team: Team | None = None) -> list[User]:
    ids, team = watcher_ids([problem])[problem.pk], team or Team(problem.project_id)
    return [user for user in team.members.values() if user.pk in ids]
