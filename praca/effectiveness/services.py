from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from praca.accounts.models import User
from praca.common.fields import LONGEST_TEXT
from praca.common.models import assign
from praca.common.validation import required_text, validate
from praca.effectiveness import permissions
from praca.effectiveness.models import FINDINGS, MEANING, STEP, CheckOutcome, EffectivenessCheck
from praca.effectiveness.timing import Timing, closure_date, timing_of
from praca.journal import services as journal
from praca.journal.signing import Proof
from praca.problems.choices import ReportState
from praca.problems.models import Problem
from praca.problems.services.editing import check_worker
from praca.problems.services.locking import locked
from praca.problems.services.moves import send_back
from praca.projects.roles import Role
from praca.projects.slots import sign_as


def plan_check(user: User, problem: Problem, **values: Any) -> EffectivenessCheck:
    with locked(user, problem) as standing:
        permissions.require_may_plan(standing)
        problem = standing.problem
        check = EffectivenessCheck(project=problem.project, problem=problem)
        assign(check, values, EffectivenessCheck.FIELDS)
        check_worker(problem, values, "owner")
        _refuse_twin(check)
        journal.create(user, "effectiveness_check.planned", check)
        _note_on_report(user, "planned", check, check.criterion)
        return check


def _refuse_twin(check: EffectivenessCheck) -> None:
    validate(check, check.project_id)
    same = {name: getattr(check, name) for name in ("criterion", *check.TIMING)}
    if check.problem.effectiveness_checks.filter(outcome=CheckOutcome.PENDING, **same).exists():
        raise ValidationError({"criterion": "This check is planned already."})


def _note_on_report(user: User, what: str, check: EffectivenessCheck, text: str) -> None:
    journal.note(user, f"report.check_{what}", check.problem, reason=text, advance=True)


@contextmanager
def _current(
    user: User, check: EffectivenessCheck, version: int, require: Any
) -> Iterator[EffectivenessCheck]:
    with locked(user, check.problem) as standing:
        check = EffectivenessCheck.objects.get(pk=check.pk)
        check.problem = standing.problem
        require(standing, check)
        check.check_version(version)
        yield check


def edit_check(
    user: User, check: EffectivenessCheck, version: int, reason: str = "", **values: Any
) -> EffectivenessCheck:
    """Giving one of `days`, `passes` and `due_date` clears the others."""
    with _current(user, check, version, permissions.require_may_change) as check:
        reason = required_text("reason", reason)
        if any(values.get(name) for name in check.TIMING):
            values = dict.fromkeys(check.TIMING) | values
        if values.get("owner") != check.owner:
            check_worker(check.problem, values, "owner")
        action = "effectiveness_check.changed"
        if journal.update(user, action, check, values, allowed=check.FIELDS, reason=reason):
            _note_on_report(user, "changed", check, reason)
        return check


def cancel_check(
    user: User, check: EffectivenessCheck, version: int, reason: str
) -> EffectivenessCheck:
    with _current(user, check, version, permissions.require_may_change) as check:
        reason, values = required_text("reason", reason), {"outcome": CheckOutcome.CANCELLED}
        journal.update(user, "effectiveness_check.cancelled", check, values, reason=reason)
        _note_on_report(user, "cancelled", check, reason)
        return check


def sign_check(
    user: User, check: EffectivenessCheck, version: int, proof: Proof, **values: Any
) -> EffectivenessCheck:
    """A fix that did not hold reopens its report in analysis, and loses its credit."""
    with _current(user, check, version, permissions.require_may_sign) as check:
        problem, timing = check.problem, timing_of(check)
        values = {"checked_on": timezone.localdate()} | values
        required_text("evidence", values.get("evidence", ""), "Say what you found.")
        _check_result(timing, values)
        values["verification"] = problem.verification
        action, allowed = "effectiveness_check.made", (*check.RESULT, "verification")
        journal.update(user, action, check, values, allowed=allowed)
        signed: Any = {"meaning": MEANING, "content": check.signed_content}
        sign_as(user, proof, check, step=STEP, role=Role.SMA, authors=problem.all_authors, **signed)
        _note_on_report(user, check.outcome, check, check.evidence)
        if check.outcome == CheckOutcome.NOT_HELD:
            why = f"The fix did not hold at its effectiveness check. {check.evidence}"
            send_back(user, problem, ReportState.ANALYSIS, "report.reopened", why[:LONGEST_TEXT])
        return check


def _check_result(timing: Timing, values: dict[str, Any]) -> None:
    problem, day = timing.check.problem, values["checked_on"]
    if values.get("outcome") not in FINDINGS:
        raise ValidationError({"outcome": "Say whether the fix held."})
    if day is None or day < closure_date(problem):
        message = f"Give a date from {closure_date(problem)} on, when the report closed."
        raise ValidationError({"checked_on": message})
    if values["outcome"] == CheckOutcome.NOT_HELD:
        return
    if not timing.is_due:
        message = f"It is too early to say that it held. The check is due: {timing.in_words}."
        raise ValidationError({"outcome": message})
    if timing.due_on and day < timing.due_on:
        raise ValidationError({"checked_on": f"The check fell due later, on {timing.due_on}."})
    if again := recurrence_since_fix(problem):
        raise ValidationError({"outcome": f"The fault came back in {again}, so it did not hold."})


def recurrence_since_fix(problem: Problem) -> Problem | None:
    """Of the report, or of an occurrence that shares its fix."""
    fixed = [problem, *problem.occurrences.all()]
    later = Problem.objects.filter(
        recurrence_of__in=fixed, relevant=True, date_identified__gte=closure_date(problem)
    )
    return later.exclude(state=ReportState.VOID).order_by("sequence").first()
