"""The steps that move a submitted report from state to state."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from praca.accounts.models import User
from praca.common.errors import Forbidden
from praca.common.models import assign
from praca.common.validation import required_text, validate
from praca.journal import services as journal
from praca.journal import signing
from praca.journal.signing import Proof
from praca.problems import workflow
from praca.problems.choices import FixScope, Kind, Signing, State
from praca.problems.models import Problem, Verification
from praca.problems.sections import signed_content
from praca.problems.services.locking import admit, announce, locked
from praca.problems.signals import verification_proposed
from praca.projects.roles import Role, in_words


def send_to_review(user: User, problem: Problem, version: int) -> Problem:
    with locked(user, problem) as standing:
        problem = admit(standing, "send_to_review", version)
        # Sending it names this person as the analyst of section C.
        problem.authors.add(user)
        stamp: dict[str, Any] = {"analyst": user, "analysed_on": timezone.localdate()}
        return _move(user, problem, State.REVIEW, "report.sent_to_review", **stamp)


def sign(user: User, problem: Problem, version: int, proof: Proof, role: str = "") -> Problem:
    """Fill one slot of the review or the closure. `role` is needed only if several are open."""
    with locked(user, problem) as standing:
        problem = admit(standing, "sign", version)
        slot = _slot(standing.signable(), role)
        step = workflow.SIGNING_IN[State(problem.state)]
        _sign(user, proof, problem, step, slot)
        if step == Signing.REVIEW and slot == Role.SMA:
            journal.update(user, "assessment.confirmed", problem, _assessment(problem))
        if standing.unsigned != [slot]:
            return announce(user, problem, content_changed=False)
        if step == Signing.REVIEW:
            return _move(user, problem, State.ACTION, "report.passed_review")
        return _move(user, problem, State.CLOSED, "report.closed")


def _slot(signable: list[Role], role: str) -> Role:
    if role and role not in signable:
        raise Forbidden(f"Here you can sign only as {in_words(frozenset(signable))}.")
    if not role and len(signable) > 1:
        raise ValidationError({"role": f"Say which you sign as: {', '.join(signable)}."})
    return Role(role) if role else signable[0]


def _assessment(problem: Problem) -> dict[str, Any]:
    return {
        "counts_as_failure": problem.kind == Kind.FAILURE or problem.seen_in_run,
        "counted_severity": problem.severity,
        "severity_signed": problem.severity is not None,
    }


def verify(user: User, problem: Problem, version: int, proof: Proof, **values: Any) -> Problem:
    """Write and sign section F."""
    with locked(user, problem) as standing:
        problem = admit(standing, "verify", version)
        entered = journal.next_sequence(problem.project_id)
        verification = Verification(problem=problem, verified_by=user, entered=entered)
        assign(verification, values, Verification.FIELDS)
        validate(verification, problem.project_id)
        _check_against_plan(problem, verification)
        verification_proposed.send(Verification, verification=verification)
        journal.create(user, "verification.recorded", verification, subject=problem)
        _sign(user, proof, problem, Signing.VERIFICATION, Role.SMA)
        return _move(user, problem, State.APPROVAL, "report.sent_to_approval")


def _check_against_plan(problem: Problem, verification: Verification) -> None:
    actions, errors = problem.rows("actions"), {}
    earliest = problem.worked_until
    if verification.date < earliest:
        errors["date"] = (
            f"It cannot be before {earliest}: the problem must have been found, "
            "and every action done."
        )
    if verification.is_fix and not actions:
        errors["effectiveness"] = "With no corrective action there is no fix: enter 0."
    elif verification.effectiveness is None and problem.is_fault and actions:
        errors["effectiveness"] = "This fault counts against reliability, so enter a value."
    if verification.diagnosis is not None and problem.fix_scope != FixScope.EXTENDED:
        errors["diagnosis"] = "The reviewed plan is a local fix, so leave this blank."
    elif verification.diagnosis is None and verification.is_fix and problem.claimed_diagnosis:
        errors["diagnosis"] = "The plan is an extended fix, so enter a value; 0 gives no credit."
    if errors:
        raise ValidationError(errors)


def reject(user: User, problem: Problem, version: int, to: str, reason: str) -> Problem:
    with locked(user, problem) as standing:
        return _send_back(user, admit(standing, "reject", version), to, "report.rejected", reason)


def reopen(user: User, problem: Problem, version: int, to: str, reason: str) -> Problem:
    with locked(user, problem) as standing:
        return _send_back(user, admit(standing, "reopen", version), to, "report.reopened", reason)


def _send_back(user: User, problem: Problem, to: str, action: str, reason: str) -> Problem:
    targets = workflow.earlier_states(problem.state)
    if to not in targets:
        raise ValidationError({"to": f"From here it can return to: {', '.join(targets)}."})
    reason = required_text("reason", reason)
    _withdraw(user, problem, workflow.SUPERSEDED_BY_RETURN[State(to)], reason)
    return _move(user, problem, State(to), action, reason)


def _withdraw(user: User, problem: Problem, steps: tuple[Signing, ...], reason: str) -> None:
    signing.supersede(user, problem, steps, reason)
    if Signing.VERIFICATION in steps and (verification := problem.verification):
        action, values = "verification.withdrawn", {"withdrawn": True}
        journal.update(user, action, verification, values, subject=problem, reason=reason)


def void(user: User, problem: Problem, version: int, proof: Proof, reason: str) -> Problem:
    with locked(user, problem) as standing:
        problem = admit(standing, "void", version)
        reason = required_text("reason", reason)
        _withdraw(user, problem, workflow.SUPERSEDED_BY_RETURN[State.ANALYSIS], reason)
        _sign(user, proof, problem, Signing.VOID, Role.SMA, reason)
        return _move(user, problem, State.VOID, "report.voided", reason)


def rule_not_relevant(
    user: User, problem: Problem, version: int, proof: Proof, reason: str
) -> Problem:
    with locked(user, problem) as standing:
        problem = admit(standing, "rule_not_relevant", version)
        reason = required_text("reason", reason)
        _sign(user, proof, problem, Signing.NOT_RELEVANT, Role.SMA, reason)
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


def _sign(
    user: User, proof: Proof, problem: Problem, step: Signing, role: Role, reason: str = ""
) -> None:
    content = signed_content(problem, step) | ({"reason": reason} if reason else {})
    meaning = workflow.MEANINGS[step]
    signing.sign(
        user, proof, problem, step=step, role=role, meaning=meaning, content=content, reason=reason
    )


def _move(
    user: User, problem: Problem, state: State, action: str, reason: str = "", **values: Any
) -> Problem:
    verification = problem.verification
    values |= {
        "state": state,
        "signers": workflow.signers_for(problem, state),
        "closed_on": verification.date if verification and state == State.CLOSED else None,
    }
    if state == State.REVIEW:
        values["final_code_reviewed"] = problem.final_code_id is not None
    journal.update(user, action, problem, values, reason=reason)
    return announce(user, problem)
