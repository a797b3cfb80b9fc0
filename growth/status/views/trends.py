"""The trends as charts, for any dates."""

from django.core.exceptions import ValidationError
from django.http import HttpResponse
from django.shortcuts import render

from growth.status import selectors
from growth.status.forms import ScopeForm, TrendsForm
from growth.status.period_counts import counts_by_period
from growth.status.scope import Scope
from growth.status.trend_charts import TrendCharts
from growth.status.views.live import scoped_page
from praca.projects.decorators import ProjectRequest


@scoped_page
def trends(request: ProjectRequest, scope: Scope) -> HttpResponse:
    form, charts = TrendsForm(request.GET), None
    if form.is_valid():
        try:
            charts = TrendCharts(scope, counts_by_period(scope, **form.cleaned_data))
        except ValidationError as error:
            form.add_error(None, error)
    context = {
        "tab": "trends",
        "scope": scope,
        "form": form,
        "charts": charts,
        "rises": selectors.current_rises(request.project),
        "scope_form": ScopeForm(project=request.project, initial=scope.names),
    }
    return render(request, "status/trends.html", context, status=200 if charts else 400)
