"""A meeting's pack, to read beforehand, and its minutes."""

from collections.abc import Callable, Iterator
from typing import Any

from django.http import HttpResponse

from praca.actions.printing import action_table
from praca.causes.printing import cause_blocks
from praca.common.database import consistent_reads
from praca.common.errors import Refused
from praca.meetings.selectors import carried_into, reviews_of
from praca.printing import pdf
from praca.printing.blocks import Block, fields, filled, heading, note, pairs, signatures, table
from praca.printing.markdown import summary
from praca.printing.report import board_decision, file_table
from praca.problems.models import Meeting, Problem
from praca.problems.restricted import meetings_restricted_beyond
from praca.problems.sections import ENGINEER_FIELDS, FIELDS
from praca.problems.selectors import actions_raised_at, meetings_in_full, other_actions_of
from praca.problems.services.meetings import MINUTES_MEANING
from praca.projects.roles import Role

_WITHHELD = "Left out, as the meeting also took up a restricted report."
MOST_IN_A_PACK = 100
Sections = dict[str, list[Block]]


def review_blocks(problem: Problem) -> Iterator[Block]:
    """For a report's own PDF."""
    for review in reviews_of(problem):
        meeting = review.meeting
        yield heading(f"{meeting}, {meeting.date}", "" if meeting.closed else "Minutes not signed")
        minutes = (
            _WITHHELD if meeting.pk in meetings_restricted_beyond(problem) else meeting.minutes
        )
        yield fields(("Finding", review.finding), ("Minutes", minutes))


def printed_pack(meeting: Meeting) -> HttpResponse:
    return _printed(meeting, "Pack", _pack)


def printed_minutes(meeting: Meeting) -> HttpResponse:
    return _printed(meeting, "Minutes", _minutes)


def _printed(meeting: Meeting, noun: str, read: Callable[[Meeting], Sections]) -> HttpResponse:
    with consistent_reads():
        meeting = meetings_in_full(project := meeting.project).get(pk=meeting.pk)
        members = ("Members", ", ".join(map(str, meeting.members)))
        unsigned = noun == "Minutes" and not meeting.closed
        state = "Minutes signed" if meeting.closed else "Open"
        data = {
            "noun": f"{noun}:",
            "number": str(meeting),
            "title": f"{meeting.get_kind_display()}, {meeting.date}",
            "edition": f"{state} · Version {meeting.version}",
            "marking": project.marking,
            "marks": ["Draft. These minutes are not signed."] if unsigned else [],
            "project": f"Project: {project.name}",
            "summary": [*pairs(meeting, ("date", "place")), members],
            "sections": pdf.sections(read(meeting)),
        }
    document = pdf.render(pdf.TEMPLATES / "report.typ", data)
    return pdf.response(document, f"{project.key}-meeting-{meeting.number}-{noun.lower()}.pdf")


def _business(meeting: Meeting) -> list[tuple[Problem, str]]:
    """Each report, with what the board is asked."""
    decisions: Any = meeting.article_decisions.all()
    return [
        *((review.problem, "Review the investigation") for review in meeting.reviewed),
        *((item.problem, item.get_disposition_display()) for item in meeting.agenda.all()),
        *((each.problem, f"{each}: {each.title} of {each.covers}") for each in decisions),
    ]


def _pack(meeting: Meeting) -> Sections:
    business = _business(meeting)
    reports = list(dict.fromkeys(problem for problem, _ in business))
    if len(reports) > MOST_IN_A_PACK:
        raise Refused(f"A pack holds at most {MOST_IN_A_PACK} reports. Print each by itself.")
    rows = [(str(p), p.title, p.get_state_display(), asked) for p, asked in business]
    widths = {"Report": 2.5, "Title": 8, "State": 2.2, "Before the board": 5}
    return {
        "Agenda": [table(widths, rows) if rows else note("Nothing is on it yet.")],
        "Open actions from earlier meetings": list(action_table(carried_into(meeting), True)),
        "Papers": list(file_table(meeting.files)),
        **{f"{each}  {each.title}": list(_brief(each, meeting)) for each in reports},
    }


def _brief(problem: Problem, meeting: Meeting) -> Iterator[Block]:
    """The report as it stands today, without its blank fields."""
    yield from summary(problem, ("state", "red_flag", "assignee", *FIELDS["A"][1:], *FIELDS["B"]))
    if analysis := summary(problem, ENGINEER_FIELDS):
        yield heading("Analysis, disposition and plan")
        yield from analysis
    yield from cause_blocks(problem)
    if actions := [*problem.plan.rows("actions"), *other_actions_of(problem)]:
        yield heading("Actions")
        yield from action_table(actions)
    earlier = [each for each in reviews_of(problem) if each.finding and each.meeting != meeting]
    if earlier:
        yield heading("Findings of other meetings")
        yield fields(*((f"{r.meeting}, {r.meeting.date}", r.finding) for r in earlier))
    for dissent in problem.dissents.all():
        yield heading(str(dissent), "" if dissent.answer else "Unanswered")
        yield filled([("Dissent", dissent.text), ("Answer", dissent.answer)])


def _minutes(meeting: Meeting) -> Sections:
    slots = [("minutes", MINUTES_MEANING, [] if meeting.closed else [Role.SMA])]
    raised = list(action_table(actions_raised_at(meeting), True))
    return {
        "Agenda": list(_outcomes(meeting)),
        "Minutes": [fields(("What was discussed", meeting.minutes))],
        "Actions raised, as they stand today": raised or [note("None.")],
        "Papers": list(file_table(meeting.files)),
        "Signature": list(signatures(meeting.signatures, slots)),
    }


def _outcomes(meeting: Meeting) -> Iterator[Block]:
    for review in meeting.reviewed:
        yield heading(f"{review.problem}  {review.problem.title}")
        yield fields(*pairs(review, ["finding"]))
    for item in meeting.agenda.all():
        yield heading(
            f"{item.problem}  {item.problem.title}", "Superseded" if item.superseded else ""
        )
        yield from board_decision(item)
    decisions: Any = meeting.article_decisions.all()
    for each in decisions:
        yield heading(f"{each}  {each.title} of {each.covers}")
        yield fields(*pairs(each, ("problem", "state", "ruling", "board_rationale")))
