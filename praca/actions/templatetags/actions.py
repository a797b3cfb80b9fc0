from typing import Any

from django import template
from django.template import Context

from praca.problems.action_permissions import allowed_verbs
from praca.problems.models import CorrectiveAction, Meeting, Problem
from praca.problems.selectors import actions_raised_at, other_actions_of

register = template.Library()


@register.simple_tag(takes_context=True)
def actions_on(context: Context, record: Problem | Meeting) -> list[tuple[CorrectiveAction, Any]]:
    """Each with what the reader may do to it. A page for signing offers nothing."""
    read: Any = other_actions_of if isinstance(record, Problem) else actions_raised_at
    request, signing = context["request"], "meaning" in context
    return [
        (action, () if signing else allowed_verbs(action, request.user, request.roles))
        for action in read(record)
    ]
