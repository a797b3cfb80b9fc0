"""The steps that move a submitted report from state to state."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from praca.accounts.models import User
from praca.common.models import assign
from praca.common.validation import required_text, validate
from praca.journal import services as journal
from praca.journal import signing
from praca.journal.signing import Proof
from praca.problems import workflow
from praca.problems.choices import FixScope, ReportState, Signing
from praca.problems.markdown import with_markdown
from praca.problems.models import Problem, RiskRule, Verification
from praca.problems.services.locking import admit, announce, locked
from praca.problems.services.moves import (
    move,
    move_on_if_signed,
    send_back,
    sign_report,
    withdraw_for_void,
)
from praca.problems.signals import verification_proposed
from praca.projects.roles import Role
from praca.projects.slots import chosen_role


def send_to_review(user: User, problem: Problem, version: int) -> Problem:
    with locked(user, problem) as standing:
        problem = admit(standing, "send_to_review", version)
        # Sending it names this person as the analyst of section C.
        problem.authors.add(user)
        stamp: dict[str, Any] = {"analyst": user, "analysed_on": timezone.localdate()}
        return move(user, problem, ReportState.REVIEW, "report.sent_to_review", **stamp)


def sign(user: User, problem: Problem, version: int, proof: Proof, role: str = "") -> Problem:
    """Fill one slot of the review or the closure. `role` is needed only if several are open."""
    with locked(user, problem) as standing:
        problem = admit(standing, "sign", version)
        journal.require_seen(problem, version, "dissent.recorded")
        slot = chosen_role(standing.signable(), role)
        step = workflow.SIGNING_IN[ReportState(problem.state)]
        sign_report(user, proof, problem, step, slot)
        if step == Signing.REVIEW and slot == Role.SMA:
            journal.update(user, "assessment.confirmed", problem, _assessment(problem))
        return move_on_if_signed(user, problem)


def _assessment(problem: Problem) -> dict[str, Any]:
    return {
        "counts_as_failure": problem.called_a_failure,
        "counted_severity": problem.severity,
        "severity_signed": problem.severity is not None,
        "occurrence_signed": problem.occurrence_of_id is not None,
        "red_flag": RiskRule.of(problem.project_id).flags(problem.impact, problem.understanding),
    }


def verify(user: User, problem: Problem, version: int, proof: Proof, **values: Any) -> Problem:
    """Write and sign section F."""
    with locked(user, problem) as standing:
        problem = admit(standing, "verify", version)
        journal.require_seen(problem, version, "dissent.recorded")
        entered = journal.next_sequence(problem.project_id)
        verification = Verification(problem=problem, verified_by=user, entered=entered)
        assign(
            verification, with_markdown(verification, values), (*Verification.FIELDS, "markdown")
        )
        verification.waivers = [waiver.pk for waiver in problem.waivers.all() if waiver.in_force]
        validate(verification, problem.project_id)
        _check_against_plan(problem, verification)
        verification_proposed.send(Verification, verification=verification)
        journal.create(user, "verification.recorded", verification, subject=problem)
        sign_report(user, proof, problem, Signing.VERIFICATION, Role.SMA)
        return move(user, problem, ReportState.APPROVAL, "report.sent_to_approval")


def _check_against_plan(problem: Problem, verification: Verification) -> None:
    actions, errors = problem.plan.rows("actions"), {}
    sharers = problem.sharers
    earliest = max([problem.worked_until, *(each.found_on for each in sharers)])
    counts = any(each.is_fault for each in (problem, *sharers))
    if verification.date < earliest:
        errors["date"] = (
            f"It cannot be before {earliest}: the problem must have been found, "
            "and every action done."
        )
    if verification.is_fix and not actions:
        errors["effectiveness"] = "With no corrective action there is no fix: enter 0."
    elif verification.effectiveness is None and counts and actions:
        errors["effectiveness"] = "This fault counts against reliability, so enter a value."
    if verification.diagnosis is not None and problem.fix_scope != FixScope.EXTENDED:
        errors["diagnosis"] = "The reviewed plan is a local fix, so leave this blank."
    elif verification.diagnosis is None and verification.is_fix and problem.claimed_diagnosis:
        errors["diagnosis"] = "The plan is an extended fix, so enter a value; 0 gives no credit."
    if problem.occurrence_of:
        errors |= _beyond_shared_fix(verification, problem.occurrence_of)
    if errors:
        raise ValidationError(errors)


def _beyond_shared_fix(verification: Verification, parent: Problem) -> dict[str, str]:
    shared, errors = parent.verification, {}
    assert shared, "the guard has checked it"
    if verification.date < shared.date:
        errors["date"] = f"It cannot be before {shared.date}, when {parent} was verified."
    differs = verification.effectiveness not in (None, shared.effectiveness)
    if differs and (verification.is_fix or shared.is_fix):
        errors["effectiveness"] = (
            f"Reliability uses what was confirmed for {parent}: {shared.effectiveness or 'none'}. "
            "To change that, reject or reopen that report."
        )
    return errors


def reject(user: User, problem: Problem, version: int, to: str, reason: str) -> Problem:
    with locked(user, problem) as standing:
        return send_back(user, admit(standing, "reject", version), to, "report.rejected", reason)


def reopen(user: User, problem: Problem, version: int, to: str, reason: str) -> Problem:
    with locked(user, problem) as standing:
        return send_back(user, admit(standing, "reopen", version), to, "report.reopened", reason)


def void(user: User, problem: Problem, version: int, proof: Proof, reason: str) -> Problem:
    with locked(user, problem) as standing:
        problem = admit(standing, "void", version)
        reason = required_text("reason", reason)
        withdraw_for_void(user, problem, reason)
        sign_report(user, proof, problem, Signing.VOID, Role.SMA, reason)
        return move(user, problem, ReportState.VOID, "report.voided", reason)


def rule_not_relevant(
    user: User, problem: Problem, version: int, proof: Proof, reason: str
) -> Problem:
    with locked(user, problem) as standing:
        problem = admit(standing, "rule_not_relevant", version)
        reason = required_text("reason", reason)
        sign_report(user, proof, problem, Signing.NOT_RELEVANT, Role.SMA, reason)
        values = {"relevant": False}
        journal.update(user, "report.ruled_not_relevant", problem, values, reason=reason)
        return announce(user, problem)


def rule_relevant(user: User, problem: Problem, version: int, reason: str) -> Problem:
    with locked(user, problem) as standing:
        problem = admit(standing, "rule_relevant", version)
        reason = required_text("reason", reason)
        signing.supersede(user, problem, [Signing.NOT_RELEVANT], reason)
        journal.update(user, "report.counted_again", problem, {"relevant": True}, reason=reason)
        return announce(user, problem)
