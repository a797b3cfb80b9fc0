from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render

from praca.common.errors import Forbidden, Refused
from praca.journal.models import Entry
from praca.problems import forms, services
from praca.problems.authorship import authorship_warning
from praca.problems.permissions import ReportPermissions
from praca.problems.selectors import waivers_in_full
from praca.problems.views.report import report_page
from praca.problems.waiver_filter import WaiverFilter
from praca.problems.waiver_permissions import MEANING, WaiverPermissions, why_unsignable
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.forms import ReasonForm
from praca.web.pages import Done, form_page, paged

_PAGES: dict[str, dict[str, Any]] = {
    "edit": {"title": "Edit the waiver"},
    "sign": {
        "title": "Sign the waiver",
        "button": "Sign",
        "meaning": MEANING,
        "template": "waivers/sign.html",
    },
    "withdraw": {
        "title": "Decline or withdraw the waiver",
        "button": "Withdraw",
        "intro": "It stays on the record, and covers nothing.",
    },
}


def _permissions(request: ProjectRequest, number: str) -> WaiverPermissions:
    waiver = get_object_or_404(waivers_in_full(request.project), number=number)
    return WaiverPermissions(waiver, ReportPermissions(waiver.problem, request.user, request.roles))


@project_page
def waivers(request: ProjectRequest) -> HttpResponse:
    found = WaiverFilter(request.GET, waivers_in_full(request.project).order_by("-sequence"))
    rows = found.qs if found.is_valid() else found.qs.none()
    context = {"waivers": paged(request, rows), "filters": found.form}
    return render(request, "waivers/list.html", context)


@project_page
def waiver(request: ProjectRequest, number: str) -> HttpResponse:
    standing = _permissions(request, number)
    context: dict[str, Any] = {
        "waiver": standing.waiver,
        "standing": standing,
        "may": dict.fromkeys(standing.allowed, True),
        "unsignable": standing.waiver.pending
        and why_unsignable(standing.waiver, standing.waiver.problem),
        "entries": Entry.objects.about(standing.waiver),
    }
    try:
        standing.require("sign")
    except (Forbidden, Refused) as refusal:
        if standing.roles & set(standing.unsigned):
            context["why_not_you"] = refusal
    return render(request, "waivers/waiver.html", context)


@report_page
def request_waiver(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    problem = standing.problem

    def save(**values: Any) -> Done:
        waiver = services.request_waiver(request.user, problem, **values)
        return Done(waiver.get_absolute_url(), f"Saved as waiver {waiver}.")

    initial = {
        "requirement": problem.specified,
        "rationale": problem.disposition_rationale,
        "units": [problem.unit] if problem.unit else [],
    }
    return form_page(
        request,
        forms.WaiverForm,
        save,
        require=partial(standing.require, "request_waiver"),
        form_options={"initial": initial},
        title="Write a waiver",
        warning=authorship_warning(standing),
        about=f"{problem}: {problem.title}",
        back=problem.get_absolute_url(),
    )


@project_page
def change_waiver(request: ProjectRequest, number: str, verb: str) -> HttpResponse:
    standing = _permissions(request, number)
    waiver, back = standing.waiver, standing.waiver.get_absolute_url()
    variants: dict[str, tuple[Any, dict[str, Any], str]] = {
        "edit": (forms.WaiverForm, {"instance": waiver}, "Saved."),
        "sign": (forms.SignForm, {"standing": standing}, "Signed."),
        "withdraw": (ReasonForm, {}, "Withdrawn."),
    }
    form_class, options, done = variants[verb]

    def save(**values: Any) -> Done:
        getattr(services, f"{verb}_waiver")(request.user, waiver, **values)
        return Done(back, done)

    return form_page(
        request,
        form_class,
        save,
        record=waiver,
        require=partial(standing.require, verb),
        form_options=options,
        about=f"Waiver {waiver}",
        back=back,
        waiver=waiver,
        standing=standing,
        warning=verb == "edit" and authorship_warning(standing.on_report),
        **_PAGES[verb],
    )
