from typing import Any

from django import template
from django.db.models import Model
from django.urls import reverse
from django.utils.html import format_html

from praca.journal.display import describe
from praca.journal.values import snapshot

register = template.Library()


@register.inclusion_tag("web/facts.html")
def facts(row: Model, names: Any) -> dict[str, Any]:
    """The named fields that hold a value, as a definition list."""
    names = names.split() if isinstance(names, str) else list(names)
    shown = {change.field: change for change in describe(type(row), {}, snapshot(row, names))}
    return {"facts": [shown[name] for name in names if name in shown]}


@register.inclusion_tag("web/pager.html", takes_context=True)
def pager(context: Any, page: Any, anchor: str = "") -> dict[str, Any]:
    def link(number: int) -> str:
        query = context["request"].GET.copy()
        query["page"] = number
        path = context["request"].path
        return f"{path}?{query.urlencode()}{anchor and '#'}{anchor}"

    return {
        "page": page,
        "previous": page.has_previous() and link(page.number - 1),
        "next": page.has_next() and link(page.number + 1),
    }


@register.simple_tag(takes_context=True)
def tab(context: Any, name: str, label: str) -> str:
    url = reverse(name, args=[context["project"].key])
    current = "true" if context["request"].path.startswith(url) else "false"
    return format_html('<a href="{}" aria-current="{}">{}</a>', url, current, label)
