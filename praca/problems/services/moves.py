"""What the steps share: signing a report, moving it on, and taking back what it had reached."""

from copy import copy
from typing import Any

from django.core.exceptions import ValidationError

from praca.accounts.models import User
from praca.common.fields import LONGEST_TEXT
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.journal import signing
from praca.journal.signing import Proof
from praca.problems import workflow
from praca.problems.choices import Disposition, ReportState, Signing
from praca.problems.class_rules import CustomerSlot, customer_slot
from praca.problems.first_class import offered_classes, set_first_class
from praca.problems.models import Problem, RiskRule, Ruling, Waiver
from praca.problems.sections import signed_content
from praca.problems.services.locking import announce
from praca.problems.services.waivers import open_waivers, unsettle_waivers
from praca.projects.roles import Role
from praca.projects.slots import sign_as, slots_of, unsigned_roles


def sign_report(
    user: User,
    proof: Proof,
    problem: Problem,
    step: Signing,
    role: Role,
    reason: str = "",
    absent_id: int | None = None,
    **more: Any,
) -> None:
    content = signed_content(problem, step) | more | ({"reason": reason} if reason else {})
    sign_as(
        user,
        proof,
        problem,
        step=step,
        role=role,
        authors=problem.all_authors,
        absent_id=absent_id,
        meaning=workflow.MEANINGS[step],
        content=content,
        reason=reason,
    )


def move(
    user: User, problem: Problem, state: ReportState, action: str, reason: str = "", **values: Any
) -> Problem:
    verification = problem.verification
    values.setdefault("undo", None)
    values |= {
        "state": state,
        "closed_elsewhere": False,
        "signers": workflow.signers_for(problem, state),
        "closed_on": verification.date if verification and state == ReportState.CLOSED else None,
    }
    if state in (ReportState.ANALYSIS, ReportState.REVIEW, ReportState.VOID):
        values |= _rules_on_entering(problem, state)
    if state == ReportState.REVIEW:
        values["final_code_reviewed"] = problem.final_code_id is not None
    journal.update(user, action, problem, values, reason=reason)
    return announce(user, problem)


def _rules_on_entering(problem: Problem, state: ReportState) -> dict[str, Any]:
    if problem.report_class is None:
        return _class_on_reopening(problem) if problem.closed_elsewhere else {}
    rules = problem.report_class.rules
    # A waiver goes to the customer by itself, and articles by their own decisions.
    asked = state == ReportState.REVIEW and problem.disposition not in ("", Disposition.WAIVER)
    slot = customer_slot(rules["customer"], problem.disposition) if asked else ""
    return {"class_rules": rules, "customer_approval": slot}


def _class_on_reopening(problem: Problem) -> dict[str, Any]:
    """One that was closed elsewhere goes through this site's procedure for the first time."""
    classed = copy(problem)
    set_first_class(classed, offered_classes(problem.project))
    return {"report_class": classed.report_class, "class_rules": classed.class_rules}


def move_on_if_signed(user: User, problem: Problem) -> Problem:
    """Leave review or approval once every slot is filled, and the board and customer approve."""
    step = workflow.SIGNING_IN[ReportState(problem.state)]
    if unsigned_roles(slots_of(problem.signers, step, problem.signatures)) or problem.awaits_board:
        return announce(user, problem, content_changed=False)
    if step == Signing.REVIEW and problem.awaits_customer:
        values = {"customer_approval": CustomerSlot.DUE}
        journal.update(user, "report.ready_for_customer", problem, values)
        return announce(user, problem, content_changed=False)
    if step == Signing.REVIEW:
        open_waivers(user, problem)
        return move(user, problem, ReportState.ACTION, "report.passed_review")
    return move(user, problem, ReportState.CLOSED, "report.closed")


def send_back(user: User, problem: Problem, to: str, action: str, reason: str) -> Problem:
    targets = workflow.earlier_states(problem.state, problem.closed_elsewhere)
    if to not in targets:
        raise ValidationError({"to": f"From here it can return to: {', '.join(targets)}."})
    reason = required_text("reason", reason)
    withdraw(user, problem, workflow.SUPERSEDED_BY_RETURN[ReportState(to)], reason)
    # The rule may have been widened while the report was closed.
    if RiskRule.of(problem.project_id).flags(problem.impact, problem.understanding):
        journal.update(user, "report.flagged_on_return", problem, {"red_flag": True})
    return move(user, problem, ReportState(to), action, reason)


def withdraw_for_void(user: User, problem: Problem, reason: str) -> None:
    """End all that rests on a report which is about to be void."""
    withdraw(user, problem, workflow.SUPERSEDED_BY_RETURN[ReportState.ANALYSIS], reason)
    for waiver in problem.waivers.filter(state=Waiver.State.PENDING):
        values: dict[str, Any] = {"state": Waiver.State.WITHDRAWN}
        journal.update(user, "waiver.withdrawn", waiver, values, reason=reason)
    for occurrence in problem.occurrences.filter(occurrence_signed=True):
        values, why = {"occurrence_signed": False}, f"{problem} was voided."
        journal.update(user, "report.counted_by_itself", occurrence, values, reason=why)
        announce(user, occurrence, content_changed=False)


def withdraw(user: User, problem: Problem, steps: tuple[Signing, ...], reason: str) -> None:
    """Supersede these signatures, and all that rested on them."""
    signing.supersede(user, problem, steps, reason)
    if Signing.VERIFICATION in steps and (verification := problem.verification):
        action, values = "verification.withdrawn", {"withdrawn": True}
        journal.update(user, action, verification, values, subject=problem, reason=reason)
        why = f"The verification of {problem}, whose fix it shares, was withdrawn: {reason}"
        for occurrence in problem.occurrences.filter(
            state__in=(ReportState.APPROVAL, ReportState.CLOSED)
        ):
            send_back(user, occurrence, ReportState.ACTION, "report.reopened", why[:LONGEST_TEXT])
    if Signing.BOARD in steps:
        unsettle_waivers(user, problem, reason)
        if item := problem.agenda_item:
            lapse = {"decision": Ruling.LAPSED} if item.pending else {"superseded": True}
            action = "board.item_lapsed" if item.pending else "board.approval_superseded"
            journal.update(user, action, item, lapse, subject=problem, reason=reason)
