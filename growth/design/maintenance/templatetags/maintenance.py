from typing import Any

from django import template
from django.template import Context

from growth.design.maintenance.panel import downtime_panel
from growth.design.maintenance.services import why_no_more
from praca.problems.models import Problem

register = template.Library()


@register.inclusion_tag("maintenance/panel.html", takes_context=True)
def downtime_of(context: Context, problem: Problem) -> dict[str, Any]:
    return downtime_panel(problem, context["contributes"])


@register.filter
def takes_downtime(problem: Problem) -> bool:
    return not why_no_more(problem)
