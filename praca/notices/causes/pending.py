"""The pending steps of reports and board meetings, as requests to those who can take them."""

from collections import defaultdict
from collections.abc import Collection, Iterator
from typing import Any

from django.db.models import QuerySet

from praca.notices.models import NoticeKind
from praca.notices.posting import News
from praca.notices.requests import finds_open_requests, request_key
from praca.problems.choices import ReportState
from praca.problems.guards import reasons_to_send_back
from praca.problems.minutes import awaiting_minutes, minutes_queue
from praca.problems.models import Meeting, Problem, Waiver
from praca.problems.pending import PendingStep, PendingWork, read_pending_work
from praca.problems.workflow import SIGNING_IN
from praca.projects.team import People, Team

_HEADLINES = {
    "sign": (NoticeKind.SIGNATURE, "{report} waits for your {signing} signature"),
    "verify": (NoticeKind.SIGNATURE, "{report} is ready for you to verify"),
    "waiver": (NoticeKind.SIGNATURE, "Waiver {row}, of {report}, waits for your signature"),
    "decide": (
        NoticeKind.SIGNATURE,
        "The board has voted on {report}, and its decision waits for your signature",
    ),
    "agenda": (NoticeKind.BOARD, "{report} needs a place on the board’s agenda"),
    "vote": (
        NoticeKind.BOARD,
        "{report} waits for your vote, at board meeting {row.meeting.number} on {row.meeting.date}",
    ),
    "defer": (
        NoticeKind.BOARD,
        "The board cannot decide {report} on its votes: take it off the agenda",
    ),
    "write_waiver": (NoticeKind.ASSIGNMENT, "{report} needs a waiver to be written"),
    "withdraw_waiver": (NoticeKind.ASSIGNMENT, "Waiver {row}, of {report}, must be withdrawn"),
    "send_back": (NoticeKind.ASSIGNMENT, "{report} cannot go on until it is sent back"),
    "dissent": (NoticeKind.DISSENT, "{report} has a dissent to answer"),
}
ASKED_FOR = frozenset(_HEADLINES)
# Each vote, and the sweep, would otherwise ask for these again.
_ONCE = {"decide": "decision:{row.pk}", "defer": "deferral:{row.pk}"}
AFTER_VOTING = tuple(_ONCE)


def requests_for(work: PendingWork, queues: Collection[str], row: Any = None) -> Iterator[News]:
    """For the pending steps in these queues; with `row`, only for those about it."""
    steps = (step for step in work.steps if step.queue in queues and row in (None, step.row))
    by_key = defaultdict(list)
    for step in steps:
        by_key[_key(work.problem, step)].append(step)
    for key, slots in by_key.items():
        people = {person for step in slots for person in work.people_for(step)}
        yield _news(work.problem, slots[0], people, key)


def _key(problem: Problem, step: PendingStep) -> str:
    about = step.row.pk if step.row else problem.state
    return request_key("report", problem.pk, f"{step.queue}:{about}")


def _news(problem: Problem, step: PendingStep, people: People, key: str) -> News:
    (kind, headline), row = _HEADLINES[step.queue], step.row
    signing = SIGNING_IN.get(ReportState(problem.state))
    headline = headline.format(report=problem, row=row, signing=signing)
    if isinstance(row, Waiver):
        return News(kind, people, row, headline, row.requirement, request=key)
    if step.queue == "dissent":
        return News(kind, people, problem, headline, row.text, "dissents", request=key)
    text = " ".join(reason.message for reason in reasons_to_send_back(problem))
    once = _ONCE.get(step.queue, "").format(row=row)
    return News(kind, people, problem, headline, text, once=once, request=key)


@finds_open_requests("report", Problem, Waiver)
def _open_on_reports(team: Team, ids: list[int]) -> Iterator[tuple[str, People]]:
    for work in read_pending_work(ids, team):
        yield from ((news.request, news.people) for news in requests_for(work, ASKED_FOR))


def requests_for_minutes(team: Team, meetings: QuerySet[Meeting]) -> Iterator[News]:
    for meeting in awaiting_minutes(meetings):
        people = {
            pk
            for pk, held in team.roles.items()
            if minutes_queue(team.members[pk], held, meeting) == "sign_minutes"
        }
        headline = f"The minutes of board meeting {meeting.number} wait for your signature"
        key = request_key("minutes", meeting.pk)
        yield News(NoticeKind.SIGNATURE, people, meeting, headline, once=key, request=key)


@finds_open_requests("minutes", Meeting)
def _open_on_meetings(team: Team, ids: list[int]) -> Iterator[tuple[str, People]]:
    found = requests_for_minutes(team, Meeting.objects.filter(pk__in=ids))
    return ((news.request, news.people) for news in found)
