from typing import Any

from django import template

from praca.accounts.models import User
from praca.common.errors import permitted
from praca.guests.models import Share
from praca.problems.permissions import ReportPermissions
from praca.suppliers import permissions, selectors
from praca.suppliers.addresses import Addresses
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
def requests_shared(share: Share) -> list[Addresses]:
    requests = selectors.requests_of_guest(share.user).filter(problem=share.problem)
    return [Addresses(each, as_guest=True) for each in requests]


@register.simple_tag
def requests_to_answer(user: User) -> list[Addresses]:
    requests = selectors.requests_of_guest(user).standing().filter(state=RequestState.OPEN)
    soonest_first = sorted(requests, key=lambda each: each.next_due)
    return [Addresses(each, as_guest=True) for each in soonest_first]


@register.simple_tag
def request_facts(request: SupplierRequest) -> Any:
    return facts_of(request)


@register.simple_tag
def answer_fields() -> tuple[str, ...]:
    return Answer.STEPS


@register.inclusion_tag("suppliers/evidence.html")
def evidence(request: SupplierRequest, user: User, as_guest: Any = False) -> dict[str, Any]:
    to, may_strike = Addresses(request, bool(as_guest)), permissions.require_may_strike
    return {
        "files": [
            (file, to.file(file), permitted(may_strike, user, request, file) and to.strike(file))
            for file in request.evidence
        ]
    }
