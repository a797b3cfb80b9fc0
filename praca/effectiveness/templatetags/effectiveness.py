from typing import Any

from django import template

from praca.common.errors import permitted
from praca.effectiveness.permissions import allowed_steps, require_may_plan
from praca.effectiveness.selectors import checks_of
from praca.problems.permissions import ReportPermissions

register = template.Library()


@register.simple_tag
def may_plan_check(standing: ReportPermissions) -> bool:
    return permitted(require_may_plan, standing)


@register.simple_tag
def checks_on(standing: ReportPermissions) -> list[Any]:
    """Each `Timing`, with the steps that the reader may take."""
    return [(each, allowed_steps(standing, each.check)) for each in checks_of(standing.problem)]
