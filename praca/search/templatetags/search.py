from html import escape

from django import template
from django.template import Context
from django.utils.safestring import mark_safe

from praca.problems.models import Problem
from praca.search.codes import Suggestion, suggested_codes
from praca.search.similar import similar_to
from praca.search.snippets import Piece

register = template.Library()


@register.simple_tag(takes_context=True)
def codes_suggested_for(context: Context, problem: Problem) -> list[Suggestion]:
    return suggested_codes(problem.project, similar_to(context["request"].user, problem))


@register.filter
def marked(pieces: list[Piece]) -> str:
    shown = (f"<mark>{escape(text)}</mark>" if match else escape(text) for text, match in pieces)
    return mark_safe("".join(shown))
