from typing import Any

from django import template

from growth.design.maintenance.panel import downtime_panel

register = template.Library()


@register.inclusion_tag("maintenance/panel.html", takes_context=True)
def downtime_of(context: Any, problem: Any) -> dict[str, Any]:
    return downtime_panel(problem, context["contributes"])
