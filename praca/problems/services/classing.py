"""Giving a report its class, and changing it."""

from typing import Any

from django.core.exceptions import ValidationError

from praca.accounts.models import User
from praca.common.errors import Refused
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.journal import signing
from praca.journal.signing import Proof
from praca.problems.choices import Signing
from praca.problems.deadlines import reset_deadlines
from praca.problems.models import Problem, ReportClass
from praca.problems.services.locking import admit, announce, locked
from praca.problems.services.moves import sign_report
from praca.projects.roles import Role


def is_lower(problem: Problem, new: ReportClass) -> bool:
    return problem.report_class is not None and new.rank < problem.report_class.rank


def raise_class(
    user: User, problem: Problem, version: int, report_class: ReportClass, reason: str = ""
) -> Problem:
    """Also for a report that has no class yet."""
    with locked(user, problem) as standing:
        problem = admit(standing, "raise_class", version)
        new = _offered(problem, report_class)
        if is_lower(problem, new):
            raise Refused(f"{new} is lower than {problem.report_class}, so S&MA must sign it.")
        _change(user, "report.class_raised", problem, new, reason.strip())
        return announce(user, problem)


def lower_class(
    user: User, problem: Problem, version: int, proof: Proof, report_class: ReportClass, reason: str
) -> Problem:
    with locked(user, problem) as standing:
        problem = admit(standing, "lower_class", version)
        new, reason = _offered(problem, report_class), required_text("reason", reason)
        if not is_lower(problem, new):
            raise ValidationError({"report_class": f"{new} is not lower than its present class."})
        _change(user, "report.class_lowered", problem, new, reason)
        sign_report(user, proof, problem, Signing.LOWER_CLASS, Role.SMA, reason)
        return announce(user, problem)


def _offered(problem: Problem, wanted: ReportClass) -> ReportClass:
    new = problem.project.report_classes.filter(pk=wanted.pk, retired=False).first()
    if new is None:
        raise ValidationError({"report_class": f"{wanted} is not offered here."})
    if new == problem.report_class:
        raise ValidationError({"report_class": f"It is {new} already."})
    if problem.is_serious and not new.allows_failures:
        raise ValidationError({"report_class": f"A failure cannot be {new}."})
    return new


def _change(user: User, action: str, problem: Problem, new: ReportClass, reason: str) -> None:
    signing.supersede(user, problem, [Signing.LOWER_CLASS], f"Its class is now {new}.")
    values: dict[str, Any] = {"report_class": new, "class_rules": new.rules}
    journal.update(user, action, problem, values, reason=reason)
    reset_deadlines(user, problem)
