"""The short form's two combined steps, each all or none."""

from typing import Any

from django.db import transaction

from praca.accounts.models import User
from praca.common.errors import Refused, Stale
from praca.journal import services as journal
from praca.journal.signing import Proof
from praca.problems.choices import ReportKind, ReportState
from praca.problems.models import Problem
from praca.problems.services.combined import fingerprint_for_review, verify_and_sign_closure
from praca.problems.services.editing import edit
from praca.problems.services.locking import locked
from praca.problems.services.steps import send_to_review, sign
from praca.projects.roles import Role


def require_short_form(problem: Problem) -> None:
    if not problem.has_short_form:
        raise Refused("The short form is for a nonconformance whose class allows it.")


@transaction.atomic
def disposition_and_sign(
    user: User,
    problem: Problem,
    version: int,
    proof: Proof,
    fingerprint: str,
    role: str = "",
    **values: Any,
) -> Problem:
    """`fingerprint` is that of the report as the signer saw it, before these values."""
    with locked(user, problem) as standing:
        require_short_form(standing.problem)
        if fingerprint != fingerprint_for_review(standing.problem):
            raise Stale(standing.problem, version)
    problem = edit(user, problem, version, kind=ReportKind.NONCONFORMANCE, **values)
    problem = send_to_review(user, problem, problem.version)
    journal.require_seen(problem, version, "dissent.recorded")
    return sign(user, problem, problem.version, proof, role)


@transaction.atomic
def review_and_verify(
    user: User, problem: Problem, version: int, proof: Proof, **values: Any
) -> Problem:
    """S&MA signs the review, the verification and its own slot of the closure."""
    with locked(user, problem) as standing:
        require_short_form(standing.problem)
        standing.problem.check_version(version)
        if standing.problem.state != ReportState.REVIEW:
            raise Refused("This report is not in review.")
    problem = sign(user, problem, version, proof, Role.SMA)
    if problem.state != ReportState.ACTION:
        raise Refused("The review still waits for others, so sign it alone for now.")
    return verify_and_sign_closure(user, problem, problem.version, proof, Role.SMA, **values)
