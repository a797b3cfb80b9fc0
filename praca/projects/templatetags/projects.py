from collections.abc import Sequence

from django import template
from django.template import Context

from praca.projects.models import StandIn
from praca.projects.selectors import visible_names

register = template.Library()


@register.simple_tag(takes_context=True)
def standing_in(context: Context) -> Sequence[StandIn]:
    """The roles that the user holds today for someone absent, in the page's project."""
    if not context.get("project"):
        return ()
    lent = StandIn.objects.filter(project=context["project"], deputy=context["request"].user)
    return lent.select_related("absent").in_force()


@register.simple_tag(takes_context=True)
def your_projects(context: Context) -> list[tuple[str, str]]:
    return visible_names(context["user"])
