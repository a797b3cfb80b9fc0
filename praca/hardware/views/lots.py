"""The list of lots, and their form. A lot's own page is a trace, in `praca.tracing`."""

from typing import Any

from django.db.models import Sum
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from praca.hardware import services
from praca.hardware.filters import LotFilter
from praca.hardware.forms import LotForm
from praca.hardware.structure import among
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.pages import Done, form_page, paged


@project_page
def lots(request: ProjectRequest) -> HttpResponse:
    project = request.project
    found = LotFilter(request.GET, project.lots.select_related("item"))
    page = paged(request, found.qs, 100)
    in_place = project.installations.standing().filter(
        among("lot", [lot.pk for lot in page]), removed_on=None
    )
    installed = dict(in_place.order_by().values_list("lot").annotate(Sum("quantity")))
    context = {
        "page": page,
        "lots": [(lot, installed.get(lot.pk, 0)) for lot in page],
        "filters": found.form,
        "may_build": request.roles & services.BUILDERS,
    }
    return render(request, "hardware/lots.html", context)


@project_page
def lot_form(request: ProjectRequest, pk: int | None = None) -> HttpResponse:
    require_role(request.roles, services.BUILDERS)
    project = request.project
    lot = None if pk is None else get_object_or_404(project.lots, pk=pk)

    def save(**values: Any) -> Done:
        if lot:
            saved, verb = services.edit_lot(request.user, lot, **values), "Saved"
        else:
            saved, verb = services.add_lot(request.user, project, **values), "Added"
        return Done(saved.get_absolute_url(), f"{verb} lot {saved}.")

    return form_page(
        request,
        LotForm,
        save,
        record=lot,
        form_options={"instance": lot},
        title=f"Edit lot {lot}" if lot else "Add a lot",
        back=lot.get_absolute_url() if lot else reverse("lots", args=[project.key]),
    )
