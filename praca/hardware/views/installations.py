"""Installing, removing and swapping parts, and mending a wrong entry."""

from functools import partial
from typing import Any

from django.contrib import messages
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.utils import timezone

from praca.hardware import forms, services
from praca.hardware.models import Installation
from praca.hardware.rules import warnings_about
from praca.journal.models import Entry
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.forms import PageForm, ReasonForm
from praca.web.pages import Done, form_page, paged


def _installation(request: ProjectRequest, pk: int) -> Installation:
    return get_object_or_404(request.project.installations.with_related(), pk=pk)


def _saved(request: ProjectRequest, row: Installation, message: str) -> Done:
    for warning in warnings_about(row):
        messages.warning(request, warning)
    return Done(f"{row.parent.get_absolute_url()}#as-built", message)


@project_page
def installation(request: ProjectRequest, pk: int) -> HttpResponse:
    row = _installation(request, pk)
    context = {
        "row": row,
        "warnings": [] if row.void else warnings_about(row),
        "entries": paged(request, Entry.objects.about(row)),
        "may_build": request.roles & services.BUILDERS,
    }
    return render(request, "hardware/installation.html", context)


@project_page
def install(request: ProjectRequest) -> HttpResponse:
    """The address may give the id of the `parent`, `unit` or `lot`."""
    require_role(request.roles, services.BUILDERS)
    project = request.project
    offered = {"parent": project.units, "unit": project.units, "lot": project.lots}
    given = {
        name: get_object_or_404(rows, pk=pk)
        for name, rows in offered.items()
        if (pk := request.GET.get(name, "")).isdecimal() and len(pk) < 18
    }
    origin = next(iter(given.values()), None)

    def save(**values: Any) -> Done:
        row = services.install(request.user, project, **values)
        return _saved(request, row, f"Installed {row}.")

    without = ("lot", "quantity") if "unit" in given or not project.lots.exists() else ()
    return form_page(
        request,
        forms.InstallForm,
        save,
        form_options={"initial": {"date": timezone.localdate(), **given}, "without": without},
        title="Install a part",
        about=origin,
        button="Install",
        back=origin.get_absolute_url() if origin else reverse("units", args=[project.key]),
    )


def _step_page(
    request: ProjectRequest, row: Installation, form: type[PageForm], save: Any, **context: Any
) -> HttpResponse:
    require_role(request.roles, services.BUILDERS)
    context.setdefault("require", partial(services.require_standing, row))
    back = row.get_absolute_url()
    return form_page(request, form, save, record=row, about=row, back=back, **context)


def _removal_page(
    request: ProjectRequest, row: Installation, form: type[PageForm], save: Any, verb: str
) -> HttpResponse:
    without = ("quantity",) if row.quantity == 1 else ()
    return _step_page(
        request,
        row,
        form,
        save,
        require=partial(services.require_installed, row),
        form_options={"initial": {"quantity": row.quantity}, "without": without},
        title=f"{verb} {row.part_name}",
        button=verb,
    )


@project_page
def remove(request: ProjectRequest, pk: int) -> HttpResponse:
    row = _installation(request, pk)

    def save(**values: Any) -> Done:
        services.remove(request.user, row, **values)
        what = row.unit or f"{values.get('quantity', 1):,} of lot {row.lot}"
        url = f"{row.parent.get_absolute_url()}#as-built"
        return Done(url, f"Removed {what} from {row.parent}.")

    return _removal_page(request, row, forms.RemovalForm, save, "Remove")


@project_page
def swap(request: ProjectRequest, pk: int) -> HttpResponse:
    row = _installation(request, pk)

    def save(unit: Any, lot: Any, **values: Any) -> Done:
        part = {"unit": unit} if unit else {"lot": lot, "quantity": values.get("quantity", 1)}
        new = services.replace(request.user, row, part=part, **values)
        return _saved(request, new, f"Swapped. Installed {new}.")

    return _removal_page(request, row, forms.SwapForm, save, "Swap")


@project_page
def correct(request: ProjectRequest, pk: int) -> HttpResponse:
    row = _installation(request, pk)

    def save(**values: Any) -> Done:
        saved = services.correct(request.user, row, **values)
        return Done(saved.get_absolute_url(), "Corrected.")

    return _step_page(
        request,
        row,
        forms.CorrectionForm,
        save,
        form_options={"instance": row},
        title="Correct this installation",
        intro="For an entry that was wrong. If the part has come out, record its removal instead.",
    )


@project_page
def void(request: ProjectRequest, pk: int) -> HttpResponse:
    row = _installation(request, pk)

    def save(**values: Any) -> Done:
        return Done(services.void(request.user, row, **values).get_absolute_url(), "Voided.")

    return _step_page(
        request,
        row,
        ReasonForm,
        save,
        title="Void this installation",
        intro="For one that never happened. It stays in the history, and counts nowhere.",
        button="Void",
    )
