from collections.abc import Iterable
from contextlib import closing
from typing import Any
from urllib.parse import urlencode

from django.contrib import messages
from django.core.exceptions import ValidationError
from django.db.models import QuerySet
from django.http import HttpResponse, StreamingHttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.csrf import csrf_exempt, csrf_protect
from django.views.decorators.http import require_POST

from praca.attachments.incoming import Incoming
from praca.common.errors import Refused, Stale, permitted
from praca.common.orm.related import with_related
from praca.exchange.errors import Fault
from praca.exchange.writing import CSV_TYPE
from praca.imports import acceptance, forms, services
from praca.imports.choices import Choices
from praca.imports.fields import cause_of
from praca.imports.kind import counted, kind_named
from praca.imports.models import Import, Mapping, Stage, Upload
from praca.imports.receiving import ImportReceiver
from praca.imports.review import faults_as_csv, how_read, without_options
from praca.imports.undo.entries import history_of_import
from praca.imports.undo.services import may_offer_undo, pending_undo, require_may_decide
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import CONTRIBUTORS
from praca.web.pages import Done, form_page, paged


def _uploads(request: ProjectRequest) -> QuerySet[Upload]:
    return Upload.objects.visible_to(request.user).filter(project=request.project).defer("faults")


@project_page
def imports(request: ProjectRequest) -> HttpResponse:
    project = request.project
    mappings = Mapping.objects.filter(project=project)
    context = {
        "imports": paged(
            request, project.imports.select_related("imported_by").prefetch_related("undos")
        ),
        "uploads": _uploads(request)
        .exclude(state=Stage.DONE)
        .defer("review")
        .select_related("project"),
        "mappings": [(each, request.roles & kind_named(each.kind).roles) for each in mappings],
    }
    return render(request, "imports/list.html", context)


# The CSRF check reads the body, so it is put off until the receiver is in place.
@csrf_exempt
@project_page
def new_upload(request: ProjectRequest) -> HttpResponse:
    require_role(request.roles, CONTRIBUTORS)
    with closing(ImportReceiver()) as receiver:
        request.upload_handlers = [receiver]
        return _upload_form(request, receiver)


@csrf_protect
def _upload_form(request: ProjectRequest, receiver: ImportReceiver) -> HttpResponse:
    asked_again = request.GET.get("again", "")
    again = _uploads(request).filter(pk=asked_again[:18]) if asked_again.isdecimal() else None

    def save(kind: str, mapping: Mapping | None = None, **files: Any) -> Done:
        asked = kind_named(kind).answers_in_address
        answers = {name: request.GET[name] for name in asked if request.GET.get(name)}
        choices = Choices.of({"answers": answers} if answers else {})
        choices = services.with_mapping(request.project, kind, choices, str(mapping or ""))
        upload = services.start(
            request.user,
            request.project,
            kind,
            receiver.received()[0],
            choices,
            attachments=receiver.attachments(),
            last_choices=not mapping,
            again=again.filter(kind=kind).first() if again and not mapping else None,
        )
        return Done(
            upload.get_absolute_url(), "Uploaded. Nothing is imported until you confirm it."
        )

    if request.POST:
        receiver.send_ahead(Incoming.send_for_import)
    return form_page(
        request,
        forms.UploadForm,
        save,
        form_options={
            "roles": request.roles,
            "initial": {"kind": request.GET.get("kind", "problems")},
        },
        template="imports/new.html",
        title="Import a file",
        back=reverse("imports", args=[request.project.key]),
    )


@project_page
def upload(request: ProjectRequest, pk: int) -> HttpResponse:
    upload = get_object_or_404(_uploads(request), pk=pk)
    if request.headers.get("HX-Request"):
        if upload.busy:
            return render(request, "imports/progress.html", {"upload": upload})
        return HttpResponse(headers={"HX-Refresh": "true"})
    kind = kind_named(upload.kind)(request.user, request.project, Choices.of(upload.choices))
    posted = request.POST if request.method == "POST" else None
    form = forms.ChoicesForm(posted, upload=upload, kind=kind)
    if posted is not None and form.is_valid():
        try:
            return redirect(_go_on(request, upload, form))
        except Stale:
            messages.error(request, "This upload was changed in another window. Read it again.")
        except (Refused, ValidationError) as refusal:
            messages.error(request, cause_of(refusal))
        return redirect(upload)
    review, cells = upload.review, form.cell_inputs()
    found = [_on_page(Fault(**each)) for each in review.get("faults", ())]
    # Each box is shown once: beside its cell's first fault, or else among those mended.
    with_boxes = [(each, cells.pop((each.line or 0, each.column), ("", ""))[1]) for each in found]
    context = {
        "upload": upload,
        "review": review,
        "form": form,
        "notes": map(without_options, review.get("notes", ())),
        "faults": found,
        "faults_with_boxes": with_boxes,
        "mended": [(*cell, *shown) for cell, shown in cells.items()],
        "waiting": upload.result and acceptance.waiting(upload.result).count(),
    }
    return render(request, "imports/upload.html", context, status=400 if form.errors else 200)


def _on_page(fault: Fault) -> Fault:
    return fault._replace(cause=without_options(fault.cause))


def _go_on(request: ProjectRequest, upload: Upload, form: forms.ChoicesForm) -> str:
    seen = request.POST.get("version", "")
    version, commits = (
        upload.version if seen == str(upload.version) else 0,
        "commit" in request.POST,
    )
    if commits and not form.has_changed():
        return services.commit(request.user, upload, version).get_absolute_url()
    if "afresh" in request.POST:
        return services.choose(request.user, upload, version, Choices()).get_absolute_url()
    upload = services.choose(request.user, upload, version, form.choices())
    if "save_mapping" in request.POST:
        return reverse("save_mapping", args=[request.project.key, upload.pk])
    if "again" in request.POST:
        query = urlencode({"kind": upload.kind, "again": upload.pk})
        return f"{reverse('new_upload', args=[request.project.key])}?{query}"
    if commits:
        # Not a message, which would be gone when the page reloads after the check.
        return f"{upload.get_absolute_url()}?rechecked={upload.version}"
    return upload.get_absolute_url()


@project_page
def faults(request: ProjectRequest, pk: int) -> Any:
    upload = get_object_or_404(_uploads(request), pk=pk)
    return fault_file(_on_page(Fault(*each)) for each in upload.faults)


def fault_file(found: Iterable[Fault]) -> StreamingHttpResponse:
    headers = {"Content-Disposition": 'attachment; filename="faults.csv"'}
    return StreamingHttpResponse(faults_as_csv(list(found)), CSV_TYPE, headers=headers)


@project_page
@require_POST
def discard(request: ProjectRequest, pk: int) -> HttpResponse:
    try:
        services.discard(request.user, get_object_or_404(_uploads(request), pk=pk))
    except Refused as refusal:
        messages.error(request, str(refusal))
    return redirect("imports", request.project.key)


@project_page
def save_mapping(request: ProjectRequest, pk: int) -> HttpResponse:
    upload = get_object_or_404(_uploads(request), pk=pk)
    require_role(request.roles, kind_named(upload.kind).roles)

    def save(name: str) -> Done:
        choices, review = Choices.of(upload.choices), upload.review
        if choices.sheet in ("", review.get("sheet")):  # Or the guesses are of another sheet.
            choices = choices.over(Choices(columns=review.get("mapped", {})))
        services.save_mapping(request.user, request.project, upload.kind, name, choices)
        return Done(upload.get_absolute_url(), f"The mapping “{name}” is saved for the project.")

    back = upload.get_absolute_url()
    return form_page(
        request, forms.MappingForm, save, title="Save this mapping", about=upload, back=back
    )


@project_page
@require_POST
def delete_mapping(request: ProjectRequest, pk: int) -> HttpResponse:
    services.delete_mapping(
        request.user, get_object_or_404(Mapping, project=request.project, pk=pk)
    )
    return redirect("imports", request.project.key)


def _import(request: ProjectRequest, number: int) -> Import:
    found: Import = get_object_or_404(request.project.imports, number=number)
    return found


@project_page
def one_import(request: ProjectRequest, number: int) -> HttpResponse:
    record = _import(request, number)
    asked = pending_undo(record)
    context = {
        "record": record,
        "notes": map(without_options, record.summary.splitlines()),
        "how_read": how_read(record, request.user),
        "waiting": acceptance.waiting(record).count(),
        "may_accept": permitted(acceptance.require_may_accept, request.user, request.roles, record),
        "may_undo": may_offer_undo(request.roles, record),
        "may_decide": {
            verb: permitted(require_may_decide, verb, request.user, request.roles, asked)
            for verb in ("approve", "decline", "withdraw")
        },
        "entries": history_of_import(record),
    }
    return render(request, "imports/import.html", context)


@project_page
def accept(request: ProjectRequest, number: int) -> HttpResponse:
    record = _import(request, number)
    shown = ("project", "occurrence_of", "verifications_elsewhere")

    def save(**values: Any) -> Done:
        signed = acceptance.accept_fixes(
            request.user, record, seen=request.POST.get("seen", ""), **values
        )
        return Done(
            signed.get_absolute_url(), f"{counted(len(signed.reports), 'report')} accepted."
        )

    return form_page(
        request,
        forms.AcceptanceForm,
        save,
        require=lambda: acceptance.require_may_accept(request.user, request.roles, record),
        form_options={"resolutions": acceptance.doubtful_resolutions(record)},
        template="imports/accept.html",
        title="Accept the fixes made elsewhere",
        about=f"{record}: {record.file_name}",
        button="Sign",
        back=record.get_absolute_url(),
        meaning=acceptance.MEANING,
        seen=acceptance.fingerprint(record),
        reports=paged(request, with_related(acceptance.waiting(record), *shown), 200),
    )
