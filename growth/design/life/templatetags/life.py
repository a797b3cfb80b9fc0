from typing import Any

from django import template
from django.template import Context

from growth.calculators.design.life_terms import risk_text
from growth.design.life.ages import Ageing, amount
from growth.design.life.limits import limits_in_force, standings
from growth.design.life.logbooks import Tree, read_logbooks
from growth.models.campaign import Clock
from praca.projects.models import Unit
from praca.projects.roles import CONTRIBUTORS

register = template.Library()
register.filter("risk", risk_text)
register.filter("age", amount)


@register.inclusion_tag("life/of_unit.html", takes_context=True)
def life_of_unit(context: Context, unit: Unit) -> dict[str, Any]:
    project = context["project"]
    (book,) = read_logbooks(Tree(project), unit=unit)
    return {
        "project": project,
        "unit": unit,
        "book": book,
        "ageings": [Ageing(book, clock) for clock in Clock.values],
        "standings": standings(limits_in_force(project, [unit.item_id]), [book]),
        "may_edit": bool(context["request"].roles & CONTRIBUTORS),
    }
