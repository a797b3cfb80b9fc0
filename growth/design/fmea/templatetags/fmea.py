from typing import Any

from django import template
from django.template import Context

from growth.design.fmea.matching import any_mode
from growth.design.fmea.observed import Observed
from praca.problems.models import Problem

register = template.Library()


@register.inclusion_tag("fmea/on_report.html", takes_context=True)
def mode_in_fmea(context: Context, problem: Problem) -> dict[str, Any]:
    """Where a report's mode stands in the FMEA. Nothing, if the project has none."""
    if not ((problem.failure_mode or problem.is_fault) and any_mode(problem.project_id)):
        return {}
    observed = Observed(problem.project_id)
    judged = observed.judge(problem)
    return {
        "judged": judged,
        "modes": [(mode, observed.index.key_of(mode.item_id)) for mode in judged.match.nearest],
        "counts": observed.failures.filter(pk=problem.pk).exists(),
        "repeats": problem.occurrence_of or problem.recurrence_of,
        "project": problem.project,
        "contributes": context.get("contributes"),
    }
