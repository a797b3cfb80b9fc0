"""A notice that asks for something is new only while its reader can still do it."""

from collections import defaultdict
from collections.abc import Callable, Iterable
from typing import Any

from django.db.models import Model, QuerySet
from django.utils import timezone

from praca.common.orm.prepared import Among, listed, prepared
from praca.notices.models import Notice
from praca.projects.team import People, Team

Subject = tuple[str, int]
# Given the ids of one project's records, it gives the key of each open request and who can meet it.
Finder = Callable[[Team, list[int]], Iterable[tuple[str, People]]]

_FINDERS: dict[str, Finder] = {}
# The labels of the models that requests are about.
REQUEST_SUBJECTS: set[str] = set()
_BATCH = 500


def request_key(kind: str, pk: int, detail: str = "") -> str:
    return f"{kind}:{pk}:{detail}"


def finds_open_requests(kind: str, *subjects: Any) -> Callable[[Finder], Finder]:
    """Register a finder for the keys of this kind, whose notices are about these models."""

    def register(finder: Finder) -> Finder:
        _FINDERS[kind] = finder
        REQUEST_SUBJECTS.update(model._meta.label_lower for model in subjects)
        return finder

    return register


def subject_of(record: Model) -> Subject:
    return record._meta.label_lower, record.pk


def _unread_requests() -> QuerySet[Notice]:
    return Notice.objects.unread().exclude(requests="").order_by()


@prepared
def _about(label: str, ids: str) -> QuerySet[Notice]:
    return _unread_requests().filter(Among("subject_id", ids), subject_type=label)


def unread_requests(subjects: Iterable[Subject]) -> list[Notice]:
    ids = defaultdict(list)
    for label, pk in subjects:
        ids[label].append(pk)
    return [notice for label in ids for notice in _about(label, listed(ids[label]))]


def retire_if_met(project_id: int, notices: list[Notice]) -> None:
    """Mark read those of one project's notices that ask for nothing that is still open."""
    team, ids = Team(project_id), defaultdict(set)
    for key in (key for notice in notices for key in notice.requests.split()):
        kind, pk, _ = key.split(":", 2)
        ids[kind].add(int(pk))
    still_open = {
        (key, person)
        for kind in ids
        for key, people in _FINDERS[kind](team, sorted(ids[kind]))
        for person in people
    }
    met = [
        notice.pk
        for notice in notices
        if still_open.isdisjoint((key, notice.user_id) for key in notice.requests.split())
    ]
    if met:
        # With `once` cleared, they are asked again if the matter comes up again.
        Notice.objects.unread().filter(pk__in=met).update(read_at=timezone.now(), once="")


def retire_all_met() -> None:
    """For those that a date, a change of roles or a write to another record has ended."""
    by_project = defaultdict(list)
    notices = _unread_requests().only("project", "user", "requests")
    for notice in notices.order_by("subject_type", "subject_id"):
        by_project[notice.project_id].append(notice)
    for project, rows in by_project.items():
        for start in range(0, len(rows), _BATCH):
            retire_if_met(project, rows[start : start + _BATCH])
