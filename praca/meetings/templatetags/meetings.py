from typing import Any

from django import template
from django.template import Context

from praca.common.errors import permitted
from praca.meetings.selectors import reviews_of
from praca.meetings.services import require_may_strike
from praca.problems.choices import OPEN_STATES
from praca.problems.models import Meeting, Problem
from praca.problems.workflow import CONVENERS

register = template.Library()
register.simple_tag(reviews_of)


@register.simple_tag(takes_context=True)
def may_convene_for(context: Context, problem: Problem) -> bool:
    return bool(context["request"].roles & CONVENERS) and problem.state in OPEN_STATES


@register.simple_tag(takes_context=True)
def papers_of(context: Context, meeting: Meeting) -> list[Any]:
    """Each with whether the reader may strike it out."""
    request = context["request"]
    return [
        (file, permitted(require_may_strike, request.user, request.roles, file))
        for file in meeting.files
    ]
