"""The board's votes on one report, and its decision."""

from typing import Any

from django.core.exceptions import ValidationError

from praca.accounts.models import User
from praca.common.models import assign
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.journal.signing import Proof
from praca.problems.board_voting import DECISIONS
from praca.problems.choices import ReportState, Signing
from praca.problems.models import AgendaItem, Problem, Ruling, Vote
from praca.problems.permissions import ReportPermissions
from praca.problems.sections import decision_content
from praca.problems.services.locking import admit, locked
from praca.problems.services.meetings import note_on_meeting
from praca.problems.services.moves import move_on_if_signed, send_back, sign_report
from praca.projects.roles import Role


def _before_board(
    standing: ReportPermissions, step: str, version: int
) -> tuple[Problem, AgendaItem]:
    problem = admit(standing, step, version)
    assert problem.agenda_item, "the standing has checked it"
    return problem, problem.agenda_item


def vote(user: User, problem: Problem, version: int, **values: Any) -> Problem:
    """Cast a vote, or change it until the decision is signed."""
    with locked(user, problem) as standing:
        problem, item = _before_board(standing, "vote", version)
        voter = standing.hearing.voter()
        values = {"comment": ""} | values | {"stand_in": None if voter == user.pk else user}
        allowed = (*Vote.FIELDS, "stand_in")
        if cast := item.votes.filter(voter=voter).first():
            journal.update(user, "board.voted", cast, values, allowed=allowed, subject=problem)
        else:
            cast = Vote(item=item, voter_id=voter)
            assign(cast, values, allowed)
            journal.create(user, "board.voted", cast, subject=problem)
        return problem


def decide_board(
    user: User, problem: Problem, version: int, proof: Proof, decision: str, rationale: str
) -> Problem:
    """An approval lets the report pass review. A rejection returns it to analysis."""
    with locked(user, problem) as standing:
        problem, item = _before_board(standing, "decide_board", version)
        journal.require_seen(
            problem, version, "board.voted", "board.put_on_agenda", "dissent.recorded"
        )
        if decision not in DECISIONS:
            raise ValidationError({"decision": "Choose approved or rejected."})
        rationale = required_text("rationale", rationale, "Give the board’s rationale.")
        absent_id = standing.hearing.signs_for(decision)
        _rule(user, problem, item, Ruling(decision), rationale)
        board = decision_content(item)
        sign_report(user, proof, problem, Signing.BOARD, Role.SMA, absent_id=absent_id, board=board)
        if decision == Ruling.APPROVED:
            return move_on_if_signed(user, problem)
        return send_back(user, problem, ReportState.ANALYSIS, "report.rejected", rationale)


def defer_board(user: User, problem: Problem, version: int, reason: str) -> Problem:
    """The report stays in review, and can go on a later agenda."""
    with locked(user, problem) as standing:
        problem, item = _before_board(standing, "defer_board", version)
        _rule(user, problem, item, Ruling.DEFERRED, required_text("reason", reason))
        return problem


def _rule(user: User, problem: Problem, item: AgendaItem, decision: Ruling, rationale: str) -> None:
    values = {"decision": decision, "rationale": rationale}
    journal.update(user, f"board.{decision.value}", item, values, subject=problem)
    note_on_meeting(user, "meeting.item_decided", item.meeting, f"{problem}: {decision.label}")
