from typing import Any

from django import forms
from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.views.decorators.http import require_POST

from praca.accounts.forms import SignatureForm
from praca.common.errors import Refused
from praca.imports.kind import kind_named
from praca.imports.models import Import, Undo
from praca.imports.undo import services
from praca.imports.undo.plan import UndoPlan
from praca.journal.signing import Proof
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import ASSURANCE
from praca.web.forms import PageForm, ReasonForm, reason_input
from praca.web.pages import Done, form_page


class UndoForm(PageForm):
    reason = reason_input("It goes into the history of every record.")
    with_worked_on = forms.BooleanField(
        label="Also void the records that have been worked on since",
        required=False,
        help_text="Their history is kept. Signatures on them lapse.",
    )

    def __init__(self, *args: Any, any_worked_on: bool, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        if not any_worked_on:
            del self.fields["with_worked_on"]


def _import(request: ProjectRequest, number: int) -> Import:
    found: Import = get_object_or_404(request.project.imports, number=number)
    return found


def _about(record: Import) -> dict[str, Any]:
    return {"about": f"{record}: {record.file_name}", "back": record.get_absolute_url()}


@project_page
def undo(request: ProjectRequest, number: int) -> HttpResponse:
    record = _import(request, number)
    require_role(request.roles, kind_named(record.kind).roles)
    plan = UndoPlan(record)

    def require() -> None:
        services.require_may_ask(request.roles, record)
        services.require_something_to_undo(plan)

    def save(**values: Any) -> Done:
        seen = request.POST.get("seen", "")
        asked = services.undo_import(request.user, record, seen=seen, **values)
        waits = "Nothing is undone until S&MA signs. They have been asked."
        done = f"{record} is {record.undone.lower()}."
        return Done(asked.get_absolute_url(), waits if asked.pending else done)

    return form_page(
        request,
        UndoForm,
        save,
        require=require,
        form_options={"any_worked_on": any(each.worked_on for each in plan.left)},
        template="imports/undo.html",
        title="Undo this import",
        button="Ask S&MA to undo it" if plan.why_signed else "Undo it",
        plan=plan,
        **_about(record),
    )


@project_page
def approve(request: ProjectRequest, number: int) -> HttpResponse:
    record, user, roles = _import(request, number), request.user, request.roles
    require_role(roles, ASSURANCE)
    asked = services.pending_undo(record)
    plan = UndoPlan(record, asked.with_worked_on) if asked else None

    def require() -> None:
        pending = services.require_may_decide("approve", user, roles, asked)
        assert plan
        services.require_may_sign(user, roles, pending, plan)

    def save(proof: Proof) -> Done:
        pending = services.require_may_decide("approve", user, roles, asked)
        services.approve_undo(user, pending, proof, seen=request.POST.get("seen", ""))
        return Done(pending.get_absolute_url(), f"Signed. {record} is {record.undone.lower()}.")

    return form_page(
        request,
        SignatureForm,
        save,
        require=require,
        template="imports/undo.html",
        title="Sign the undoing of this import",
        button="Sign",
        meaning=services.MEANING,
        plan=plan,
        asked=asked,
        **_about(record),
    )


@project_page
def decline(request: ProjectRequest, number: int) -> HttpResponse:
    record = _import(request, number)
    asked = services.pending_undo(record)

    def require() -> Undo:
        return services.require_may_decide("decline", request.user, request.roles, asked)

    def save(reason: str) -> Done:
        declined = services.decline_undo(request.user, require(), reason)
        return Done(declined.get_absolute_url(), f"Declined. {record} stands.")

    title = "Decline to undo this import"
    return form_page(
        request, ReasonForm, save, require=require, title=title, button="Decline", **_about(record)
    )


@project_page
@require_POST
def withdraw(request: ProjectRequest, number: int) -> HttpResponse:
    record = _import(request, number)
    try:
        asked = services.pending_undo(record)
        asked = services.require_may_decide("withdraw", request.user, request.roles, asked)
        services.withdraw_undo(request.user, asked)
        messages.success(request, f"Withdrawn. {record} stands.")
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect(record)
