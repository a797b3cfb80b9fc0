"""What waits for one person, across their projects."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import Q

from praca.accounts.models import User
from praca.problems.choices import State
from praca.problems.models import CorrectiveAction, Problem
from praca.problems.queue_rules import QueueRules
from praca.projects.roles import CONTRIBUTORS
from praca.projects.selectors import roles_by_project

QUEUE_LENGTH = 8


@dataclass(frozen=True)
class Queue:
    name: str
    title: str
    problems: list[Problem]

    @property
    def first(self) -> list[Problem]:
        return self.problems[:QUEUE_LENGTH]

    @property
    def rest(self) -> list[Problem]:
        return self.problems[QUEUE_LENGTH:]


@dataclass(frozen=True)
class QueueHead:
    """A queue as the home page shows it. Drafts are in no list, so only they have a `rest`."""

    name: str
    title: str
    count: int
    first: list[Problem]
    rest: list[Problem]


QUEUES = {
    "recurrence": "Failed again after a verified fix",
    "question": "Is it a recurrence?",
    "dissent": "Dissent to answer",
    "overdue": "Overdue",
    "sign": "To sign",
    "waiver": "Waivers to sign",
    "agenda": "To put before the board",
    "vote": "To vote on",
    "decide": "Board decisions to sign",
    "verify": "To verify",
    "code": "To give a final defect code",
    "assigned": "Assigned to you",
    "analyse": "To analyse",
    "draft": "Your drafts",
}


def queued(user: User, name: str) -> Q:
    """The condition of being in one of this person's queues."""
    return _any_of(_rules_for(user), name)


def _rules_for(user: User) -> list[QueueRules]:
    projects = defaultdict(list)
    for pk, held in roles_by_project(user).items():
        projects[held].append(pk)
    return [QueueRules(user, held, ids) for held, ids in projects.items()]


def _any_of(rules: list[QueueRules], name: str) -> Q:
    found = Q(pk__in=[])
    for each in rules:
        found |= each.condition(name)
    return found


def _queues(user: User) -> Iterator[tuple[str, Any]]:
    rules = _rules_for(user)
    for name in QUEUES:
        if name == "draft":
            problems = Problem.objects.visible_to(user).filter(state=State.DRAFT)
        else:
            problems = Problem.objects.filter(_any_of(rules, name))
        yield name, problems.order_by("date_identified", "id")


def waiting_for(user: User) -> list[Queue]:
    """The reports on which this person can take the next step, oldest first."""
    found = ((name, list(rows.select_related("project", "item"))) for name, rows in _queues(user))
    return [Queue(name, QUEUES[name], problems) for name, problems in found if problems]


def queue_heads(user: User) -> list[QueueHead]:
    """The same, counted, with only the reports that the home page shows."""
    queues = {name: list(rows.values_list("pk", flat=True)) for name, rows in _queues(user)}
    shown = {name: ids if name == "draft" else ids[:QUEUE_LENGTH] for name, ids in queues.items()}
    problems = Problem.objects.select_related("project", "item").in_bulk(
        {pk for ids in shown.values() for pk in ids}
    )
    heads = []
    for name, ids in shown.items():
        # A draft may have been discarded meanwhile.
        if rows := [problems[pk] for pk in ids if pk in problems]:
            first, rest = rows[:QUEUE_LENGTH], rows[QUEUE_LENGTH:]
            heads.append(QueueHead(name, QUEUES[name], len(queues[name]), first, rest))
    return heads


def waiting_rows(user: User) -> list[dict[str, str]]:
    """A line for each report in each queue, and then for each action owed."""
    columns = ("project__key", "number", "title")
    found = [(name, rows.values_list(*columns)) for name, rows in _queues(user)]
    owed = actions_owed_by(user).values_list(*(f"problem__{name}" for name in columns))
    return [
        {"queue": name, "project": project, "number": number, "title": title}
        for name, rows in (*found, ("action", owed))
        for project, number, title in rows
    ]


def actions_owed_by(user: User) -> Any:
    projects = [pk for pk, held in roles_by_project(user).items() if held & CONTRIBUTORS]
    actions = CorrectiveAction.objects.filter(owner=user, done_date=None, removed=False)
    actions = actions.filter(problem__state=State.ACTION, problem__project__in=projects)
    return actions.select_related("problem__project").order_by("due_date", "id")
