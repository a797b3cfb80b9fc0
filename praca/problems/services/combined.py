"""One person's consecutive steps, all or none. Each is still checked by its own service."""

from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction

from praca.accounts.models import User
from praca.common.errors import Stale
from praca.journal import services as journal
from praca.journal.signing import Proof
from praca.journal.values import canonical, sha256
from praca.problems.choices import Signing
from praca.problems.models import CorrectiveAction, Problem
from praca.problems.sections import signed_content
from praca.problems.services.editing import add_row, edit
from praca.problems.services.locking import locked
from praca.problems.services.steps import send_to_review, sign, verify

ACTION_PREFIX = "action_"


@transaction.atomic
def edit_with_action(user: User, problem: Problem, version: int, **values: Any) -> Problem:
    """As `edit`. Any values named `action_text`, `action_owner` and so on add an action."""
    names = {ACTION_PREFIX + name: name for name in CorrectiveAction.FIELDS}
    action = {name: values.pop(prefixed) for prefixed, name in names.items() if prefixed in values}
    problem = edit(user, problem, version, **values)
    if any(action.values()):
        try:
            add_row(user, problem, problem.version, CorrectiveAction, **action)
        except ValidationError as error:
            found = error.update_error_dict({}).items()
            raise ValidationError(
                {ACTION_PREFIX + name if name in action else name: each for name, each in found}
            ) from error
    return Problem.objects.get(pk=problem.pk)


def fingerprint_for_review(problem: Problem) -> str:
    """Until review locks them, its unit and item can be renamed without changing its version."""
    return sha256(canonical(signed_content(problem, Signing.REVIEW)))


@transaction.atomic
def send_to_review_and_sign(
    user: User, problem: Problem, version: int, proof: Proof, fingerprint: str, role: str = ""
) -> Problem:
    """`fingerprint` is the `fingerprint_for_review` of what the signer was shown."""
    with locked(user, problem) as standing:
        if fingerprint != fingerprint_for_review(standing.problem):
            raise Stale(standing.problem, version)
    problem = send_to_review(user, problem, version)
    # `sign` is given the new version, so it cannot tell what the signer has missed.
    journal.require_seen(problem, version, "dissent.recorded")
    return sign(user, problem, problem.version, proof, role)


@transaction.atomic
def verify_and_sign_closure(
    user: User, problem: Problem, version: int, proof: Proof, role: str = "", **values: Any
) -> Problem:
    problem = verify(user, problem, version, proof, **values)
    return sign(user, problem, problem.version, proof, role)
