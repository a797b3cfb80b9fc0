"""Adding, showing and editing life limits, settings and service records."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, redirect, render

from growth.design.life import forms, services
from growth.design.life.models import LifeLimit, LifeSetting, ServiceRecord
from growth.design.life.views import item_of, item_url
from praca.journal.models import Entry
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import CONTRIBUTORS
from praca.web.forms import PageForm
from praca.web.pages import Done, form_page


@dataclass(frozen=True)
class LifeRecordKind:
    model: Any
    noun: str
    owner: str  # "item" or "unit"
    add: Callable[..., Any]
    edit: Callable[..., Any]
    new_form: type[PageForm]
    form: type[PageForm]

    def back(self, owner: Any) -> str:
        return item_url(owner) if self.owner == "item" else str(owner.get_absolute_url())


LIMIT = LifeRecordKind(
    LifeLimit,
    "life limit",
    "item",
    services.add_limit,
    services.edit_limit,
    forms.NewLimitForm,
    forms.LimitForm,
)
SETTING = LifeRecordKind(
    LifeSetting,
    "life settings",
    "item",
    services.add_setting,
    services.edit_setting,
    forms.NewSettingForm,
    forms.SettingForm,
)
SERVICE = LifeRecordKind(
    ServiceRecord,
    "service record",
    "unit",
    services.add_service_record,
    services.edit_service_record,
    forms.NewServiceForm,
    forms.ServiceForm,
)


def _record(request: ProjectRequest, kind: LifeRecordKind, pk: int) -> Any:
    rows = kind.model.objects.visible_to(request.user).filter(project=request.project)
    return get_object_or_404(rows, pk=pk)


@project_page
def show(request: ProjectRequest, kind: LifeRecordKind, pk: int) -> HttpResponse:
    record = _record(request, kind, pk)
    owner = getattr(record, kind.owner)
    context = {
        "record": record,
        "owner": owner,
        "back": kind.back(owner),
        "may_edit": bool(request.roles & CONTRIBUTORS),
        "entries": Entry.objects.about(record),
    }
    return render(request, "life/record.html", context)


@project_page
def add(request: ProjectRequest, kind: LifeRecordKind, pk: int) -> HttpResponse:
    units = request.project.units
    owner = item_of(request, pk) if kind.owner == "item" else get_object_or_404(units, pk=pk)
    require_role(request.roles, CONTRIBUTORS)
    existing = kind is not LIMIT and kind.model.objects.filter(**{kind.owner: owner}).first()
    if existing and request.method != "POST":
        return redirect(existing)

    def save(**values: Any) -> Done:
        record = kind.add(request.user, request.project, **{kind.owner: owner}, **values)
        return Done(kind.back(owner), f"{record}: saved.")

    title = f"Add its {kind.noun}"
    return form_page(request, kind.new_form, save, title=title, about=owner, back=kind.back(owner))


@project_page
def edit(request: ProjectRequest, kind: LifeRecordKind, pk: int) -> HttpResponse:
    record = _record(request, kind, pk)
    require_role(request.roles, CONTRIBUTORS)
    back = record.get_absolute_url()

    def save(**values: Any) -> Done:
        return Done(back, f"{kind.edit(request.user, record, **values)}: saved.")

    return form_page(
        request,
        kind.form,
        save,
        record=record,
        form_options={"instance": record},
        title=f"Edit the {kind.noun}",
        about=record,
        back=back,
    )
