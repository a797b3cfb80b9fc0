from django import template

from praca.common.orm.related import children
from praca.discrepancies.models import Discrepancy
from praca.problems.models import Problem

register = template.Library()


@register.simple_tag
def raised_from(problem: Problem) -> Discrepancy | None:
    return next(iter(children(problem, "raised_from")), None)
