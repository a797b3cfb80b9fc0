"""One mode's page, and the forms that change it."""

from collections.abc import Callable
from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.http import require_POST

from growth.design.fmea import services
from growth.design.fmea.forms import ModeForm
from growth.design.fmea.models import FailureMode
from growth.design.fmea.observed import Observed
from growth.design.fmea.selectors import modes_for, sighting_rows
from growth.design.fmea.services.acceptance import MEANING, require_accepted, require_may_accept
from growth.design.fmea.services.modes import require_live, require_retired
from praca.accounts.forms import SignatureForm
from praca.common.errors import Refused
from praca.journal.models import Entry
from praca.problems.selectors import problem_for
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import ASSURANCE, CONTRIBUTORS
from praca.web.forms import PageForm, ReasonForm
from praca.web.pages import Done, form_page, paged


def _mode(request: ProjectRequest, pk: int) -> FailureMode:
    found: FailureMode = get_object_or_404(modes_for(request.user, request.project), pk=pk)
    return found


@project_page
def mode(request: ProjectRequest, pk: int) -> HttpResponse:
    found, observed = _mode(request, pk), Observed(request.project.pk)
    observed.count_on([found])
    page = paged(request, sighting_rows(observed, pk))
    reports = request.project.problems.filter(number__in={each.problem for each in page})
    judged = {e.report.number: e for e in observed.judged(reports.values_list("pk", flat=True))}
    context = {
        "mode": found,
        "page": page,
        "sightings": [(each, judged[each.problem]) for each in page],
        "may_accept": bool(request.roles & ASSURANCE),
        "signatures": found.signatures,
        "entries": Entry.objects.about(found),
    }
    return render(request, "fmea/mode.html", context)


@project_page
def new_mode(request: ProjectRequest, pk: int) -> HttpResponse:
    item = get_object_or_404(request.project.items, pk=pk)
    require_role(request.roles, CONTRIBUTORS)

    def save(**values: Any) -> Done:
        added = services.add_mode(request.user, request.project, **values)
        sheet = reverse("worksheet", args=[request.project.key, added.item_id])
        return Done(sheet, f"“{added}” is added.")

    return form_page(
        request,
        ModeForm,
        save,
        form_options={"initial": {"item": item}},
        title="Add a failure mode",
        about=item,
        back=reverse("worksheet", args=[request.project.key, item.pk]),
    )


@project_page
@require_POST
def add_from_report(request: ProjectRequest, problem: str) -> HttpResponse:
    report = problem_for(request.user, request.project, problem)
    try:
        added = services.add_from_report(request.user, report)
    except Refused as refusal:
        messages.error(request, str(refusal))
        return redirect(report)
    messages.success(request, f"It is on the worksheet of {added.item}. Now rate its criticality.")
    return redirect("edit_failure_mode", request.project.key, added.pk)


def _change(
    request: ProjectRequest,
    found: FailureMode,
    form: type[PageForm],
    service: Callable[..., FailureMode],
    done: str,
    **context: Any,
) -> HttpResponse:
    back = found.get_absolute_url()

    def save(**values: Any) -> Done:
        service(request.user, found, **values)
        return Done(back, done)

    about = f"{found.item.key}: {found}"
    return form_page(request, form, save, record=found, about=about, back=back, **context)


@project_page
def edit(request: ProjectRequest, pk: int) -> HttpResponse:
    found = _mode(request, pk)
    require_role(request.roles, CONTRIBUTORS)
    return _change(
        request,
        found,
        ModeForm,
        services.edit_mode,
        "The mode is saved.",
        require=lambda: require_live(found),
        form_options={"instance": found},
        title="Edit the failure mode",
        intro=found.accepted_on and "S&MA has accepted it. Any change ends that acceptance.",
    )


@project_page
def retire(request: ProjectRequest, pk: int) -> HttpResponse:
    found = _mode(request, pk)
    require_role(request.roles, CONTRIBUTORS)
    return _change(
        request,
        found,
        ReasonForm,
        services.retire_mode,
        "The mode is retired.",
        require=lambda: require_live(found),
        title="Retire the failure mode",
        intro="It leaves the worksheet and the critical items list, and keeps its history and its "
        "reports. A later failure of this kind will be flagged as not foreseen.",
        button="Retire it",
    )


@project_page
def restore(request: ProjectRequest, pk: int) -> HttpResponse:
    found = _mode(request, pk)
    require_role(request.roles, CONTRIBUTORS)
    return _change(
        request,
        found,
        ReasonForm,
        services.restore_mode,
        "The mode is back on the worksheet.",
        require=lambda: require_retired(found),
        title="Restore the failure mode",
        button="Restore it",
    )


@project_page
def accept(request: ProjectRequest, pk: int) -> HttpResponse:
    found = _mode(request, pk)
    read = request.POST.get("observed", "")
    return _change(
        request,
        found,
        SignatureForm,
        partial(
            services.accept, observed=int(read) if read.isdecimal() and len(read) < 10 else None
        ),
        "The critical item is accepted.",
        require=lambda: require_may_accept(request.user, request.roles, found),
        template="fmea/accept.html",
        mode=found,
        seen=Observed(request.project.pk).of(pk),
        title="Accept the critical item",
        meaning=MEANING,
        button="Sign",
    )


@project_page
def withdraw(request: ProjectRequest, pk: int) -> HttpResponse:
    found = _mode(request, pk)
    require_role(request.roles, ASSURANCE)
    return _change(
        request,
        found,
        ReasonForm,
        services.withdraw_acceptance,
        "The acceptance is withdrawn.",
        require=lambda: require_accepted(found),
        title="Withdraw the acceptance",
        button="Withdraw it",
    )
