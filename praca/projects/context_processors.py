from typing import Any

from django.conf import settings
from django.http import HttpRequest

from praca.projects.roles import CONTRIBUTORS


def site_context(request: HttpRequest) -> dict[str, Any]:
    return {
        "demo": settings.PRACA_DEMO,
        "project": getattr(request, "project", None),
        "contributes": bool(getattr(request, "roles", frozenset()) & CONTRIBUTORS),
    }
