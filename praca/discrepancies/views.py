from collections.abc import Callable
from functools import partial, wraps
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from praca.common.errors import Forbidden, Refused
from praca.discrepancies import forms, services
from praca.discrepancies.filters import DiscrepancyFilter
from praca.discrepancies.models import Discrepancy, DiscrepancyState
from praca.discrepancies.permissions import (
    CLOSURE,
    MEANINGS,
    VOID,
    WHO_MAY,
    DiscrepancyPermissions,
    closed_fields,
)
from praca.discrepancies.selectors import log_of
from praca.journal.models import Entry
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import REPORTERS
from praca.web.forms import PageForm, ReasonForm
from praca.web.pages import Done, View, form_page, paged
from praca.web.pickers import key_picker


@project_page
def log(request: ProjectRequest) -> HttpResponse:
    found = DiscrepancyFilter(request.GET, log_of(request.user, request.project), request=request)
    found.form.fields["item"].widget = key_picker(request.project.items.all(), "key")
    more = [field for field in found.form if field.name not in ("q", "state", "item")]
    context = {
        # A filter that cannot be read must not pass for one that matched everything.
        "page": paged(request, found.qs if found.is_valid() else found.qs.none()),
        "filters": found.form,
        "more_filters": more,
        "more_open": any(field.value() for field in more),
    }
    return render(request, "discrepancies/list.html", context)


@project_page
def new_entry(request: ProjectRequest) -> HttpResponse:
    require_role(request.roles, REPORTERS)
    project = request.project

    def save(**values: Any) -> Done:
        entry = services.log(request.user, project, **values)
        return Done(entry.get_absolute_url(), f"Logged as {entry}.")

    initial = {"item": project.root_item, "date_identified": timezone.localdate()}
    return form_page(
        request,
        forms.LoggingForm,
        save,
        form_options={"initial": initial, "without": closed_fields(request.roles)},
        title="Log a minor discrepancy",
        intro="Only for what does not affect form, fit or function. If in doubt, file a report.",
        button="Log it",
        back=reverse("discrepancies", args=[project.key]),
    )


def entry_page(view: View) -> View:
    """Gives the view the visitor's standing on the entry that the address names."""

    @project_page
    @wraps(view)
    def inner(request: ProjectRequest, number: str) -> HttpResponse:
        entry = get_object_or_404(log_of(request.user, request.project), number__iexact=number)
        return view(request, DiscrepancyPermissions(entry, request.user, request.roles))

    return inner


def content(standing: DiscrepancyPermissions) -> dict[str, Any]:
    return {
        "discrepancy": standing.discrepancy,
        "standing": standing,
        "found": (*Discrepancy.FOUND, "defect_code", "logged_by"),
        "decided": Discrepancy.DECIDED,
    }


def _why_not_you(standing: DiscrepancyPermissions) -> str:
    """For someone who holds a signing role, and yet has no button."""
    if standing.unsigned and not standing.missing and standing.roles & WHO_MAY["sign"]:
        try:
            standing.signable()
        except (Forbidden, Refused) as reason:
            return str(reason)
    return ""


@entry_page
def record(request: ProjectRequest, standing: DiscrepancyPermissions) -> HttpResponse:
    context = content(standing) | {
        "may": dict.fromkeys(standing.allowed, True),
        "why_not_you": _why_not_you(standing),
        "entries": Entry.objects.about(standing.discrepancy),
    }
    return render(request, "discrepancies/record.html", context)


def _step(
    request: ProjectRequest,
    standing: DiscrepancyPermissions,
    verb: str,
    form_class: type[PageForm],
    service: Callable[..., Discrepancy],
    done: str,
    **context: Any,
) -> HttpResponse:
    entry = standing.discrepancy

    def save(**values: Any) -> Done:
        saved = service(request.user, entry, **values)
        closed = " It is closed." if saved.state == DiscrepancyState.CLOSED else ""
        return Done((saved.problem or saved).get_absolute_url(), done + closed)

    return form_page(
        request,
        form_class,
        save,
        record=entry,
        require=partial(standing.require, verb),
        template="discrepancies/step.html",
        about=f"{entry}: {entry.title}",
        back=entry.get_absolute_url(),
        **content(standing) | context,
    )


@entry_page
def edit(request: ProjectRequest, standing: DiscrepancyPermissions) -> HttpResponse:
    options = {"instance": standing.discrepancy, "without": closed_fields(request.roles)}
    page = {"title": "Edit the entry", "form_options": options}
    return _step(request, standing, "edit", forms.EntryForm, services.edit, "Saved.", **page)


@entry_page
def sign(request: ProjectRequest, standing: DiscrepancyPermissions) -> HttpResponse:
    page = {
        "title": "Sign the closure",
        "meaning": MEANINGS[CLOSURE],
        "button": "Sign",
        "form_options": {"standing": standing},
    }
    return _step(request, standing, "sign", forms.SignForm, services.sign, "Signed.", **page)


@entry_page
def send_back(request: ProjectRequest, standing: DiscrepancyPermissions) -> HttpResponse:
    verb = "Send back" if standing.discrepancy.is_open else "Reopen"
    intro = "Its signatures are superseded and stay visible. It can then be edited and signed anew."
    page, done = {"title": verb, "button": verb, "intro": intro}, "It is open for editing again."
    return _step(request, standing, "send_back", ReasonForm, services.send_back, done, **page)


@entry_page
def void(request: ProjectRequest, standing: DiscrepancyPermissions) -> HttpResponse:
    page = {"title": "Void", "meaning": MEANINGS[VOID], "button": "Sign"}
    return _step(request, standing, "void", forms.VoidForm, services.void, "Voided.", **page)


@entry_page
def raise_to_report(request: ProjectRequest, standing: DiscrepancyPermissions) -> HttpResponse:
    return _step(
        request,
        standing,
        "raise",
        forms.RaiseForm,
        services.raise_to_report,
        "Raised to this report.",
        form_options={"initial": {"title": standing.discrepancy.title}},
        title="Raise to a full report",
        intro=(
            "This files a report with the entry’s description, date, item, unit and part. "
            "Any signatures on the entry are superseded. It cannot be undone."
        ),
        button="File the report",
    )
