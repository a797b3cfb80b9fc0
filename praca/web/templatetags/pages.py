from collections.abc import Iterable
from typing import Any

from django import template
from django.core.paginator import Page
from django.db.models import Model
from django.template import Context
from django.templatetags.static import static
from django.urls import reverse
from django.utils.html import format_html
from django.utils.safestring import SafeString

from praca.common import concealing
from praca.journal.display import Change, describe
from praca.journal.values import snapshot
from praca.web.extensions import panel_templates
from praca.web.sidebar import ShownGroup, shown_groups

register = template.Library()
register.filter("shown", concealing.shown)

MOST_INDENTS = 10


@register.inclusion_tag("web/facts.html")
def facts(row: Model, names: Iterable[str], more: Any = ()) -> dict[str, Any]:
    """The named fields that hold a value, then `more` labels and values, as a definition list."""
    names = names.split() if isinstance(names, str) else list(names)
    shown = {change.field: change for change in describe(type(row), {}, snapshot(row, names))}
    if reword := getattr(row, "in_own_words", None):
        for name, fact in shown.items():
            label, value = reword(name, fact.label, fact.after)
            shown[name] = Change(name, label, "", value)
    others = [Change("", str(label), "", str(value)) for label, value in more]
    return {"facts": [shown[name] for name in names if name in shown] + others}


@register.inclusion_tag("web/pager.html", takes_context=True)
def pager(
    context: Context, page: Page[object], anchor: str = "", more: bool = False, name: str = "page"
) -> dict[str, Any]:
    def link(number: int) -> str:
        query = context["request"].GET.copy()
        query[name] = number
        path = context["request"].path
        return f"{path}?{query.urlencode()}{anchor and '#'}{anchor}"

    return {
        "page": page,
        "more": more,
        "label": "Pages" if name == "page" else f"Pages of {name}",
        "previous": page.has_previous() and link(page.number - 1),
        "next": page.has_next() and link(page.number + 1),
    }


@register.simple_tag(takes_context=True)
def tab(context: Context, name: str, label: str, current: bool = False) -> str:
    url = reverse(name, args=[context["project"].key])
    mark = "true" if current or under(context, name) else "false"
    return format_html('<a href="{}" aria-current="{}">{}</a>', url, mark, label)


@register.simple_tag(takes_context=True)
def under(context: Context, *names: str) -> bool:
    """Whether this page is one of the project's named pages, or below one."""
    urls = tuple(reverse(name, args=[context["project"].key]) for name in names)
    return bool(context["request"].path.startswith(urls))


@register.simple_tag(takes_context=True)
def panels(context: Any, place: str) -> str:
    """What the apps add at this place of a page. Blank if none of them has anything to show."""
    drawn = []
    for name in panel_templates(place):
        with context.push():
            drawn.append(context.template.engine.get_template(name).render(context).strip())
    return SafeString("\n".join(filter(None, drawn)))


@register.simple_tag(takes_context=True)
def sidebar_groups(context: Context) -> list[ShownGroup]:
    project = context.get("project")
    key, path = project.key if project else "", context["request"].path
    return shown_groups(key, context["user"].is_admin, path)


@register.simple_tag
def icon(name: str) -> str:
    """One of the symbols in `praca/icons.svg`. It is decoration: put words beside it."""
    svg = '<svg class="icon" aria-hidden="true"><use href="{}#{}"/></svg>'
    return format_html(svg, static("praca/icons.svg"), name)


@register.simple_tag
def indent(depth: int) -> str:
    """For a row of a tree. Past a depth that a page has room for, it gives the level in words."""
    spaces = SafeString('<span class="indent"></span>' * min(depth, MOST_INDENTS))
    if depth <= MOST_INDENTS:
        return spaces
    return format_html('{}<span class="quiet">Level {}</span> ', spaces, depth)


@register.filter
def value_of(values: Any, key: Any) -> Any:
    """Blank if the dictionary lacks the key, or the page lacks the dictionary."""
    return values.get(key, "") if values else ""
