"""News of a report: who has it, where it stands, and what is said about it."""

from collections.abc import Iterator
from dataclasses import replace

from praca.journal.models import Entry
from praca.notices.causes.act import Act, signers_in
from praca.notices.causes.pending import requests_for
from praca.notices.mentions import find_mentions
from praca.notices.models import NoticeKind
from praca.notices.posting import News
from praca.problems.choices import ReportState
from praca.problems.models import CorrectiveAction, Waiver
from praca.projects.team import People

_MOVES = {
    "report.sent_to_review": "was sent to review",
    "report.passed_review": "passed review",
    "report.sent_to_approval": "was verified, and sent to approval",
    "report.closed": "was closed",
    "report.rejected": "was rejected, and is back in {state}",
    "report.reopened": "was reopened, and is back in {state}",
    "report.voided": "was voided",
}


def assigned(act: Act) -> Iterator[News]:
    problem = act.subject
    if act.entry.after.get("assignee"):
        due = f", due {problem.due_date}" if problem.due_date else ""
        headline = f"{problem} was assigned to you{due}"
        yield News(NoticeKind.ASSIGNMENT, [problem.assignee_id], problem, headline)


def action_assigned(act: Act) -> Iterator[News]:
    action = act.row
    if act.changed("owner", "team"):
        words = f"{action_in_words(action)}, due {action.due_date}"
        people = action.owner_ids - {action.owner_id} if act.changed("team") else ()
        yield action_news(NoticeKind.ASSIGNMENT, [action.owner_id], action, f"You own a {words}")
        yield action_news(NoticeKind.ASSIGNMENT, people, action, f"Your team has a {words}")


def action_rescheduled(act: Act) -> Iterator[News]:
    action, before = act.row, act.entry.before
    if "due_date" in before:
        change = f"moved from {before['due_date']} to {action.due_date}"
    else:
        change = f"went to {action.owned_by}"
    people = {*action.owner_ids, before.get("owner", {}).get("id")}
    if action.problem:
        people |= act.watchers
    headline = f"A {action_in_words(action)} {change}"
    news = action_news(NoticeKind.WATCHING, people, action, headline)
    yield replace(news, text=f"{action}\n{act.entry.reason}")


def action_in_words(action: CorrectiveAction) -> str:
    return f"{action.get_type_display().lower()} action of {action.subject}"


def action_news(
    kind: NoticeKind, people: People, action: CorrectiveAction, headline: str, once: str = ""
) -> News:
    anchor = "actions" if action.is_corrective else f"actions-{action.pk}"
    return News(kind, people, action.subject, headline, action.text, anchor, once)


def cause_assigned(act: Act) -> Iterator[News]:
    problem, cause = act.subject, act.row
    if act.entry.after.get("owner"):
        headline = f"You look into a possible cause of {problem}"
        yield News(NoticeKind.ASSIGNMENT, [cause.owner_id], problem, headline, cause.text, "causes")


def moved(act: Act) -> Iterator[News]:
    yield News(
        NoticeKind.WATCHING, act.watchers, act.subject, _move_in_words(act), act.entry.reason
    )


def taken_back(act: Act) -> Iterator[News]:
    """A rejection, reopening or voiding, for those whose work it undoes."""
    problem = act.subject
    people = {problem.analyst_id, problem.assignee_id, problem.initiator_id}
    people |= _superseded_signers(act)
    kind = NoticeKind.OUTCOME if problem.state == ReportState.VOID else NoticeKind.SENT_BACK
    yield News(kind, people, problem, _move_in_words(act), act.entry.reason)


def _move_in_words(act: Act) -> str:
    return f"{act.subject} {_MOVES[act.entry.action].format(state=act.subject.state)}"


def _superseded_signers(act: Act) -> set[int]:
    """Those of its waivers too, whose signatures fall after the report's own."""
    if not act.superseded:
        return set()
    on_waivers = Entry.objects.filter(
        action="signature.superseded",
        subject_type=Waiver._meta.label_lower,
        subject_id__in=act.subject.waivers.values("pk"),
        sequence__gt=act.superseded[0].sequence,
    )
    return signers_in([*act.superseded, *on_waivers])


def commented(act: Act) -> Iterator[News]:
    problem, text = act.subject, act.row.text
    yield from _mentioned(act, "a comment", text, "comments")
    yield News(
        NoticeKind.WATCHING, act.watchers, problem, f"{problem} has a new comment", text, "comments"
    )


def dissented(act: Act) -> Iterator[News]:
    problem, text = act.subject, act.row.text
    yield from requests_for(act.work, ["dissent"], act.row)
    yield from _mentioned(act, "a dissent", text, "dissents")
    yield News(
        NoticeKind.WATCHING, act.watchers, problem, f"{problem} has a new dissent", text, "dissents"
    )


def dissent_answered(act: Act) -> Iterator[News]:
    problem, text = act.subject, act.row.answer
    headline = f"Your dissent on {problem} was answered"
    yield News(NoticeKind.DISSENT, [act.row.author_id], problem, headline, text, "dissents")
    yield from _mentioned(act, "the answer to a dissent", text, "dissents")
    headline = f"A dissent on {problem} was answered"
    yield News(NoticeKind.WATCHING, act.watchers, problem, headline, text, "dissents")


def _mentioned(act: Act, where: str, text: str, anchor: str) -> Iterator[News]:
    if "@" in text:
        people = {mention.user.pk for mention in find_mentions(text, act.team.members.values())}
        headline = f"You were mentioned in {where} on {act.subject}"
        yield News(NoticeKind.MENTION, people, act.subject, headline, text, anchor)
