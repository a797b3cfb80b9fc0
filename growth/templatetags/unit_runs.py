from typing import Any

from django import template
from django.template import Context

from growth.ledger.unit_runs import run_totals, runs_of
from praca.projects.models import Unit
from praca.tracing.views import section_pages

register = template.Library()


@register.simple_tag
def totals_of_runs(unit: Unit) -> dict[str, Any]:
    return run_totals(unit) | {"any_void": unit.runs.filter(void=True).exists()}


@register.simple_tag(takes_context=True)
def page_of_runs(context: Context, unit: Unit) -> dict[str, Any]:
    return section_pages(context["request"], {"run": runs_of(unit)})
