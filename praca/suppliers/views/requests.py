"""The team's pages of a request."""

import datetime
from collections.abc import Callable
from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.utils import timezone

from praca.journal.models import Entry
from praca.problems.permissions import ReportPermissions
from praca.problems.views.report import report_page
from praca.projects.decorators import ProjectRequest, project_page
from praca.suppliers import forms, permissions
from praca.suppliers.models import SupplierRequest
from praca.suppliers.models.request import MEANING
from praca.suppliers.reach import Reach, Sources
from praca.suppliers.selectors import present_guests, requests_in, shares_for
from praca.suppliers.services import requests as services
from praca.web.forms import PageForm
from praca.web.pages import Done, form_page, paged

_USUAL_DAYS_FOR_ANOTHER_ANSWER = 14


def found(request: ProjectRequest, pk: int) -> tuple[SupplierRequest, ReportPermissions]:
    record = get_object_or_404(requests_in(request.user, request.project), pk=pk)
    return record, ReportPermissions(record.problem, request.user, request.roles)


@project_page
def request_list(request: ProjectRequest) -> HttpResponse:
    requests = requests_in(request.user, request.project)
    unfinished = requests.unfinished()
    context = {
        "unfinished": sorted(unfinished, key=lambda each: each.next_due or datetime.date.max),
        "finished": paged(request, requests.exclude(pk__in=unfinished).order_by("-id")),
    }
    return render(request, "suppliers/requests.html", context)


@project_page
def request_page(request: ProjectRequest, pk: int) -> HttpResponse:
    record, standing = found(request, pk)
    readers = [share.user for share in shares_for(record)]
    context = {
        "record": record,
        "steps": permissions.allowed_steps(standing, record),
        "readers": readers,
        "unshared": [each for each in present_guests(record.supplier) if each not in readers],
        "entries": Entry.objects.about(record),
    }
    return render(request, "suppliers/request.html", context)


@report_page
def raise_request(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    problem, project = standing.problem, request.project

    def save(**values: Any) -> Done:
        record = services.raise_request(request.user, problem, **values)
        return Done(record.get_absolute_url(), f"{record} is raised.")

    likely = list(Reach(Sources(project), project.problems.filter(pk=problem.pk)).reports)
    return form_page(
        request,
        forms.RequestForm,
        save,
        require=partial(permissions.require_may_raise, standing),
        form_options={"initial": {"supplier": likely[0]} if len(likely) == 1 else {}},
        template="suppliers/raise.html",
        title="Request corrective action from a supplier",
        any_supplier=project.suppliers.filter(retired=False).exists(),
        button="Raise the request",
        about=f"{problem}: {problem.title}",
        back=problem.get_absolute_url(),
    )


def _step(
    request: ProjectRequest,
    record: SupplierRequest,
    form_class: type[PageForm],
    write: Callable[..., Any],
    done: str,
    **context: Any,
) -> HttpResponse:
    back = record.get_absolute_url()

    def save(**values: Any) -> Done:
        write(request.user, record, **values)
        return Done(back, done)

    context |= {"about": f"{record}, to {record.supplier}", "back": back, "shown": record}
    return form_page(request, form_class, save, record=record, **context)


@project_page
def change(request: ProjectRequest, pk: int) -> HttpResponse:
    record, standing = found(request, pk)
    return _step(
        request,
        record,
        forms.ChangeRequestForm,
        services.change_request,
        "Saved.",
        require=partial(permissions.require_may_change, standing, record),
        form_options={"instance": record},
        title="Change or reschedule the request",
        intro="The first dates are kept, and the scorecard goes by them.",
    )


@project_page
def share(request: ProjectRequest, pk: int) -> HttpResponse:
    record, standing = found(request, pk)
    names = ", ".join(map(str, present_guests(record.supplier))) or "It has none"
    return _step(
        request,
        record,
        PageForm,
        lambda user, record, version: services.share_with_supplier(user, record),
        "Shared.",
        require=partial(permissions.require_may_change, standing, record),
        title="Share with the supplier’s guests",
        intro=f"They will read this request, and sections A and B of {record.problem}: {names}.",
        button="Share",
    )


@project_page
def send_back(request: ProjectRequest, pk: int) -> HttpResponse:
    record, standing = found(request, pk)
    usual = timezone.localdate() + datetime.timedelta(days=_USUAL_DAYS_FOR_ANOTHER_ANSWER)
    return _step(
        request,
        record,
        forms.SendBackForm,
        services.send_back,
        "Sent back.",
        require=partial(permissions.require_may_send_back, standing, record),
        form_options={"initial": {"answer_due": max(usual, record.answer_due)}},
        template="suppliers/judge.html",
        title="Send the answer back",
        button="Send back",
    )


@project_page
def accept(request: ProjectRequest, pk: int) -> HttpResponse:
    record, standing = found(request, pk)
    return _step(
        request,
        record,
        forms.AcceptForm,
        services.accept,
        "Signed: the answer is accepted.",
        require=partial(permissions.require_may_accept, standing, record),
        template="suppliers/judge.html",
        title="Accept the answer",
        meaning=MEANING,
        button="Sign",
    )


@project_page
def cancel(request: ProjectRequest, pk: int) -> HttpResponse:
    record, standing = found(request, pk)
    return _step(
        request,
        record,
        forms.CancelForm,
        services.cancel,
        "The request is cancelled.",
        require=partial(permissions.require_may_cancel, standing, record),
        title="Cancel the request",
        button="Cancel the request",
    )
