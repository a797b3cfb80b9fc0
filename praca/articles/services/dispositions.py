"""A disposition of some lines: proposed, heard by the board if it must be, and signed."""

from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Sum
from django.utils import timezone

from praca.accounts.models import User
from praca.articles.choices import (
    BOARD_STEP,
    MEANINGS,
    DecisionKind,
    DecisionState,
    LineDisposition,
    LineState,
)
from praca.articles.models import ArticleDecision, ArticleLine, ArticleVote
from praca.articles.permissions import DecisionPermissions
from praca.articles.services.lines import Lines
from praca.articles.services.steps import LINKS, change_lines, new_decision, taking
from praca.common.errors import Refused
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.journal import signing
from praca.journal.signing import Proof
from praca.problems import workflow
from praca.problems.board_voting import DECISIONS
from praca.problems.choices import RuleFor, Signing
from praca.problems.class_guards import misclassed
from praca.problems.class_rules import CustomerSlot, NeededFor, customer_slot
from praca.problems.minutes import require_material_review, require_open
from praca.problems.models import Meeting, Problem, Ruling
from praca.problems.services.locking import locked
from praca.problems.services.meetings import note_on_meeting
from praca.projects.roles import Role
from praca.projects.slots import chosen_role, sign_as

BOARD_MEANING = workflow.MEANINGS[Signing.BOARD]


def propose(
    user: User, problem: Problem, version: int, lines: Lines, disposition: str, statement: str
) -> ArticleDecision:
    """The lines stay suspect, and locked, until it is signed or withdrawn."""
    with taking(user, problem, version, "propose", lines) as step:
        if disposition not in LineDisposition.values:
            raise ValidationError({"disposition": "Choose a disposition."})
        statement = required_text("statement", statement, "Say why this disposition is right.")
        if step.problem.is_misclassed:
            raise Refused("Its articles cannot be dispositioned yet.", [*misclassed(step.problem)])
        if disposition == LineDisposition.SCRAP:
            _require_not_scrapped(step.problem, step.lines)
        decision = new_decision(
            user,
            step.problem,
            step.lines,
            kind=DecisionKind.DISPOSITION,
            state=DecisionState.PENDING,
            disposition=disposition,
            statement=statement,
            signers=workflow.signers_of_step(step.problem, RuleFor.DISPOSITION),
            board_waived=step.problem.rules.board == NeededFor.NEVER,
            customer_approval=customer_slot(step.problem.rules.customer, disposition),
        )
        step.change("proposed", {"decision": decision}, f"{decision.title}: {statement}")
        return decision


def _require_not_scrapped(problem: Problem, lines: Sequence[ArticleLine]) -> None:
    """Two reports may list one article, but it is scrapped once."""
    gone = problem.project.article_lines.filter(decision__disposition=LineDisposition.SCRAP)
    units = {line.unit_id for line in lines if line.unit_id}
    if twin := gone.filter(unit__in=units).first():
        raise Refused(f"{twin.problem} scraps {twin} already. Strike this line out instead.")
    wanted: Counter[Any] = Counter()
    for line in lines:
        if line.lot and line.lot.quantity is not None:
            wanted[line.lot] += line.quantity
    before = dict(
        gone.filter(lot__in=wanted).order_by().values_list("lot").annotate(Sum("quantity"))
    )
    for lot, quantity in wanted.items():
        if before.get(lot.pk, 0) + quantity > lot.quantity:
            raise Refused(
                f"Lot {lot} has only {lot.quantity:,}, and {before[lot.pk]:,} are scrapped already."
            )


@contextmanager
def _admitted(user: User, decision: ArticleDecision, verb: str) -> Iterator[DecisionPermissions]:
    with locked(user, decision.problem) as on_report:
        decision = on_report.problem.article_decisions.get(pk=decision.pk)
        standing = DecisionPermissions(decision, user, on_report.roles)
        standing.require(verb)
        yield standing


def sign(
    user: User, decision: ArticleDecision, version: int, proof: Proof, role: str = ""
) -> ArticleDecision:
    with _admitted(user, decision, "sign") as standing:
        decision, kind = standing.decision, DecisionKind.DISPOSITION
        journal.require_seen(decision, version)
        sign_as(
            user,
            proof,
            decision,
            step=kind,
            role=chosen_role(standing.signable(), role),
            authors=[decision.written_by, *decision.problem.all_authors],
            meaning=MEANINGS[kind],
            content=decision.signed_content,
        )
        return _in_force_if_signed(user, standing)


def _in_force_if_signed(user: User, standing: DecisionPermissions) -> ArticleDecision:
    decision = standing.decision
    if decision.awaits_board or DecisionPermissions(decision, user, standing.roles).unsigned:
        return decision
    if decision.awaits_customer:
        values = {"customer_approval": CustomerSlot.DUE}
        journal.update(user, "article_decision.ready_for_customer", decision, values)
        return decision
    return put_in_force(user, decision)


def put_in_force(user: User, decision: ArticleDecision) -> ArticleDecision:
    """For the caller that has filled its last slot."""
    today = timezone.localdate()
    journal.update(user, "article_decision.signed", decision, {"state": DecisionState.SIGNED})
    values: dict[str, Any] = {"disposition": decision.disposition, "dispositioned_on": today}
    if decision.disposition == LineDisposition.USE_AS_IS:
        values |= {"state": LineState.DONE, "finished_on": today}
    else:
        values |= {"state": LineState.DISPOSITIONED}
    if decision.disposition == LineDisposition.SCRAP:
        values["release"] = None  # It was given for an article that was only held.
    _change_its_lines(user, "dispositioned", decision, values, f"{decision.title}.")
    return decision


def _change_its_lines(
    user: User, what: str, decision: ArticleDecision, values: dict[str, Any], why: str
) -> None:
    lines = list(decision.lines.select_related(*LINKS))
    change_lines(user, what, decision.problem, lines, values, why)


def withdraw(user: User, decision: ArticleDecision, version: int, reason: str) -> ArticleDecision:
    """For whoever proposed it, or a signer who declines."""
    with _admitted(user, decision, "withdraw") as standing:
        journal.require_seen(standing.decision, version)
        return end_proposal(user, standing.decision, required_text("reason", reason))


def end_proposal(
    user: User, decision: ArticleDecision, reason: str, state: str = DecisionState.WITHDRAWN
) -> ArticleDecision:
    """Its lines are plain suspects again. The board's signature on a rejection stands."""
    rejected = state == DecisionState.REJECTED
    steps = [DecisionKind.DISPOSITION, *([] if rejected else [BOARD_STEP])]
    signing.supersede(user, decision, steps, reason)
    action = "article_decision.rejected" if rejected else "article_decision.withdrawn"
    journal.update(user, action, decision, {"state": state, "customer_approval": ""}, reason=reason)
    _change_its_lines(user, "proposal_withdrawn", decision, {"decision": None}, reason)
    if decision.meeting and not decision.ruling:
        note_on_meeting(user, "meeting.item_decided", decision.meeting, f"{decision}: Withdrawn")
    return decision


def put_before_board(
    user: User, decision: ArticleDecision, version: int, meeting: Meeting
) -> ArticleDecision:
    with _admitted(user, decision, "put_before_board") as standing:
        decision, meeting = standing.decision, Meeting.objects.get(pk=meeting.pk)
        journal.require_seen(decision, version)
        require_open(meeting)
        require_material_review(meeting)
        journal.update(user, "article_decision.put_on_agenda", decision, {"meeting": meeting})
        note_on_meeting(user, "meeting.agenda_extended", meeting, str(decision))
        return decision


def vote(
    user: User, decision: ArticleDecision, version: int, choice: str, comment: str = ""
) -> ArticleDecision:
    """Cast a vote, or change it until the board's decision is signed."""
    with _admitted(user, decision, "vote") as standing:
        decision, voter = standing.decision, standing.hearing.voter()
        journal.require_seen(decision, version)
        stand_in = None if voter == user.pk else user
        values: dict[str, Any] = {"choice": choice, "comment": comment, "stand_in": stand_in}
        if cast := decision.votes.filter(voter=voter).first():
            journal.update(user, "article_decision.voted", cast, values, subject=decision)
        else:
            cast = ArticleVote(decision=decision, voter_id=voter, **values)
            journal.create(user, "article_decision.voted", cast, subject=decision)
        return decision


def decide(
    user: User, decision: ArticleDecision, version: int, proof: Proof, ruling: str, rationale: str
) -> ArticleDecision:
    """Sign the board's decision, by the same rules as for a report."""
    with _admitted(user, decision, "decide") as standing:
        decision = standing.decision
        journal.require_seen(decision, version, "article_decision.voted")
        if ruling not in DECISIONS:
            raise ValidationError({"ruling": "Choose approved or rejected."})
        rationale = required_text("rationale", rationale, "Give the board’s rationale.")
        absent_id, meeting = standing.hearing.signs_for(ruling), decision.meeting
        assert meeting, "the hearing has checked it"
        values = {"ruling": ruling, "board_rationale": rationale}
        journal.update(user, "article_decision.ruled_on", decision, values)
        note_on_meeting(
            user, "meeting.item_decided", meeting, f"{decision}: {Ruling(ruling).label}"
        )
        sign_as(
            user,
            proof,
            decision,
            step=BOARD_STEP,
            role=Role.SMA,
            authors=[decision.written_by, *decision.problem.all_authors],
            absent_id=absent_id,
            meaning=BOARD_MEANING,
            content=decision.board_content,
        )
        if ruling == Ruling.APPROVED:
            return _in_force_if_signed(user, standing)
        return end_proposal(user, decision, rationale, DecisionState.REJECTED)
