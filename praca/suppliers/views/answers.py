"""Writing an answer and its evidence. A member and a guest have the same forms."""

from collections.abc import Callable
from contextlib import closing
from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.csrf import csrf_exempt, csrf_protect

from praca.attachments.receiving import Receiver
from praca.attachments.views import file_or_picture, note_files_posted
from praca.guests.access import GuestRequest, guest_page
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import CONTRIBUTORS
from praca.suppliers import forms, permissions
from praca.suppliers.addresses import Addresses
from praca.suppliers.models import AnswerFile, SupplierRequest
from praca.suppliers.selectors import requests_in, requests_of_guest
from praca.suppliers.services import answers as services
from praca.suppliers.services.answers import Send
from praca.web.forms import ReasonForm
from praca.web.pages import Done, View, form_page


def _requests(request: Any) -> Any:
    if share := getattr(request, "share", None):
        return requests_of_guest(request.user).filter(problem=share.problem)
    return requests_in(request.user, request.project)


def _addresses(request: Any, record: SupplierRequest) -> Addresses:
    """Raises for a member who may not write for the supplier."""
    as_guest = hasattr(request, "share")
    if not as_guest:
        require_role(request.roles, CONTRIBUTORS)
    return Addresses(record, as_guest)


def _answer(request: ProjectRequest | GuestRequest, pk: int) -> HttpResponse:
    record = get_object_or_404(_requests(request), pk=pk)
    to = _addresses(request, record)
    verb = "sent" if to.as_guest else "recorded"
    outcomes = {
        "files": (Send.NOTHING, to.attach, "The draft is saved."),
        "containment": (Send.CONTAINMENT, to.page, f"The containment is {verb}."),
        "answer": (Send.ANSWER, to.page, f"The answer is {verb}."),
    }
    draft = (Send.NOTHING, to.answer, "The draft is saved. It has not been sent.")
    send, url, message = outcomes.get(request.POST.get("then", ""), draft)

    def save(**values: Any) -> Done:
        services.write_answer(request.user, record, send=send, **values)
        return Done(url, message)

    return form_page(
        request,
        forms.AnswerForm if to.as_guest else forms.PaperAnswerForm,
        save,
        record=record,
        require=partial(permissions.require_with_supplier, record),
        form_options={"instance": record.answer},
        template="suppliers/answer.html",
        title=f"Answer {record}" if to.as_guest else "Record an answer received on paper",
        about=f"{record.problem}: {record.title}",
        back=to.page,
        shown=record,
        as_guest=to.as_guest,
    )


def _attach(request: ProjectRequest | GuestRequest, pk: int) -> HttpResponse:
    to = _addresses(request, get_object_or_404(_requests(request), pk=pk))
    with closing(Receiver()) as receiver:
        request.upload_handlers = [receiver]
        return _upload_form(request, to, receiver)


@csrf_protect
def _upload_form(request: Any, to: Addresses, receiver: Receiver) -> HttpResponse:
    def save(caption: str, file: Any) -> Done:
        services.attach_evidence(request.user, to.request, receiver.received(), caption)
        return Done(to.answer, "Attached.")

    note_files_posted(request, receiver)
    services.send_ahead(to.request, receiver)
    return form_page(
        request,
        forms.EvidenceForm,
        save,
        require=partial(permissions.require_with_supplier, to.request),
        template="attachments/attach.html",
        title="Attach evidence",
        intro="The team and the supplier can both read it at once.",
        about=to.request,
        back=to.answer,
    )


def _file(request: Any, pk: int) -> AnswerFile:
    return get_object_or_404(AnswerFile.objects.filter(request__in=_requests(request)), pk=pk)


def _give_out(request: Any, pk: int) -> Any:
    return file_or_picture(request, _file(request, pk), None)


def _strike(request: ProjectRequest | GuestRequest, pk: int) -> HttpResponse:
    file = _file(request, pk)
    back = _addresses(request, file.request).answer

    def save(reason: str) -> Done:
        services.strike_evidence(request.user, file, reason)
        return Done(back, "Struck out.")

    return form_page(
        request,
        ReasonForm,
        save,
        require=partial(permissions.require_may_strike, request.user, file.request, file),
        title=f"Strike out “{file}”",
        intro="It leaves the answer, and stays in the request’s history.",
        button="Strike out",
        back=back,
    )


def _views(page: Callable[[View], View]) -> tuple[View, ...]:
    # The CSRF check of an upload reads the body, so it is put off until the receiver is in place.
    return page(_answer), csrf_exempt(page(_attach)), page(_give_out), page(_strike)


record_answer, attach, give_out, strike = _views(project_page)
guest_answer, guest_attach, guest_give_out, guest_strike = _views(guest_page)
