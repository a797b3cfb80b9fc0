import datetime
from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from praca.effectiveness import forms, permissions, services
from praca.effectiveness.models import MEANING, CheckOutcome, EffectivenessCheck
from praca.effectiveness.selectors import in_full
from praca.effectiveness.timing import timing_of
from praca.journal.models import Entry
from praca.problems.permissions import ReportPermissions
from praca.problems.views.report import report_page
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.forms import ReasonForm
from praca.web.pages import Done, form_page, paged

_OUTCOMES = {
    CheckOutcome.HELD: "Signed: the fix held.",
    CheckOutcome.NOT_HELD: "Signed. The report is reopened, and its fix no longer counts.",
}


@project_page
def check_list(request: ProjectRequest) -> HttpResponse:
    checks = request.project.effectiveness_checks.visible_to(request.user)
    pending = map(timing_of, in_full(checks.filter(outcome=CheckOutcome.PENDING)))
    made = paged(request, in_full(checks.exclude(outcome=CheckOutcome.PENDING).order_by("-id")))
    context = {
        "pending": sorted(pending, key=lambda each: each.due_on or datetime.date.max),
        "page": made,
        "made": [timing_of(check) for check in made],
    }
    return render(request, "effectiveness/list.html", context)


def _found(request: ProjectRequest, pk: int) -> tuple[EffectivenessCheck, ReportPermissions]:
    check = get_object_or_404(in_full(request.project.effectiveness_checks.all()), pk=pk)
    return check, ReportPermissions(check.problem, request.user, request.roles)


@project_page
def check_page(request: ProjectRequest, pk: int) -> HttpResponse:
    check, standing = _found(request, pk)
    context = {
        "check": check,
        "timing": timing_of(check),
        "steps": permissions.allowed_steps(standing, check),
        "entries": Entry.objects.about(check),
    }
    return render(request, "effectiveness/check.html", context)


def _form(
    request: ProjectRequest,
    standing: ReportPermissions,
    form_class: Any,
    write: Any,
    **context: Any,
) -> HttpResponse:
    problem = standing.problem
    back = problem.get_absolute_url()

    def save(**values: Any) -> Done:
        return Done(f"{back}#checks", _OUTCOMES.get(write(**values).outcome, "Saved."))

    about = f"{problem}: {problem.title}"
    return form_page(request, form_class, save, back=back, about=about, **context)


@report_page
def plan(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    return _form(
        request,
        standing,
        forms.CheckForm,
        partial(services.plan_check, request.user, standing.problem),
        require=partial(permissions.require_may_plan, standing),
        title="Plan an effectiveness check",
        intro="It does not hold up verification or closure. Once overdue, it blocks readiness.",
        button="Plan the check",
    )


@project_page
def change(request: ProjectRequest, pk: int) -> HttpResponse:
    check, standing = _found(request, pk)
    return _form(
        request,
        standing,
        forms.ChangeCheckForm,
        partial(services.edit_check, request.user, check),
        require=partial(permissions.require_may_change, standing, check),
        record=check,
        form_options={"instance": check},
        title="Change the effectiveness check",
    )


@project_page
def cancel(request: ProjectRequest, pk: int) -> HttpResponse:
    check, standing = _found(request, pk)
    return _form(
        request,
        standing,
        ReasonForm,
        partial(services.cancel_check, request.user, check),
        require=partial(permissions.require_may_change, standing, check),
        record=check,
        title="Cancel the effectiveness check",
        intro=check.criterion,
        button="Cancel the check",
    )


@project_page
def sign(request: ProjectRequest, pk: int) -> HttpResponse:
    check, standing = _found(request, pk)
    return _form(
        request,
        standing,
        forms.OutcomeForm,
        partial(services.sign_check, request.user, check),
        require=partial(permissions.require_may_sign, standing, check),
        record=check,
        form_options={"initial": {"checked_on": timezone.localdate()}},
        template="effectiveness/sign.html",
        title="Did the fix hold?",
        check=check,
        timing=timing_of(check),
        recurrence=services.recurrence_since_fix(check.problem),
        meaning=MEANING,
        button="Sign",
    )
