"""Released names that nothing here uses now, since each app declares its own part."""

from typing import Any

from django.apps import apps
from django.db.models import TextChoices
from django.urls import include, path

from praca.imports.models import kind_choices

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
