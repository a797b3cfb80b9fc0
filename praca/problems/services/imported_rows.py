"""The actions, parts, attachments and links of reports that an import has just filed."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from typing import Any

from django.db.models import F

from praca.accounts.models import User
from praca.common.orm.bulk import insert
from praca.journal import services as journal
from praca.problems.models import Attachment, CorrectiveAction, DefectivePart, Link, Problem
from praca.problems.signals import problems_changed
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import CONTRIBUTORS

_ADDED = {
    CorrectiveAction: "action.added",
    DefectivePart: "part.added",
    Attachment: "attachment.added",
}


def add_imported_rows(user: User, project: Project, rows: Sequence[Any], reason: str) -> None:
    """Actions, parts and attachments, in any state: the reports bear no signature yet.

    The rows of one report share one instance of it, which is current.
    """
    if not rows:
        return
    with writing(user, project, CONTRIBUTORS):
        for model, action in _ADDED.items():
            _create(user, action, [row for row in rows if type(row) is model], reason)
        reports = {row.problem_id: row.problem for row in rows}
        Problem.objects.filter(pk__in=reports).update(content_version=F("version"))
        authors = Problem.authors.through
        written = {row.problem_id for row in rows if type(row) is not Attachment}
        listed = authors.objects.filter(problem__in=written, user=user)
        written -= set(listed.values_list("problem", flat=True))
        insert([authors(problem_id=pk, user_id=user.pk) for pk in sorted(written)])
        problems_changed.send(Problem, problems=list(reports.values()), actor=user, new=False)


def add_imported_links(user: User, project: Project, links: Sequence[Link], reason: str) -> None:
    with writing(user, project, CONTRIBUTORS):
        _create(user, "link.added", links, reason)


def _create(user: User, action: str, rows: Sequence[Any], reason: str) -> None:
    """In rounds, since the journal takes one row of a report at a time."""
    seen, rounds = Counter[int](), defaultdict(list)
    for row in rows:
        rounds[seen[row.problem_id]].append(row)
        seen[row.problem_id] += 1
    for batch in rounds.values():
        subjects = [row.problem for row in batch]
        journal.create_many(user, action, batch, subjects=subjects, reason=reason)
