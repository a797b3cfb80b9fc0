from typing import Any

from django import template

from praca.common.concealing import screen
from praca.common.errors import permitted
from praca.problems.models import Problem
from praca.problems.permissions import ReportPermissions
from praca.problems.restricted import RESTRICTED
from praca.restrictions import selectors
from praca.restrictions.permissions import lacks_in_words
from praca.restrictions.services import require_may_restrict

register = template.Library()
register.filter("group_of", selectors.group_of)
register.filter("outsiders_needed", selectors.outsiders_needed)
register.filter("lacks", lacks_in_words)


@register.filter
def is_hidden(record: Any) -> bool:
    return screen().hides(record)


@register.filter
def shown_title(problem: Problem) -> str:
    return RESTRICTED if screen().hides(problem) else problem.title


@register.filter
def may_restrict(standing: ReportPermissions) -> bool:
    in_one = selectors.groups_with(standing.user, standing.problem.project).exists()
    return in_one and permitted(require_may_restrict, standing)


@register.inclusion_tag("restrictions/left_out.html", takes_context=True)
def left_out(context: Any) -> dict[str, Any]:
    """Says so, on a list that lacks rows for this reader."""
    hidden, project = screen().ids, context.get("project")
    reports = Problem.objects.filter(pk__in=hidden, **({"project": project} if project else {}))
    return {"count": reports.count() if hidden else 0, "project": project}


@register.simple_tag(takes_context=True)
def filing_choice(context: Any) -> dict[str, Any]:
    request, draft = context["request"], context.get("draft")
    stored = selectors.group_of_draft(draft) if draft else None
    groups = list(selectors.groups_with(request.user, request.project))
    return {
        # One that its author has left stays chosen, so that Submit is refused and not unrestricted.
        "groups": groups if stored in (None, *groups) else [stored, *groups],
        "chosen": request.POST.get("restricted_to", str(stored.pk) if stored else ""),
    }
