from typing import Any

from django import template
from django.db.models import QuerySet
from django.template import Context
from django.utils import timezone

from praca.common.orm.prepared import prepared
from praca.hardware import as_built
from praca.hardware.models import Installation
from praca.hardware.services import BUILDERS
from praca.hardware.structure import parts_in
from praca.problems.models import Problem
from praca.projects.models import Unit
from praca.web.pages import paged

register = template.Library()
ROWS_ON_A_UNIT = 15


@register.inclusion_tag("hardware/of_unit.html", takes_context=True)
def structure_of(context: Context, unit: Unit) -> dict[str, Any]:
    """The first of what it holds today, and where it has been."""
    request, today = context["request"], timezone.localdate()
    parts = parts_in([unit.pk], today)
    places = unit.installations.with_related().order_by("void", "-date", "-id")
    return {
        "request": request,
        "project": context["project"],
        "unit": unit,
        "count": len(parts),
        "rows": as_built.rows_of(parts[:ROWS_ON_A_UNIT], today, None),
        "depth": 0,
        "places": paged(request, places, ROWS_ON_A_UNIT, "places_page"),
        "may_build": request.roles & BUILDERS,
    }


@register.simple_tag
def removals_for(problem: Problem) -> list[Installation]:
    return _removals(problem.pk)


@prepared
def _removals(problem_id: int) -> QuerySet[Installation]:
    removals = Installation.objects.filter(problem_id=problem_id).standing()
    return removals.with_related().order_by("removed_on", "id")
