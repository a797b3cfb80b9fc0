"""Which pending steps each act may bring about. `PendingWork` says if it did, and for whom."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from django.utils import timezone

from praca.notices.causes.act import Act
from praca.notices.causes.pending import AFTER_VOTING, ASKED_FOR, requests_for, requests_for_minutes
from praca.notices.posting import News
from praca.problems.choices import ReportState
from praca.problems.models import Meeting, Ruling
from praca.problems.pending import read_pending_work


def step_reached(act: Act) -> Iterator[News]:
    """The report has entered a state, by moving on or by being sent back."""
    if act.subject.state != ReportState.ANALYSIS:
        yield from requests_for(act.work, ASKED_FOR - {"dissent"})


def obstacle_cleared(act: Act) -> Iterator[News]:
    """A waiver was settled, which may have been all that held a signature up."""
    yield from closure_unblocked(act)
    yield from requests_for(act.work, ("verify", "write_waiver"))


def closure_unblocked(act: Act) -> Iterator[News]:
    if act.subject.state == ReportState.APPROVAL:
        yield from requests_for(act.work, ["sign"])


def work_finished(act: Act) -> Iterator[News]:
    if act.subject.state == ReportState.ACTION and (
        act.filled("done_date") or act.filled("final_code")
    ):
        yield from requests_for(act.work, ["verify"])


def shared_fix_verified(act: Act) -> Iterator[News]:
    return _of_occurrences(act, "verify", "send_back")


def shared_plan_voided(act: Act) -> Iterator[News]:
    return _of_occurrences(act, "send_back")


def _of_occurrences(act: Act, *queues: str) -> Iterator[News]:
    occurrences = act.subject.occurrences.filter(state__in=(ReportState.REVIEW, ReportState.ACTION))
    return _of_reports(act, occurrences.values_list("pk", flat=True), queues)


def _of_reports(act: Act, ids: Any, queues: tuple[str, ...]) -> Iterator[News]:
    for work in read_pending_work(list(ids), act.team):
        yield from requests_for(work, queues)


def slots_added(act: Act) -> Iterator[News]:
    if act.changed("signers"):
        added = frozenset(act.subject.signers) - set(act.entry.before["signers"])
        for news in requests_for(act.work, ["sign"]):
            yield replace(news, people=act.team.holding(added).intersection(news.people))


def waiver_written(act: Act) -> Iterator[News]:
    # An edit matters only if it revives a waiver that had run out unsigned.
    last_day = act.entry.before.get("expires_on")
    lapsed = last_day and last_day < timezone.localdate().isoformat()
    if lapsed or act.entry.action == "waiver.requested":
        yield from requests_for(act.work, ["waiver"], act.subject)


def agenda_needed(act: Act) -> Iterator[News]:
    for news in requests_for(act.work, ["agenda"]):
        yield replace(news, text=act.entry.reason)


def put_on_agenda(act: Act) -> Iterator[News]:
    return requests_for(act.work, ["vote"])


def seated(act: Act) -> Iterator[News]:
    for news in _of_agenda(act, "vote"):
        yield replace(news, people={act.row.user_id}.intersection(news.people))


def _of_agenda(act: Act, *queues: str) -> Iterator[News]:
    undecided = act.subject.agenda.filter(decision=Ruling.PENDING)
    return _of_reports(act, undecided.values_list("problem", flat=True), queues)


def voted(act: Act) -> Iterator[News]:
    return requests_for(act.work, AFTER_VOTING)


def meeting_changed(act: Act) -> Iterator[News]:
    if act.changed("date"):
        yield from _of_agenda(act, *AFTER_VOTING)
    yield from requests_for_minutes(act.team, Meeting.objects.filter(pk=act.subject.pk))
