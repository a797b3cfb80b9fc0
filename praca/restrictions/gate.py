"""Every request of someone from whom a report is hidden passes here.

An address is refused to them unless `addresses.py` lists it. So a page that is added later, or a
stored file that cannot be redacted, fails closed.
"""

from collections.abc import Callable
from typing import Any

from django.apps import apps
from django.core.exceptions import ValidationError
from django.dispatch import receiver
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from praca.accounts.models import User
from praca.common import concealing
from praca.common.errors import Forbidden
from praca.problems.models import Problem
from praca.problems.restricted import RESTRICTED, group_name, hidden_reports
from praca.projects.models import Project
from praca.restrictions import addresses
from praca.restrictions.hanging import hanging_on
from praca.restrictions.screen import HiddenReports

MAY_HOLD = (
    "This may hold part of a restricted report, and you are not in that report’s group. "
    "Ask someone who is."
)
BELONGS = "This belongs with a restricted report, and you are not in that report’s group."


class RestrictedReport(Forbidden):
    def __init__(self, problem: Problem) -> None:
        self.number, self.state = problem.number, problem.state
        self.state_name, self.group = problem.get_state_display(), group_name(problem.pk)
        super().__init__(f"{self.number}, {self.state_name}: {RESTRICTED}.")


def admit(request: HttpRequest, user: User) -> None:
    """Raises Forbidden, or puts up the screen for the rest of the request."""
    if not (hidden := dict(hidden_reports(user))):
        return
    concealing.put_up(HiddenReports(hidden))
    match: Any = request.resolver_match
    within = {}
    if key := match.kwargs.get("project"):
        projects = Project.objects.filter(pk__in=set(hidden.values()), key__iexact=key)
        if (project := projects.first()) is None:
            return
        request.project = within["project"] = project  # type: ignore[attr-defined]
        request.roles = project.roles_of(user)  # type: ignore[attr-defined]
        for number in addresses.reports_named(request.path):
            if problem := project.problems.filter(pk__in=hidden, number__iexact=number).first():
                raise RestrictedReport(problem)
    for label, lookup, value in addresses.records_named(request.path):
        model = apps.get_model(label)
        try:
            rows = model._base_manager.filter(**{lookup: value})
        except (ValueError, ValidationError):
            continue
        rows = rows if lookup == "pk" else rows.filter(**within)
        if rows.filter(hanging_on(model, hidden)).exists():
            raise Forbidden(BELONGS)
    if not addresses.is_open(match):
        raise Forbidden(MAY_HOLD)


class Gate:
    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        with concealing.one_request():
            return self.get_response(request)

    def process_view(self, request: Any, view: Any, *_: Any) -> HttpResponse | None:
        # A route says who is asking once it has read the token. These need nobody signed in.
        if hasattr(view, "cls") or not getattr(view, "login_required", True):
            return None
        if not request.user.is_authenticated:
            return None
        try:
            admit(request, request.user)
        except RestrictedReport as report:
            return render(request, "restrictions/report.html", {"report": report}, status=403)
        except Forbidden as refusal:
            return render(request, "restrictions/refused.html", {"why": refusal}, status=403)
        return None


@receiver(concealing.caller_known)
def admit_to_route(request: Any, **kwargs: Any) -> None:
    if request.user.is_authenticated:
        admit(request._request, request.user)
