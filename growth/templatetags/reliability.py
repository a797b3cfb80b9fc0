from typing import Any

from django import template

from growth import selectors
from growth.methods import percent as percents
from growth.views import panels
from praca.estimates import Estimate

register = template.Library()


@register.filter
def percent(value: float | None, goal: float | None = None) -> str:
    return "–" if value in (None, "") else percents.percent(value, goal=goal or None)


register.filter("stated", percents.stated_percent)
register.filter("estimate", lambda value: str(Estimate.of(value)))


@register.inclusion_tag("growth/campaign_list.html", takes_context=True)
def campaign_list(context: Any, project: Any) -> dict[str, Any]:
    return panels.campaign_list(context["user"], project)


@register.inclusion_tag("growth/report_cost.html", takes_context=True)
def report_cost(context: Any, problem: Any) -> dict[str, Any]:
    return panels.report_cost(context["user"], problem) | {"contributes": context["contributes"]}


@register.simple_tag(takes_context=True)
def changes_to_sign(context: Any) -> Any:
    return selectors.changes_to_sign(context["user"])
