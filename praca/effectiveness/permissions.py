"""Who may plan, change and sign an effectiveness check."""

from praca.common.errors import Forbidden, Refused, permitted
from praca.effectiveness.models import EffectivenessCheck
from praca.effectiveness.timing import has_closed
from praca.problems.choices import ReportState
from praca.problems.permissions import ReportPermissions
from praca.projects.access import require_role
from praca.projects.roles import ASSURANCE, SIGNERS
from praca.projects.slots import is_independent_sma


def require_may_plan(standing: ReportPermissions) -> None:
    require_role(standing.roles, SIGNERS)
    problem = standing.problem
    if problem.state in (ReportState.DRAFT, ReportState.VOID):
        raise Refused(f"This report is {problem.state}, so it has no fix to check.")
    if problem.occurrence_of_id:
        raise Refused(f"It shares the fix of {problem.occurrence_of}. Plan the check there.")
    if problem.no_action_reason:
        raise Refused("This report has no corrective action, so it has no fix to check.")


def require_may_change(standing: ReportPermissions, check: EffectivenessCheck) -> None:
    """Putting a check off or cancelling it could lift a blocker."""
    require_role(standing.roles, SIGNERS)
    if standing.problem.state in (ReportState.APPROVAL, ReportState.CLOSED):
        _require_independent(standing, "change a check once the fix is verified")
    _require_pending(check)


def require_may_sign(standing: ReportPermissions, check: EffectivenessCheck) -> None:
    _require_independent(standing, "sign a check")
    _require_pending(check)
    if not has_closed(standing.problem):
        raise Refused("A check is made after its report has closed.")


def _require_independent(standing: ReportPermissions, what: str) -> None:
    if not standing.roles & ASSURANCE:
        raise Forbidden(f"Only S&MA can {what}.")
    if not is_independent_sma(standing.user, standing.roles, standing.authors):
        raise Forbidden(f"Only S&MA who did not write the report can {what}.")


def _require_pending(check: EffectivenessCheck) -> None:
    if not check.pending:
        raise Refused(f"This check is over: {check.get_outcome_display().lower()}.")


def allowed_steps(standing: ReportPermissions, check: EffectivenessCheck) -> list[str]:
    rules = {"change": require_may_change, "sign": require_may_sign}
    return [name for name, require in rules.items() if permitted(require, standing, check)]
