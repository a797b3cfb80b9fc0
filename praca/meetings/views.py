from contextlib import closing
from functools import partial
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404
from django.views.decorators.csrf import csrf_exempt, csrf_protect

from praca.attachments.receiving import Receiver
from praca.attachments.views import file_or_picture, note_files_posted
from praca.meetings import printing, services
from praca.meetings.forms import PapersForm
from praca.problems.minutes import require_open
from praca.problems.models import Meeting, MeetingFile
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import CONTRIBUTORS
from praca.web.forms import ReasonForm
from praca.web.pages import Done, form_page


def _meeting(request: ProjectRequest, number: int) -> Meeting:
    return get_object_or_404(request.project.meetings, number=number)


def _file(request: ProjectRequest, number: int, pk: int) -> MeetingFile:
    return get_object_or_404(_meeting(request, number).attachments, pk=pk)


@project_page
def pack(request: ProjectRequest, number: int) -> HttpResponse:
    return printing.printed_pack(_meeting(request, number))


@project_page
def minutes(request: ProjectRequest, number: int) -> HttpResponse:
    return printing.printed_minutes(_meeting(request, number))


# The CSRF check reads the body, so it is put off until the receiver is in place.
@csrf_exempt
@project_page
def attach(request: ProjectRequest, number: int) -> HttpResponse:
    require_role(request.roles, CONTRIBUTORS)
    with closing(Receiver()) as receiver:
        request.upload_handlers = [receiver]
        return _upload_form(request, _meeting(request, number), receiver)


@csrf_protect
def _upload_form(request: ProjectRequest, meeting: Meeting, receiver: Receiver) -> HttpResponse:
    back = meeting.get_absolute_url()

    def save(caption: str, file: Any) -> Done:
        services.attach_to_meeting(request.user, meeting, receiver.received(), caption)
        return Done(f"{back}#attachments", "Attached.")

    note_files_posted(request, receiver)
    services.send_ahead(meeting, receiver)
    return form_page(
        request,
        PapersForm,
        save,
        require=partial(require_open, meeting),
        template="attachments/attach.html",
        title="Attach papers",
        intro="The pack lists them, and the signature on the minutes covers them.",
        about=meeting,
        back=back,
    )


@project_page
def give_out(request: ProjectRequest, number: int, pk: int) -> Any:
    return file_or_picture(request, _file(request, number, pk), None)


@project_page
def strike(request: ProjectRequest, number: int, pk: int) -> HttpResponse:
    file = _file(request, number, pk)
    back = file.meeting.get_absolute_url()

    def save(reason: str) -> Done:
        services.strike_meeting_file(request.user, file, reason)
        return Done(back, "Struck out.")

    return form_page(
        request,
        ReasonForm,
        save,
        require=partial(services.require_may_strike, request.user, request.roles, file),
        title=f"Strike out “{file}”",
        intro="It stays in the meeting’s history.",
        about=file.meeting,
        button="Strike out",
        back=back,
    )
