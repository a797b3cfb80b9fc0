from collections.abc import Iterable
from dataclasses import replace
from typing import Any

from django import template
from django.template import Context

from praca.common.fields import long_texts
from praca.problems.markdown import WithLongTexts
from praca.web.templatetags.pages import facts

register = template.Library()


@register.simple_tag(takes_context=True)
def long_text(context: Context, row: WithLongTexts, name: str) -> str:
    return str(context["text_writer"].html(row, name))


@register.inclusion_tag("web/facts.html", takes_context=True)
def report_facts(
    context: Context, row: WithLongTexts, names: Iterable[str], more: Any = ()
) -> dict[str, Any]:
    """As `facts`, with the long texts formatted. It draws nothing if there are no facts."""
    texts = long_texts(type(row))
    shown = [
        replace(fact, after=long_text(context, row, fact.field)) if fact.field in texts else fact
        for fact in facts(row, names, more)["facts"]
    ]
    return {"facts": shown, "quiet": True}
