from typing import Any

from django import template

from praca.accounts.models import User
from praca.common.errors import permitted
from praca.guests.models import Share
from praca.problems.permissions import ReportPermissions
from praca.suppliers import permissions, selectors
from praca.suppliers.addresses import guest_anchor, under_report
from praca.suppliers.models import Answer, RequestState, SupplierRequest
from praca.suppliers.printing import facts_of

register = template.Library()


@register.simple_tag
def may_ask_supplier(standing: ReportPermissions) -> bool:
    return permitted(permissions.require_may_raise, standing)


@register.simple_tag
def supplier_requests_on(standing: ReportPermissions) -> list[SupplierRequest]:
    return selectors.requests_on(standing.problem)


@register.simple_tag
def requests_shared(share: Share) -> list[SupplierRequest]:
    return list(selectors.requests_of_guest(share.user).filter(problem=share.problem))


@register.simple_tag
def requests_to_answer(user: User) -> list[SupplierRequest]:
    requests = selectors.requests_of_guest(user).standing().filter(state=RequestState.OPEN)
    return sorted(requests, key=lambda each: each.next_due)


@register.simple_tag
def request_facts(request: SupplierRequest) -> Any:
    return facts_of(request)


@register.simple_tag
def answer_fields() -> tuple[str, ...]:
    return Answer.STEPS


@register.filter
def answer_address(request: SupplierRequest) -> str:
    return under_report("supplier_answer", request)


register.filter(guest_anchor)


@register.inclusion_tag("suppliers/evidence.html")
def evidence(request: SupplierRequest, user: User, answering: Any = False) -> dict[str, Any]:
    """Striking out is offered only beside the answer's form."""
    files = []
    for file in request.evidence:
        strikes = answering and permitted(permissions.require_may_strike, user, request, file)
        strike = strikes and under_report("strike_evidence", request, file.pk)
        files.append((file, under_report("evidence", request, file.pk), strike))
    return {"files": files}
