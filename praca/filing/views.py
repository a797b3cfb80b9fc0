from dataclasses import replace
from typing import Any

from django.conf import settings
from django.db import transaction
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect
from django.urls import reverse
from django.utils import timezone

from praca.attachments import photos
from praca.attachments.views import file_or_picture
from praca.common.errors import Refused
from praca.filing.autosave import Tab, autosave
from praca.filing.files import SentFiles, receives_files
from praca.filing.prefill import named_in_address
from praca.filing.signals import form_saved
from praca.problems import services
from praca.problems.forms import FilingForm
from praca.problems.models import Attachment, Problem
from praca.problems.selectors import drafts_of
from praca.projects.access import require_role, writing
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import REPORTERS
from praca.web.forms import PageForm
from praca.web.pages import Done, form_page


@receives_files
@project_page
def file_report(request: ProjectRequest, pk: int | None = None) -> HttpResponse:
    """A new report, or a draft taken up again."""
    files = SentFiles(request)
    if "tab" not in request.POST:
        return _filing_page(request, _own_report(request, pk), files)
    # Under the lock, a save that is still on its way lands wholly before Submit, or not at all.
    with writing(request.user, request.project):
        tab = Tab.of(request)
        draft = _own_report(request, pk or tab.draft)
        if "autosave" in request.POST:
            require_role(request.roles, REPORTERS)
            return autosave(request, tab, draft, files)
        replace(tab, sent=True).remember(request)
        if draft:
            posted: Any = request.POST.copy()
            posted["version"] = str(tab.version_seen(request, draft))
            request.POST = posted
        return _filing_page(request, draft, files)


def _own_report(request: ProjectRequest, pk: int | None) -> Problem | None:
    """In any state: the form may arrive again once its draft has been submitted."""
    problems = request.project.problems
    return None if pk is None else get_object_or_404(problems, initiator=request.user, pk=pk)


def _filing_page(request: ProjectRequest, draft: Problem | None, files: SentFiles) -> HttpResponse:
    user, project = request.user, request.project
    if draft and draft.number and request.method != "POST":
        return redirect(draft)
    require_role(request.roles, REPORTERS)

    @transaction.atomic
    def save(**values: Any) -> Done:
        if draft and draft.number:
            raise Refused(f"This draft was submitted as {draft}, from another window.")
        if "as_draft" in request.POST:
            saved = services.save_draft(user, project, draft, **values)
            files.put_in_draft(saved)
            form_saved.send(Problem, request=request, problem=saved)
            return Done(saved.get_absolute_url(), "Draft saved. Only you can see it.")
        if draft:
            files.put_in_draft(draft)
            form_saved.send(Problem, request=request, problem=draft)
            problem = services.submit(user, draft, **values)
        else:
            problem = services.file_problem(user, project, **values)
            form_saved.send(Problem, request=request, problem=problem)
            problem.refresh_from_db(fields=["version"])
            files.attach_to(problem)
        return Done(problem.get_absolute_url(), f"Submitted as {problem}.")

    initial = {"item": project.root_item, "date_identified": timezone.localdate()}
    if not draft and request.method == "GET":
        initial |= named_in_address(request)
    return form_page(
        request,
        FilingForm,
        save,
        record=draft,
        form_options={"instance": draft} if draft else {"initial": initial},
        template="filing/filing.html",
        title="Draft report" if draft else "File a problem report",
        button="Submit",
        back=reverse("problems", args=[project.key]),
        draft=draft,
        files_sent=files.any,
        most_bytes=settings.LARGEST_ATTACHMENT,
    )


@project_page
def thumbnail(request: ProjectRequest, pk: int) -> Any:
    """A draft has no number by which to reach its photos."""
    reports = Problem.objects.visible_to(request.user).filter(project=request.project)
    photo = get_object_or_404(Attachment, problem__in=reports, pk=pk)
    return file_or_picture(request, photo, photos.THUMBNAIL)


@project_page
def discard(request: ProjectRequest, pk: int) -> HttpResponse:
    draft = get_object_or_404(drafts_of(request.user, request.project), pk=pk)
    require_role(request.roles, REPORTERS)

    def save(version: int) -> Done:
        services.discard_draft(request.user, draft, version)
        return Done(reverse("home"), "Draft discarded.")

    return form_page(
        request,
        PageForm,
        save,
        record=draft,
        title=f"Discard the draft “{draft.title}”",
        intro="It has no number and no history, so it cannot be brought back.",
        button="Discard",
        back=draft.get_absolute_url(),
    )
