from contextlib import closing
from typing import Any

from django.http import Http404, HttpResponse
from django.shortcuts import get_object_or_404, render
from django.template.defaultfilters import pluralize
from django.views.decorators.csrf import csrf_exempt, csrf_protect

from praca.attachments import responses, services
from praca.attachments.forms import UploadForm
from praca.attachments.receiving import Receiver
from praca.attachments.storage import Damaged
from praca.problems.models import AttachedFile, Attachment, Problem
from praca.problems.permissions import ReportPermissions
from praca.problems.views.editing import report_form
from praca.problems.views.report import report_page
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.forms import ReasonForm


# The CSRF check reads the body, so it is put off until the receiver is in place.
@csrf_exempt
@report_page
def attach(
    request: ProjectRequest, standing: ReportPermissions, step: str = "attach"
) -> HttpResponse:
    standing.require_role(step)
    with closing(Receiver()) as receiver:
        request.upload_handlers = [receiver]
        return _upload_form(request, standing, receiver, step)


@csrf_protect
def _upload_form(
    request: ProjectRequest, standing: ReportPermissions, receiver: Receiver, step: str
) -> HttpResponse:
    addendum = step == "add_addendum"

    def write(version: int, caption: str, file: Any) -> None:
        files = receiver.received()
        services.attach_received(request.user, standing.problem, version, files, caption, addendum)

    note_files_posted(request, receiver)
    seen = request.POST.get("version", "")
    if seen.isdecimal() and len(seen) < 10:
        services.send_ahead(request.user, standing.problem, int(seen), receiver, addendum)
    count = len(receiver.files)
    return report_form(
        request,
        standing,
        step,
        UploadForm,
        write,
        template="attachments/attach.html",
        title="Add an addendum" if addendum else "Attach files",
        addendum=addendum,
        problem=standing.problem,
        done=f"{count} file{pluralize(count)} attached.",
    )


def note_files_posted(request: ProjectRequest, receiver: Receiver) -> None:
    """`form_page` knows a repeat by what was posted. Other files make it a new request."""
    posted = request.POST.copy()
    posted.setlist("file", [str(file) for file in receiver.files])
    request.POST = posted  # type: ignore[assignment]


@report_page
def strike(request: ProjectRequest, standing: ReportPermissions, pk: int) -> HttpResponse:
    attachment = get_object_or_404(standing.problem.attachments, pk=pk)
    return report_form(
        request,
        standing,
        "attach",
        ReasonForm,
        lambda **values: services.strike_attachment(request.user, attachment, **values),
        require=lambda: services.require_may_strike(standing, attachment),
        title=f"Strike out “{attachment}”",
        intro="It stays in the report’s history, and members can still download it.",
        button="Strike out",
        done="Struck out.",
    )


@project_page
def give_out(request: ProjectRequest, number: str, pk: int, side: int | None = None) -> Any:
    """The file itself, or with `side` a smaller copy of a photo."""
    problems = Problem.objects.visible_to(request.user).filter(project=request.project)
    rows = Attachment.objects.filter(problem__in=problems.filter(number=number))
    return file_or_picture(request, get_object_or_404(rows, pk=pk), side)


def file_or_picture(request: ProjectRequest, attachment: AttachedFile, side: int | None) -> Any:
    if side and not attachment.is_photo:
        raise Http404
    try:
        if side:
            return responses.picture(request, attachment, side)
        return responses.download(attachment)
    except Damaged as damage:
        context = {"damage": damage, "attachment": attachment}
        return render(
            request, "attachments/damaged.html", context, status=503 if damage.passing else 500
        )
