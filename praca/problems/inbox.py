"""The inbox's rows for problem reports, waivers and board meetings."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from functools import partial
from typing import Any

from django.db.models import Min, Q
from django.urls import reverse
from django.utils import timezone

from praca.accounts.models import User
from praca.inbox.rows import Details, Row
from praca.problems import due_dates, queues
from praca.problems.choices import OPEN_STATES, ReportState
from praca.problems.models import CorrectiveAction, Problem
from praca.problems.next_step import Link, button_for, step_link
from praca.problems.pending import PendingStep, read_pending_work
from praca.problems.permissions import ReportPermissions
from praca.projects.selectors import roles_by_project, visible_ids

# What each queue wants. The first that a report is in gives its row the button.
_HOLDING_UP_OTHERS = {
    "dissent": "Answer a dissent",
    "send_back": "Stuck until it is sent back",
    "sign": "Sign",
    "verify": "Verify the fix",
    "vote": "Vote on the disposition",
    "decide": "Sign the board’s decision",
    "defer": "The board cannot decide",
    "agenda": "Put it before the board",
    "write_waiver": "Write its waiver",
    "withdraw_waiver": "Withdraw a waiver that cannot be signed",
    "ownerless": "An action’s owner has left",
    "code": "Give the final defect code",
    "unstaffed": "No member can take the next step",
}
_WANTED = _HOLDING_UP_OTHERS | {
    "action": "Your corrective action",
    "question": "Is it a recurrence?",
    "analyse": "Analyse",
    "draft": "Finish your draft",
    "recurrence": "Failed again after a verified fix",
    "assigned": "Assigned to you",
    "overdue": "Follow it up",
}
_ONLY_TO_OPEN = ("question", "recurrence", "assigned", "overdue")
_ABOUT_A_ROW = {"dissent", "withdraw_waiver", "ownerless"}


def report_rows(user: User) -> Iterator[Row]:
    """Only ids and dates are read for all of them, so thousands cost little."""
    ids = queues.queued_ids(user)
    owed = list(queues.actions_owed_by(user).values_list("problem", "due_date"))
    ids["action"] = list(dict.fromkeys(pk for pk, _ in owed))
    queues_of = defaultdict(list)
    for name in _WANTED:
        for pk in ids[name]:
            queues_of[pk].append(name)
    due, flagged = _urgent(user, owed) if queues_of else ({}, set())
    describe = partial(_describe, user)
    for pk, names in queues_of.items():
        yield Row(
            pk,
            names,
            describe=describe,
            due=due.get(pk),
            red_flag=pk in flagged,
            holds_up_others=names[0] in _HOLDING_UP_OTHERS,
            signable="problem" if "sign" in names else "",
        )
    yield from _waiver_rows(user, ids["waiver"], flagged)


def _urgent(user: User, owed: list[Any]) -> tuple[dict[int, datetime.date], set[int]]:
    """Each report's earliest due date, its late and owed actions counted; and those flagged."""
    problems = Problem.objects.filter(project__in=visible_ids(user), state__in=OPEN_STATES)
    marked = problems.filter(Q(red_flag=True) | Q(due_date__isnull=False)).order_by()
    found = list(marked.values_list("pk", "due_date", "red_flag"))
    late = CorrectiveAction.objects.filter(
        due_dates.actions_past_due(timezone.localdate()),
        problem__in=problems.filter(state=due_dates.WORKING_ON_ACTIONS),
    )
    due = {pk: date for pk, date, _ in found if date}
    for pk, date in (*owed, *late.order_by().values_list("problem").annotate(Min("due_date"))):
        due[pk] = min(date, due.get(pk, date))
    return due, {pk for pk, _, red_flag in found if red_flag}


def _steps_for(user: User, ids: list[int]) -> Iterator[tuple[Problem, PendingStep]]:
    roles = roles_by_project(user) if ids else {}
    for work in read_pending_work(ids):
        held = roles.get(work.problem.project_id, frozenset())
        standing = ReportPermissions(work.problem, user, held, work.signatures, work.authors)
        yield from ((work.problem, step) for step in work.steps_for(standing))


def _describe(user: User, rows: list[Row]) -> None:
    ids = [row.pk for row in rows]
    problems = Problem.objects.select_related("project", "item").in_bulk(ids)
    # The dissent, waiver or action that a button leads to: the first of each kind.
    targets: dict[tuple[int, str], Any] = {}
    for each, step in _steps_for(user, [row.pk for row in rows if row.queues[0] in _ABOUT_A_ROW]):
        targets.setdefault((each.pk, step.queue), step.row)
    for action in queues.actions_owed_by(user).filter(problem__in=ids):
        targets.setdefault((action.problem.pk, "action"), action)
    for row in rows:
        if problem := problems.get(row.pk):
            target = targets.get((row.pk, row.queues[0]))
            button = _button(problem, row.queues[0], target)
            names = [name for name in row.queues if name != "overdue"] or row.queues
            row.details = Details(
                str(problem),
                problem.title or "Untitled",
                problem.get_absolute_url(),
                " · ".join(_in_words(problem, name) for name in names),
                button.text,
                button.url,
                str(target) if isinstance(target, CorrectiveAction) else problem.item.name,
            )


def _in_words(problem: Problem, queue: str) -> str:
    if queue == "sign":
        return "Sign the review" if problem.state == ReportState.REVIEW else "Sign the closure"
    return _WANTED[queue]


def _button(problem: Problem, queue: str, target: Any) -> Link:
    if queue == "draft" or not problem.number:
        return Link("Go on", problem.get_absolute_url())
    if queue == "analyse":
        return step_link(problem, "edit_analysis", "Analyse")
    if queue == "unstaffed":
        return Link("Add a member", reverse("members", args=[problem.project.key]))
    # Someone may have just taken the step, and left no target.
    if queue in _ONLY_TO_OPEN or (queue in (*_ABOUT_A_ROW, "action") and not target):
        return Link("Open", problem.get_absolute_url())
    return button_for(problem, queue, target)


def _waiver_rows(user: User, ids: list[int], flagged: set[int]) -> Iterator[Row]:
    steps = _steps_for(user, ids)
    waivers = {step.row.pk: (each, step.row) for each, step in steps if step.queue == "waiver"}
    problems = Problem.objects.select_related("project").in_bulk(ids)
    for pk, (each, waiver) in waivers.items():
        address = [problems[each.pk].project.key, waiver.number]
        url, sign = (reverse(route, args=address) for route in ("waiver", "sign_waiver"))
        details = Details(str(waiver), each.title, url, "Sign the waiver", "Sign", sign, str(each))
        yield Row(
            pk,
            ["waiver"],
            details,
            red_flag=each.pk in flagged,
            holds_up_others=True,
            signable="waiver",
        )


def meeting_rows(user: User) -> Iterator[Row]:
    for queue in queues.meeting_queues(user):
        verb, route = ("Sign", "sign_minutes")
        if queue.name == "write_minutes":
            verb, route = ("Write", "edit_meeting")
        for meeting in queue.meetings:
            key = meeting.project.key
            details = Details(
                key,
                str(meeting),
                meeting.get_absolute_url(),
                f"{verb} the minutes",
                verb,
                reverse(route, args=[key, meeting.number]),
                f"held on {meeting.date}",
            )
            yield Row(meeting.pk, [queue.name], details)
