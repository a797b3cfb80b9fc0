"""Who may take each step of a request, and when."""

from praca.accounts.models import User
from praca.common.errors import Forbidden, Refused, permitted
from praca.problems.choices import ReportState
from praca.problems.permissions import ReportPermissions
from praca.projects.access import require_role
from praca.projects.roles import ASSURANCE, CONTRIBUTORS, SIGNERS
from praca.projects.slots import is_independent_sma
from praca.suppliers.models import AnswerFile, RequestState, SupplierRequest


def require_may_raise(standing: ReportPermissions) -> None:
    require_role(standing.roles, SIGNERS)
    if standing.problem.state in (ReportState.DRAFT, ReportState.VOID):
        raise Refused(f"This report is {standing.problem.state}, so it takes no request.")


def _require_state(request: SupplierRequest, *states: RequestState) -> None:
    if request.lapsed:
        raise Refused(f"{request} has lapsed, since its report is void.")
    if request.state not in states:
        now = request.get_state_display().lower()
        raise Refused(f"{request} is {now}, so this cannot be done.")


def require_with_supplier(request: SupplierRequest) -> None:
    _require_state(request, RequestState.OPEN)


def require_may_change(standing: ReportPermissions, request: SupplierRequest) -> None:
    require_role(standing.roles, SIGNERS)
    require_with_supplier(request)


def require_may_record(standing: ReportPermissions, request: SupplierRequest) -> None:
    require_role(standing.roles, CONTRIBUTORS)
    require_with_supplier(request)


def require_may_cancel(standing: ReportPermissions, request: SupplierRequest) -> None:
    require_role(standing.roles, SIGNERS)
    _require_state(request, RequestState.OPEN, RequestState.ANSWERED)


def require_may_send_back(standing: ReportPermissions, request: SupplierRequest) -> None:
    require_role(standing.roles, SIGNERS)
    _require_state(request, RequestState.ANSWERED)


def writers_of(request: SupplierRequest) -> list[User]:
    """Who cannot accept the answer: one person could otherwise write it and sign it."""
    return [request.answer.sent_by] if request.answer.sent_by else []


def require_may_accept(standing: ReportPermissions, request: SupplierRequest) -> None:
    require_role(standing.roles, ASSURANCE)
    _require_state(request, RequestState.ANSWERED)
    writers = {each.pk for each in writers_of(request)}
    if not is_independent_sma(standing.user, standing.roles, writers):
        raise Forbidden("Only S&MA who did not record the answer can accept it.")


def require_may_strike(user: User, request: SupplierRequest, file: AnswerFile) -> None:
    require_with_supplier(request)
    if file.removed:
        raise Refused("This file has been struck out.")
    if file.round != request.answer.round:
        raise Refused("This file went with an earlier answer, which is kept as it was sent.")
    if file.added_by_id != user.pk:
        raise Forbidden("Only whoever attached a file can strike it out.")


def allowed_steps(standing: ReportPermissions, request: SupplierRequest) -> list[str]:
    rules = {
        "accept": require_may_accept,
        "send_back": require_may_send_back,
        "record": require_may_record,
        "change": require_may_change,
        "cancel": require_may_cancel,
    }
    return [name for name, require in rules.items() if permitted(require, standing, request)]
