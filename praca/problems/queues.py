"""What waits for one person, across their projects."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Any

from django.db.models import Q, QuerySet

from praca.accounts.models import User
from praca.common.concealing import shown
from praca.problems.choices import ReportState
from praca.problems.minutes import MEETING_QUEUES, awaiting_minutes, minutes_queue
from praca.problems.models import CorrectiveAction, Meeting, Problem
from praca.problems.models.action import owned_by
from praca.problems.queue_rules import QueueRules
from praca.problems.restricted import restricted_from, without_restricted
from praca.projects.roles import ADMINS, REPORTERS, SIGNERS, lent_roles, own_roles
from praca.projects.selectors import roles_by_project, visible_ids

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
class MeetingQueue:
    name: str
    title: str
    meetings: list[Meeting]


QUEUES = {
    "recurrence": "Failed again after a verified fix",
    "question": "Is it a recurrence?",
    "dissent": "Dissent to answer",
    "unstaffed": "No member can take the next step",
    "send_back": "Stuck until they are sent back",
    "overdue": "Overdue",
    "sign": "To sign",
    "waiver": "Waivers to sign",
    "write_waiver": "Waivers to write",
    "withdraw_waiver": "Waivers to withdraw",
    "agenda": "To put before the board",
    "vote": "To vote on",
    "decide": "Board decisions to sign",
    "defer": "To take off the agenda: the board cannot decide",
    "ownerless": "Actions whose owner has left",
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
    roles, projects = roles_by_project(user), defaultdict(list)
    if user.is_admin:
        roles = dict.fromkeys(visible_ids(user), ADMINS) | roles
    for pk, held in roles.items():
        projects[held, own_roles(held), lent_roles(held)].append(pk)
    return [QueueRules(user, held, ids) for (held, *_), ids in projects.items()]


def _any_of(rules: list[QueueRules], name: str) -> Q:
    found = Q(pk__in=[])
    for each in rules:
        found |= each.condition(name)
    return found


def _queues(user: User) -> Iterator[tuple[str, Any]]:
    rules, readable = _rules_for(user), without_restricted(Problem.objects.all(), user)
    for name in QUEUES:
        if name == "draft":
            problems = Problem.objects.visible_to(user).filter(state=ReportState.DRAFT)
        else:
            problems = readable.filter(_any_of(rules, name))
        yield name, problems.order_by("date_identified", "id")


def waiting_for(user: User) -> list[Queue]:
    """The reports on which this person can take the next step, oldest first."""
    found = ((name, list(rows.select_related("project", "item"))) for name, rows in _queues(user))
    return [Queue(name, QUEUES[name], problems) for name, problems in found if problems]


def queued_ids(user: User) -> dict[str, list[int]]:
    """The ids of the reports in each of this person's queues, oldest first."""
    return {name: list(rows.values_list("pk", flat=True)) for name, rows in _queues(user)}


def waiting_rows(user: User) -> list[dict[str, Any]]:
    """A line for each report in each queue, then for each action owed and each meeting."""
    columns = ("project__key", "number", "title")
    found = [(name, rows.values_list(*columns)) for name, rows in _queues(user)]
    owed = actions_owed_by(user).values_list(*(f"problem__{name}" for name in columns))
    reports = [
        {"queue": name, "project": project, "number": number, "title": title}
        for name, rows in (*found, ("action", owed))
        for project, number, title in rows
    ]
    meetings = [
        {
            "queue": queue.name,
            "project": meeting.project.key,
            "number": "",
            "title": str(meeting),
            "meeting": meeting.number,
        }
        for queue in meeting_queues(user)
        for meeting in queue.meetings
    ]
    return [*reports, *meetings]


def meeting_queues(user: User) -> list[MeetingQueue]:
    """The board meetings whose minutes this person must write or sign."""
    roles = {pk: held for pk, held in roles_by_project(user).items() if held & SIGNERS}
    found = defaultdict(list)
    for meeting in awaiting_minutes(shown(Meeting.objects.filter(project__in=roles))):
        found[minutes_queue(user, roles[meeting.project_id], meeting)].append(meeting)
    return [
        MeetingQueue(name, title, found[name])
        for name, title in MEETING_QUEUES.items()
        if found[name]
    ]


def actions_owed_by(user: User) -> QuerySet[CorrectiveAction]:
    projects = [pk for pk, held in roles_by_project(user).items() if held & REPORTERS]
    actions = CorrectiveAction.objects.filter(owned_by(user), done_date=None, removed=False)
    actions = actions.filter(problem__state=ReportState.ACTION, problem__project__in=projects)
    actions = actions.exclude(problem__in=restricted_from(user))
    return actions.select_related("problem__project").order_by("due_date", "id")
