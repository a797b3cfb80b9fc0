"""Released names that nothing here uses now, since each app declares its own part."""

from dataclasses import dataclass
from typing import Any

from django import template
from django.apps import apps
from django.db.models import TextChoices
from django.urls import include, path
from django.utils.module_loading import import_string

from praca.discrepancies import selectors as minor_log
from praca.imports.acceptance import to_accept
from praca.imports.models import kind_choices
from praca.problems.models import Problem
from praca.problems.queues import waiting_for

AROUND_REPORTS = (
    "attachments",
    "discrepancies",
    "exports",
    "imports",
    "lists",
    "notices",
    "printing",
    "search",
    "tracing",
    "webhooks",
)

_choices: Any = TextChoices
KindName = _choices(
    "KindName", {name.upper().replace("-", "_"): (name, label) for name, label in kind_choices()}
)

_DESIGN = [app for app in apps.get_app_configs() if app.name.startswith("growth.design.")]
design_urls = [path("", include(f"{app.name}.urls")) for app in _DESIGN]
design_api_urls = [path("", include(f"{app.name}.api")) for app in _DESIGN]

DJANGO_TABLES2_TEMPLATE = "lists/table.html"


# What the home page's boxes were drawn from, before it was one inbox.
register = template.Library()


@register.simple_tag(takes_context=True)
def changes_to_sign(context: template.Context) -> Any:
    return import_string("growth.selectors.changes_to_sign")(context["user"])


@register.simple_tag(takes_context=True)
def discrepancies_waiting(context: template.Context) -> minor_log.Waiting:
    return minor_log.waiting_for(context["request"].user)


imports_to_accept = register.simple_tag(to_accept, name="imports_to_accept")


@dataclass(frozen=True)
class QueueHead:
    name: str
    title: str
    count: int
    first: list[Problem]
    rest: list[Problem]


def queue_heads(user: Any) -> list[QueueHead]:
    return [
        QueueHead(q.name, q.title, len(q.problems), q.first, q.rest if q.name == "draft" else [])
        for q in waiting_for(user)
    ]
