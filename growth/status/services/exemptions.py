"""S&MA's finding that a report does not apply to one vehicle."""

from django.core.exceptions import ValidationError

from growth.status.models import Exemption
from growth.status.models.exemption import basis_of
from growth.status.scope import Scope
from praca.accounts.models import User
from praca.common.errors import Forbidden, Refused
from praca.common.validation import required_text
from praca.journal import services as journal
from praca.journal.signing import Proof
from praca.problems.choices import OPEN_STATES
from praca.problems.models import Problem
from praca.projects.access import require_role, writing
from praca.projects.models import Unit
from praca.projects.roles import ASSURANCE, SIGNERS, Role, Roles
from praca.projects.slots import is_independent_sma, sign_as


def require_may_exempt(user: User, roles: Roles, problem: Problem) -> None:
    require_role(roles, ASSURANCE)
    if not is_independent_sma(user, roles, [each.pk for each in problem.all_authors]):
        raise Forbidden(f"You, or whom you stand in for, wrote in {problem}. Another must sign.")
    if problem.state not in OPEN_STATES:
        raise Refused(f"{problem} is not open.")
    if problem.dissents.filter(answer="").exists():
        raise Refused(f"A dissent on {problem} is not answered.")


def exempt(
    user: User, problem: Problem, version: int, proof: Proof, unit: Unit, reason: str
) -> Exemption:
    with writing(user, problem.project) as roles:
        problem = Problem.objects.get(pk=problem.pk)
        require_may_exempt(user, roles, problem)
        problem.check_version(version)
        _require_blocks(problem, unit)
        row = Exemption(project=problem.project, problem=problem, unit=unit)
        row.reason, row.basis = required_text("reason", reason), basis_of(problem)
        journal.create(user, "exemption.recorded", row)
        sign_as(
            user,
            proof,
            row,
            step=Exemption.STEP,
            role=Role.SMA,
            authors=problem.all_authors,
            meaning=Exemption.MEANING,
            content=row.signed_content,
        )
        journal.note(user, "report.ruled_out_for_a_unit", problem, reason=f"{unit}: {row.reason}")
        return row


def _require_blocks(problem: Problem, unit: Unit) -> None:
    if unit.project_id != problem.project_id:
        raise ValidationError({"unit": "This belongs to another project."})
    scope = Scope(problem.project, unit=unit)
    if not scope.vehicle:
        objection = f"Nothing is recorded as installed in {unit}."
    elif scope.vehicle.is_named_by(problem.pk):
        path = scope.vehicle.contents.path_to(scope.vehicle.places[problem.pk])
        objection = f"{problem} is on {path}. Clear or replace that part."
    elif scope.vehicle.is_disputed(problem.pk):
        objection = f"{problem} is a constraint on a milestone of {unit}. Lift that first."
    elif not scope.reports.filter(pk=problem.pk).exists():
        objection = f"{problem} does not count against {unit} now."
    else:
        return
    raise ValidationError({"unit": objection})


def withdraw_exemption(user: User, row: Exemption, reason: str) -> Exemption:
    with writing(user, row.project, SIGNERS):
        row, reason = Exemption.objects.get(pk=row.pk), required_text("reason", reason)
        if row.withdrawn:
            raise Refused("This finding has been withdrawn already.")
        journal.update(user, "exemption.withdrawn", row, {"withdrawn": True}, reason=reason)
        why = f"{row.unit}: {reason}"
        journal.note(user, "report.applied_to_a_unit_again", row.problem, reason=why)
        return row
