from collections import Counter
from typing import Any

from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from praca.journal.models import Entry
from praca.problems.models import Problem
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import CONTRIBUTORS
from praca.suppliers import forms
from praca.suppliers.matching import bare_name, spellings_in_use, unmatched
from praca.suppliers.models import Supplier, SupplierRequest
from praca.suppliers.scorecard import LABELS, scorecard
from praca.suppliers.selectors import present_guests, reports_of, requests_in
from praca.suppliers.services import suppliers as services
from praca.suppliers.views.scorecard import period_context
from praca.web.pages import Done, form_page, paged


@project_page
def supplier_list(request: ProjectRequest) -> HttpResponse:
    page = paged(request, request.project.suppliers.all())
    unfinished = SupplierRequest.objects.visible_to(request.user).unfinished()
    counts = Counter(unfinished.filter(project=request.project).values_list("supplier", flat=True))
    context = {
        "page": page,
        "rows": [(each, counts[each.pk]) for each in page],
        "unmatched": len(unmatched(spellings_in_use(request.user, request.project))),
    }
    return render(request, "suppliers/list.html", context)


def _supplier(request: ProjectRequest, pk: int) -> Supplier:
    return get_object_or_404(request.project.suppliers, pk=pk)


@project_page
def supplier_page(request: ProjectRequest, pk: int) -> HttpResponse:
    supplier, project = _supplier(request, pk), request.project
    report_ids = paged(request, reports_of(request.user, supplier), 25, "reports")
    reports = Problem.objects.filter(pk__in=list(report_ids)).select_related("project")
    lots = project.lots.filter(supplier__in=supplier.spelled).select_related("item")
    requests = requests_in(request.user, project).filter(supplier=supplier).order_by("-id")
    context: dict[str, Any] = period_context(request) | {
        "supplier": supplier,
        "guests": present_guests(supplier),
        "report_page": report_ids,
        "reports": reports,
        "lots": paged(request, lots, 25, "lots"),
        "requests": paged(request, requests, 25, "requests"),
        "entries": Entry.objects.about(supplier),
    }
    if period := context["period"]:
        figures = dict(scorecard(project, period).rows)[supplier]
        context["figures"] = [(label, figures[name]) for name, label in LABELS.items()]
    return render(request, "suppliers/supplier.html", context, status=200 if period else 400)


@project_page
def add(request: ProjectRequest) -> HttpResponse:
    require_role(request.roles, CONTRIBUTORS)
    name, alike = request.GET.get("spelling", ""), []
    if name:
        free = unmatched(spellings_in_use(request.user, request.project))
        alike = [each.text for each in free if bare_name(each.text) == bare_name(name)]
    back = reverse("supplier_spellings" if name else "suppliers", args=[request.project.key])

    def save(**values: Any) -> Done:
        supplier = services.add_supplier(request.user, request.project, **values)
        return Done(back if name else supplier.get_absolute_url(), f"{supplier} is added.")

    options = {"alike": alike, "initial": {"name": name}}
    return form_page(
        request,
        forms.NewSupplierForm,
        save,
        form_options=options,
        title="Add a supplier",
        button="Add the supplier",
        back=back,
    )


@project_page
def edit(request: ProjectRequest, pk: int) -> HttpResponse:
    supplier = _supplier(request, pk)
    require_role(request.roles, CONTRIBUTORS)
    back = supplier.get_absolute_url()

    def save(**values: Any) -> Done:
        services.edit_supplier(request.user, supplier, **values)
        return Done(back, "Saved.")

    return form_page(
        request,
        forms.SupplierForm,
        save,
        record=supplier,
        form_options={"instance": supplier},
        title="Edit the supplier",
        about=supplier,
        back=back,
    )
