"""Writing an answer and its evidence. A member and a guest have the same forms."""

from collections.abc import Callable
from contextlib import closing
from functools import partial, wraps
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
from praca.suppliers.addresses import guest_anchor, under_report
from praca.suppliers.models import AnswerFile, SupplierRequest
from praca.suppliers.selectors import requests_in, requests_of_guest
from praca.suppliers.services import answers as services
from praca.suppliers.services.answers import Send
from praca.web.forms import ReasonForm
from praca.web.pages import Done, View, form_page


def _as_guest(request: Any) -> bool:
    return hasattr(request, "share")


def _requests(request: Any) -> Any:
    """Those that the reader may see, on the report that the address names."""
    if _as_guest(request):
        return requests_of_guest(request.user).filter(problem=request.share.problem)
    number = request.resolver_match.kwargs["number"]
    return requests_in(request.user, request.project).filter(problem__number=number)


def _to_answer(request: Any, pk: int) -> SupplierRequest:
    record: SupplierRequest = get_object_or_404(_requests(request), pk=pk)
    if not _as_guest(request):
        require_role(request.roles, CONTRIBUTORS)
    return record


def _answer(request: ProjectRequest | GuestRequest, pk: int) -> HttpResponse:
    record, as_guest = _to_answer(request, pk), _as_guest(request)
    on_report = f"{record.problem.get_absolute_url()}#{guest_anchor(record)}"
    page = on_report if as_guest else record.get_absolute_url()
    verb = "sent" if as_guest else "recorded"
    outcomes = {
        "files": (Send.NOTHING, under_report("attach_evidence", record), "The draft is saved."),
        "containment": (Send.CONTAINMENT, page, f"The containment is {verb}."),
        "answer": (Send.ANSWER, page, f"The answer is {verb}."),
    }
    draft = (Send.NOTHING, request.path, "The draft is saved. It has not been sent.")
    send, url, message = outcomes.get(request.POST.get("then", ""), draft)

    def save(**values: Any) -> Done:
        services.write_answer(request.user, record, send=send, **values)
        return Done(url, message)

    return form_page(
        request,
        forms.AnswerForm if as_guest else forms.PaperAnswerForm,
        save,
        record=record,
        require=partial(permissions.require_with_supplier, record),
        form_options={"instance": record.answer},
        template="suppliers/answer.html",
        title=f"Answer {record}" if as_guest else "Record an answer received on paper",
        about=f"{record.problem}: {record.title}",
        back=page,
        shown=record,
        as_guest=as_guest,
        answering=True,
    )


def _attach(request: ProjectRequest | GuestRequest, pk: int) -> HttpResponse:
    record = _to_answer(request, pk)
    with closing(Receiver()) as receiver:
        request.upload_handlers = [receiver]
        return _upload_form(request, record, receiver)


@csrf_protect
def _upload_form(request: Any, record: SupplierRequest, receiver: Receiver) -> HttpResponse:
    back = under_report("supplier_answer", record)

    def save(caption: str, file: Any) -> Done:
        services.attach_evidence(request.user, record, receiver.received(), caption)
        return Done(back, "Attached.")

    note_files_posted(request, receiver)
    services.send_ahead(record, receiver)
    return form_page(
        request,
        forms.EvidenceForm,
        save,
        require=partial(permissions.require_with_supplier, record),
        template="attachments/attach.html",
        title="Attach evidence",
        intro="The team and the supplier can both read it at once.",
        about=record,
        back=back,
    )


def _file(request: Any, pk: int) -> AnswerFile:
    return get_object_or_404(AnswerFile.objects.filter(request__in=_requests(request)), pk=pk)


def _give_out(request: Any, pk: int) -> Any:
    return file_or_picture(request, _file(request, pk), None)


def _strike(request: ProjectRequest | GuestRequest, pk: int) -> HttpResponse:
    file = _file(request, pk)
    back = under_report("supplier_answer", _to_answer(request, file.request_id))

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


def _member_page(view: View) -> View:
    @project_page
    @wraps(view)
    def inner(request: ProjectRequest, number: str, pk: int) -> HttpResponse:
        return view(request, pk=pk)

    return inner


def _views(page: Callable[[View], View]) -> tuple[View, ...]:
    # The CSRF check of an upload reads the body, so it is put off until the receiver is in place.
    return page(_answer), csrf_exempt(page(_attach)), page(_give_out), page(_strike)


record_answer, attach, give_out, strike = _views(_member_page)
guest_answer, guest_attach, guest_give_out, guest_strike = _views(guest_page)
