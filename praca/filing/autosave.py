"""Saving the filing form as it is typed.

Each open page names itself in the field `tab`, and a receipt under that name says what it has
saved. So an answer that is lost, late or overtaken by Submit makes no second draft, and no false
conflict. Callers hold the project's lock.
"""

from dataclasses import asdict, dataclass
from typing import Any, Self

from django.core.exceptions import ValidationError
from django.db import transaction
from django.http import JsonResponse
from django.template.loader import render_to_string
from django.urls import reverse
from django.utils import dateformat, timezone

from praca.common.errors import Refused, Stale
from praca.common.idempotency import digest
from praca.common.models import Receipt
from praca.filing.files import SentFiles
from praca.filing.signals import form_saved
from praca.problems import services
from praca.problems.forms import FilingForm
from praca.problems.models import Problem
from praca.projects.decorators import ProjectRequest


@dataclass
class Tab:
    draft: int | None = None
    version: int = 0  # Of the draft, as this tab last left it.
    count: int = 0  # Of the last save that it sent.
    sent: bool = False  # A button has sent the form, so a save still on its way is out of date.

    @classmethod
    def of(cls, request: ProjectRequest) -> Self:
        receipt = Receipt.objects.filter(user=request.user, key=_key(request)).first()
        return cls(**receipt.answer) if receipt and receipt.answer else cls()

    def remember(self, request: ProjectRequest) -> None:
        values = {"answer": asdict(self)}
        Receipt.objects.update_or_create(user=request.user, key=_key(request), defaults=values)

    def version_seen(self, request: ProjectRequest, draft: Problem) -> int:
        own = self.version if self.draft == draft.pk else 0
        return max(own, _number(request.POST.get("version", "")))


def autosave(
    request: ProjectRequest, tab: Tab, draft: Problem | None, files: SentFiles | None = None
) -> JsonResponse:
    """Save every field that can be saved, and say which could not."""
    count = _number(request.POST["autosave"])
    if draft and draft.number:
        return _not_saved(409, f"this draft has been submitted as {draft}.")
    if tab.sent or count <= tab.count:
        return _not_saved(409, "this form has been sent since. Use its buttons.")
    data = request.POST.copy()
    data["as_draft"] = "1"
    form = FilingForm(data, project=request.project, instance=draft)
    form.full_clean()
    version = tab.version_seen(request, draft) if draft else 0
    try:
        with transaction.atomic():
            draft = _save_valid_fields(request, form, draft, version)
            form_saved.send(Problem, request=request, problem=draft)
    except Stale:
        advice = "Choose “Save as a draft” to compare the two."
        return _not_saved(409, f"this draft was changed in another window. {advice}")
    except Refused as refusal:
        return _not_saved(409, str(refusal))
    except ValidationError as error:
        return _not_saved(400, " ".join(error.messages))
    Tab(draft.pk, draft.version, count).remember(request)
    faults = [
        f"{field.label}: {' '.join(map(str, field.errors))}" for field in form if field.errors
    ]
    saved = f"Draft saved at {dateformat.format(timezone.localtime(), 'H:i:s T')}"
    return JsonResponse(
        {
            "message": f"{saved}, except for {' '.join(faults)}" if faults else f"{saved}.",
            "whole": not faults,
            "version": draft.version,
            "file_fault": _save_files(files, draft) if files else "",
            "files": render_to_string("filing/files.html", {"draft": draft}),
            "address": draft.get_absolute_url(),
            "discard": reverse("discard_draft", args=[request.project.key, draft.pk]),
        }
    )


def _save_valid_fields(
    request: ProjectRequest, form: Any, draft: Problem | None, version: int
) -> Problem:
    while True:
        values = form.cleaned_data
        try:
            return services.save_draft(request.user, request.project, draft, version, **values)
        except ValidationError as error:
            errors = error.update_error_dict({})
            if not errors.keys() & values.keys():
                raise
            for name in errors.keys() & values.keys():
                form.add_error(name, errors[name])  # Which drops it from the values.
            values["markdown"] = [name for name in values["markdown"] if name in values]


def _save_files(files: SentFiles, draft: Problem) -> str:
    """Gives the reason if they were refused, which does not undo the saving of the text."""
    try:
        files.put_in_draft(draft)
    except ValidationError as error:
        return " ".join(error.messages)
    except Refused as refusal:
        return str(refusal)
    return ""


def _not_saved(status: int, why: str) -> JsonResponse:
    return JsonResponse({"message": f"Not saved: {why}"}, status=status)


def _key(request: ProjectRequest) -> str:
    return digest("tab", request.project.pk, request.POST["tab"])


def _number(text: str) -> int:
    return int(text) if text.isdecimal() and len(text) < 10 else 0
