"""Meetings of either board: members, agenda and minutes."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Max

from praca.accounts.models import User
from praca.common.errors import Refused
from praca.common.models import assign
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.journal.signing import Proof
from praca.problems.choices import OPEN_STATES
from praca.problems.minutes import require_may_close, require_open, signs_minutes_for
from praca.problems.models import AgendaItem, FailureReview, Meeting, Problem, Ruling, Vote
from praca.problems.sections import minutes_content
from praca.problems.workflow import CONVENERS, ENGINEERS
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import ASSURANCE, SIGNERS, Role, Roles
from praca.projects.slots import sign_as

MINUTES_MEANING = "I confirm these minutes as the record of the meeting."


def convene(
    user: User,
    project: Project,
    members: Sequence[User],
    agenda: Sequence[Problem] = (),
    **values: Any,
) -> Meeting:
    with writing(user, project, CONVENERS):
        number = (project.meetings.aggregate(last=Max("number"))["last"] or 0) + 1
        meeting = Meeting(project=project, number=number)
        assign(meeting, values, ("kind", *Meeting.FIELDS))
        journal.create(user, "meeting.convened", meeting)
        _seat(user, meeting, members)
        _put_on_agenda(user, meeting, agenda)
        return meeting


@contextmanager
def open_meeting(user: User, meeting: Meeting, needed: Roles) -> Iterator[Meeting]:
    with writing(user, meeting.project, needed):
        meeting = Meeting.objects.get(pk=meeting.pk)
        require_open(meeting)
        yield meeting


def edit_meeting(
    user: User,
    meeting: Meeting,
    version: int,
    members: Sequence[User] | None = None,
    **values: Any,
) -> Meeting:
    with open_meeting(user, meeting, CONVENERS) as meeting:
        meeting.check_version(version)
        changed = journal.update(user, "meeting.edited", meeting, values, allowed=Meeting.FIELDS)
        decided = meeting.agenda.filter(decision__in=(Ruling.APPROVED, Ruling.REJECTED))
        if "date" in changed and decided.exists():
            raise ValidationError({"date": "A decision has been signed, so the date is fixed."})
        for review in meeting.reviewed if "date" in changed else ():
            _require_found_by(meeting, review.problem, "date")
        if members is not None and set(members) != set(meeting.members):
            # Otherwise a majority could be made by dropping or adding members.
            if Vote.objects.filter(item__meeting=meeting).exists():
                raise ValidationError({"members": "Voting has begun, so the members are fixed."})
            _seat(user, meeting, members)
        return meeting


def _seat(user: User, meeting: Meeting, members: Sequence[User]) -> None:
    project, chosen = meeting.project, set(members)
    if strangers := chosen - set(project.people(SIGNERS)):
        names = ", ".join(sorted(map(str, strangers)))
        raise ValidationError({"members": f"A member needs a signing role, unlike {names}."})
    for member in chosen:
        if not project.roles_apart_from(member, chosen) & SIGNERS:
            message = f"{member} only stands in for another member. Seat one of the two."
            raise ValidationError({"members": message})
    spoken_for = (chosen & set(project.people(roles)) for roles in (ENGINEERS, ASSURANCE))
    if len(chosen) < 2 or not all(spoken_for):
        message = "The board needs at least two people, with a project engineer and S&MA."
        raise ValidationError({"members": message})
    journal.set_members(user, "board_member", meeting.seats, "user", members)


def add_to_agenda(user: User, meeting: Meeting, agenda: Sequence[Problem]) -> Meeting:
    with open_meeting(user, meeting, CONVENERS) as meeting:
        _put_on_agenda(user, meeting, agenda)
        return meeting


def _put_on_agenda(user: User, meeting: Meeting, agenda: Sequence[Problem]) -> None:
    for problem in dict.fromkeys(agenda):
        problem = Problem.objects.get(pk=problem.pk)
        if problem.project_id != meeting.project_id:
            raise ValidationError({"agenda": "This belongs to another project."})
        if meeting.reviews_failures:
            _put_before_failure_review(user, meeting, problem)
            continue
        if not problem.awaits_board:
            message = f"{problem} is not a repair, use as is or waiver that waits in review."
            raise ValidationError({"agenda": message})
        if item := problem.agenda_item:
            message = f"{problem} is on the agenda of meeting {item.meeting.number} already."
            raise ValidationError({"agenda": message})
        item = AgendaItem(meeting=meeting, problem=problem, disposition=problem.disposition)
        journal.create(user, "board.put_on_agenda", item, subject=problem)
        note_on_meeting(user, "meeting.agenda_extended", meeting, str(problem))


def _put_before_failure_review(user: User, meeting: Meeting, problem: Problem) -> None:
    if problem.state not in OPEN_STATES:
        raise ValidationError({"agenda": f"{problem} is {problem.state}. Choose open reports."})
    if meeting.reviews.filter(problem=problem, removed=False).exists():
        raise ValidationError({"agenda": f"{problem} is on this agenda already."})
    _require_found_by(meeting, problem, "agenda")
    review = FailureReview(meeting=meeting, problem=problem)
    journal.create(user, "failure_review.put_on_agenda", review, subject=problem)
    note_on_meeting(user, "meeting.agenda_extended", meeting, str(problem))


def _require_found_by(meeting: Meeting, problem: Problem, field: str) -> None:
    if meeting.date < problem.found_on:
        message = f"{problem} was found after the meeting’s date, on {problem.found_on}."
        raise ValidationError({field: message})


def record_finding(user: User, review: FailureReview, version: int, finding: str) -> Meeting:
    """`version` is the meeting's."""
    return _change_review(user, review, version, "finding_recorded", {"finding": finding})


def take_off_agenda(user: User, review: FailureReview, version: int, reason: str) -> Meeting:
    reason = required_text("reason", reason)
    return _change_review(user, review, version, "taken_off_agenda", {"removed": True}, reason)


def _change_review(
    user: User,
    review: FailureReview,
    version: int,
    what: str,
    values: dict[str, Any],
    reason: str = "",
) -> Meeting:
    with open_meeting(user, review.meeting, CONVENERS) as meeting:
        journal.require_row_seen(meeting, version, review)
        review = meeting.reviews.select_related("problem").get(pk=review.pk)
        if review.removed:
            raise Refused(f"{review.problem} was taken off this agenda.")
        if journal.update(user, f"meeting.{what}", review, values, subject=meeting, reason=reason):
            told = reason or review.finding
            journal.note(user, f"failure_review.{what}", review.problem, reason=told, advance=True)
        return meeting


def note_on_meeting(user: User, action: str, meeting: Meeting, text: str) -> None:
    """An item's history is its report's. This tells whoever is about to sign the minutes."""
    journal.note(user, action, meeting, reason=text, advance=True)


def sign_minutes(user: User, meeting: Meeting, version: int, proof: Proof) -> Meeting:
    with writing(user, meeting.project, ASSURANCE) as roles:
        meeting = Meeting.objects.get(pk=meeting.pk)
        meeting.check_version(version)
        require_may_close(user, roles, meeting)
        signed: Any = {"meaning": MINUTES_MEANING, "content": minutes_content(meeting)}
        absent_id = signs_minutes_for(user, roles, meeting)
        sign_as(user, proof, meeting, step="minutes", role=Role.SMA, absent_id=absent_id, **signed)
        journal.update(user, "meeting.closed", meeting, {"closed": True})
        return meeting
