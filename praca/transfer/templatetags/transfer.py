from typing import Any

from django import template
from django.db.models import Model

from praca.imports.models import Import
from praca.problems.models import Problem
from praca.transfer import selectors

register = template.Library()


@register.inclusion_tag("transfer/made_elsewhere.html")
def made_elsewhere(record: Model) -> dict[str, Any]:
    """Nothing, for a record that was made here."""
    return {"found": selectors.made_elsewhere(record), "names_records": isinstance(record, Import)}


@register.inclusion_tag("transfer/verified_elsewhere.html")
def verified_elsewhere(problem: Problem) -> dict[str, Any]:
    """For a list. Prefetch `verifications_elsewhere`."""
    standing = [each for each in problem.verifications_elsewhere.all() if not each.withdrawn]
    return {"problem": problem, "verification": standing[-1] if standing else None}
