from typing import Any
from urllib.parse import urlencode

from django import template
from django.template import Context
from django.urls import reverse
from django.utils.html import format_html
from django.utils.text import capfirst

from praca.problems.models import DefectivePart
from praca.tracing.trace import ON_PART

register = template.Library()


@register.simple_tag(takes_context=True)
def trace_link(context: Context, by: str, value: str) -> str:
    """The value as a link to its trace, in the page's project if it has one."""
    if not value.strip():
        return ""
    project = context.get("project")
    page = reverse("trace", args=[project.key] if project else [])
    return format_html('<a href="{}?{}">{}</a>', page, urlencode({"by": by, "value": value}), value)


@register.inclusion_tag("tracing/part_facts.html", takes_context=True)
def part_facts(context: Context, part: DefectivePart) -> dict[str, Any]:
    """A defective part's fields, with its numbers, lot and supplier as links to their traces."""
    traced = {field: by for by, field in ON_PART.items()}
    labels = {field.name: capfirst(field.verbose_name) for field in part._meta.fields}
    return {
        "facts": [
            (labels[name], trace_link(context, traced[name], value) if name in traced else value)
            for name in part.FIELDS
            if (value := getattr(part, name))
        ]
    }


@register.inclusion_tag("tracing/pager.html", takes_context=True)
def section_pager(context: Context, name: str) -> dict[str, Any]:
    """For the page of that name in `pages`. The other sections keep their places."""
    page = context["pages"][name]

    def link(number: int) -> str:
        query = context["request"].GET.copy()
        query[f"{name}_page"] = number
        return f"?{query.urlencode()}#{name}"

    return {
        "name": name,
        "page": page,
        "previous": page.has_previous() and link(page.number - 1),
        "next": page.has_next() and link(page.number + 1),
    }


@register.filter
def amount(number: float | None) -> str:
    """Hours or cycles, without the noise that adding up leaves in the last digits."""
    return "" if number is None else f"{number:,.6f}".rstrip("0").rstrip(".")
