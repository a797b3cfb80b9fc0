from typing import Any

from django import template
from django.utils.http import urlencode

from praca.accounts.models import User
from praca.common.errors import permitted
from praca.customers import services, subjects
from praca.customers.models import CustomerApproval, about
from praca.guests.access import shares_of
from praca.guests.models import Share
from praca.problems.choices import ReportState
from praca.problems.class_rules import NeededFor
from praca.problems.permissions import ReportPermissions

register = template.Library()
_READ = ("waiver", "decision", "guest", "entered_by", "letter", "problem__project")


def _query(subject: subjects.Subject) -> str:
    links = subjects.links_to(subject)
    return urlencode({name: links[name].pk for name in ("waiver", "decision") if links[name]})


def _is_outdated(row: CustomerApproval) -> bool:
    """By values alone, since labels can be reworded."""
    if row.status != "approved":
        return False
    now = subjects.terms_of(row.subject)
    return [value for _, value in now] != [value for _, value in row.terms]


@register.simple_tag
def customer_panel(standing: ReportPermissions) -> dict[str, Any]:
    problem = standing.problem
    if not problem.report_class_id:
        return {}
    due, rows = subjects.awaiting(problem), list(problem.customer_approvals.select_related(*_READ))
    if not (due or rows or problem.awaits_customer):
        return {}
    return {
        "due": [(about(each), _query(each)) for each in due],
        "rows": rows[::-1],
        "outdated": [each for each in rows if _is_outdated(each)],
        "may_ask": standing.roles & services.LIAISON,
        "may_record": permitted(services.require_may_record, standing),
    }


@register.simple_tag
def may_notify_customer(standing: ReportPermissions) -> bool:
    problem = standing.problem
    if not problem.report_class or problem.state == ReportState.VOID:
        return False
    involved = problem.rules.customer != NeededFor.NEVER
    clocked = problem.report_class.notification_days is not None
    return bool(standing.roles & services.LIAISON) and (involved or clocked)


@register.simple_tag
def requests_to(share: Share) -> list[CustomerApproval]:
    mine = share.problem.customer_approvals.filter(guest=share.user_id)
    return list(mine.select_related(*_READ).order_by("-id"))


@register.simple_tag
def requests_waiting_for(user: User) -> list[CustomerApproval]:
    shared = shares_of(user).values("problem")
    waiting = CustomerApproval.objects.waiting().filter(guest=user, problem__in=shared)
    return list(waiting.select_related(*_READ))
