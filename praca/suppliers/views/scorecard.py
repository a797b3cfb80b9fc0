from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from praca.common.database import consistent_reads
from praca.projects.decorators import ProjectRequest, project_page
from praca.suppliers.files import scorecard_file
from praca.suppliers.forms import PeriodForm
from praca.suppliers.matching import spellings_in_use, unmatched
from praca.suppliers.scorecard import scorecard


def period_context(request: ProjectRequest) -> dict[str, Any]:
    """`period` is None if what was typed cannot be read."""
    form = PeriodForm(request.GET)
    if not form.is_valid():
        return {"period_form": form, "period": None}
    shown = PeriodForm(initial=dict(zip(form.fields, form.period, strict=True)))
    return {"period_form": shown, "period": form.period}


@project_page
def scorecard_page(request: ProjectRequest, extension: str = "") -> HttpResponse:
    context = period_context(request)
    if not context["period"]:
        return render(request, "suppliers/scorecard.html", context, status=400)
    with consistent_reads():
        card = scorecard(request.project, context["period"])
    if extension:
        return scorecard_file(request.project, card, extension)
    left = unmatched(spellings_in_use(request.user, request.project))
    context |= {"card": card, "unmatched": len(left)}
    return render(request, "suppliers/scorecard.html", context)
