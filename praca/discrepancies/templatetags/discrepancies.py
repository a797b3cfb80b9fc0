from django import template
from django.template import Context

from praca.discrepancies.selectors import Waiting, waiting_for

register = template.Library()


@register.simple_tag(takes_context=True)
def discrepancies_waiting(context: Context) -> Waiting:
    return waiting_for(context["request"].user)
