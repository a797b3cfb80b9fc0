from typing import Any

from django.db.models import QuerySet
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from growth.calculators.fields import read_object
from growth.calculators.registry import CALCULATORS
from growth.design.margins import services
from growth.design.margins.forms import MarginForm
from growth.design.margins.models import Margin
from growth.views.calculators import answer_shown, with_inline_plots
from praca.journal.models import Entry
from praca.projects.access import require_role
from praca.projects.decorators import ProjectRequest, project_page
from praca.projects.roles import CONTRIBUTORS
from praca.web.pages import Done, form_page, paged


def _margins(request: ProjectRequest) -> QuerySet[Margin]:
    return request.project.margins.select_related("item")


@project_page
def margins(request: ProjectRequest) -> HttpResponse:
    return render(request, "margins/list.html", {"page": paged(request, _margins(request))})


@with_inline_plots
@project_page
def margin(request: ProjectRequest, pk: int) -> HttpResponse:
    found, results = get_object_or_404(_margins(request), pk=pk), []
    for name, given in found.analysis.inputs.items():
        calculator = CALCULATORS[name]
        values = read_object(calculator.fields, given, "") | {"measured_in": found.measured_in}
        shown = answer_shown(calculator, values, found.analysis.answers[name])
        results.append({"calculator": calculator, **shown})
    stated = ["source", "measured_in", "required", *found.GROUPS["Strength"]]
    if found.stress_sd:
        stated += ["stress_distribution", "stress_mean", "stress_sd"]
    if found.samples:
        stated += ["boundary", "samples", "confidence"]
    context = {"margin": found, "results": results, "stated": stated}
    return render(request, "margins/margin.html", context | {"entries": Entry.objects.about(found)})


@project_page
def margin_form(request: ProjectRequest, pk: int | None = None) -> HttpResponse:
    require_role(request.roles, CONTRIBUTORS)
    found = None if pk is None else get_object_or_404(_margins(request), pk=pk)

    def save(**values: Any) -> Done:
        if found:
            saved = services.edit_margin(request.user, found, **values)
        else:
            saved = services.add_margin(request.user, request.project, **values)
        return Done(saved.get_absolute_url(), "The margin is saved.")

    return form_page(
        request,
        MarginForm,
        save,
        record=found,
        form_options={"instance": found},
        title=f"Edit {found}" if found else "Add a margin",
        intro="Set the strength against a stress, a boundary or both, all in the same units.",
        back=found.get_absolute_url() if found else reverse("margins", args=[request.project.key]),
    )
