from typing import Any

from django.conf import settings
from django.http import HttpRequest

from praca.projects.roles import CONTRIBUTORS, REPORTERS, Roles


def site_context(request: HttpRequest) -> dict[str, Any]:
    roles: Roles = getattr(request, "roles", frozenset())
    return {
        "demo": settings.PRACA_DEMO,
        "project": getattr(request, "project", None),
        "contributes": bool(roles & CONTRIBUTORS),
        "may_report": bool(roles & REPORTERS),
    }
