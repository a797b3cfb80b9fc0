"""The schema, and the page on which to try it."""

from functools import cache
from typing import Any

from csp.decorators import csp_update
from django.contrib.auth.decorators import login_not_required
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.views.decorators.csrf import csrf_exempt
from drf_spectacular.generators import SchemaGenerator
from drf_spectacular.views import SpectacularAPIView
from rest_framework.request import Request
from rest_framework.response import Response

from praca.web.api.output import JSONRenderer
from praca.web.site import api_error


@cache
def _schema() -> Any:
    return SchemaGenerator().get_schema(public=True)


class _Once(SchemaGenerator):
    """Generating takes seconds, anyone may ask, and the result is always the same."""

    def get_schema(self, request: Request | None = None, public: bool = False) -> Any:
        return _schema()


class SchemaView(SpectacularAPIView):
    generator_class = _Once

    def _get_version_parameter(self, request: Request) -> None:
        """There is one version. Left alone, this would copy any text into a header."""

    def handle_exception(self, exc: Exception) -> Response:
        """Errors are JSON here too, not YAML."""
        self.request.accepted_renderer = JSONRenderer()
        self.request.accepted_media_type = JSONRenderer.media_type
        return super().handle_exception(exc)


# Swagger UI's stylesheet holds its icons as data: addresses.
@csp_update({"img-src": ["'self'", "data:"]})
@csrf_exempt
@login_not_required
def reference(request: HttpRequest) -> HttpResponse:
    """Open to all, as the schema is. What it sends carries a token, like any other request."""
    if request.method in ("GET", "HEAD"):
        return render(request, "web/api_reference.html")
    response = api_error(405, "method_not_allowed", f'Method "{request.method}" not allowed.')
    response["Allow"] = "GET, HEAD"
    return response
