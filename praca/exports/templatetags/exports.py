from typing import Any
from urllib.parse import urlencode

from django import template
from django.template import Context
from django.urls import reverse

register = template.Library()


@register.inclusion_tag("exports/links.html", takes_context=True)
def export_links(
    context: Context, name: str, filters: Any = None, *, label: str = "Export", **address: str
) -> dict[str, Any]:
    """Links to the list as files, with what the page's form of `filters` holds and no more."""
    if filters is not None and filters.errors:
        return {}
    known = () if filters is None else filters.fields
    query = urlencode({key: v for key, v in context["request"].GET.items() if v and key in known})
    if project := context["project"]:
        address["project"] = project.key
    return {"label": label} | {
        kind: reverse(f"export_{name}", kwargs={**address, "extension": kind})
        + (query and f"?{query}")
        for kind in ("csv", "xlsx")
    }
