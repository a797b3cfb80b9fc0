"""The response when the database is down or the server busy. A page hands back what was typed."""

import sys
from collections.abc import Callable
from contextlib import nullcontext

from django.conf import settings
from django.core.exceptions import BadRequest, SuspiciousOperation
from django.db import connection
from django.http import HttpRequest, HttpResponse
from django.http.multipartparser import MultiPartParserError
from django.template.loader import render_to_string

from praca.common.capacity import Busy, bounded
from praca.common.database import bound_sqlite_writers
from praca.common.idempotency import is_password
from praca.common.outage import is_outage
from praca.web import site
from praca.web.kept_forms import from_elsewhere, label_of, typed_in

_SEND_AGAIN = "Send this again, with the same Idempotency-Key."


class LimitWaiting:
    """Middleware that holds a request to the bounds of `praca.common.capacity`."""

    def __init__(self, get_response: Callable[[HttpRequest], HttpResponse]) -> None:
        self.get_response = get_response

    def __call__(self, request: HttpRequest) -> HttpResponse:
        on_sqlite = connection.vendor == "sqlite"
        writers = connection.execute_wrapper(bound_sqlite_writers) if on_sqlite else nullcontext()
        with bounded(), writers:
            return self.get_response(request)

    def process_exception(self, request: HttpRequest, error: Exception) -> HttpResponse | None:
        if not isinstance(error, Busy):
            return None
        if request.path_info.startswith("/api/"):
            response = site.api_error(503, "busy", f"{error} {_SEND_AGAIN}")
        else:
            response = _page(request, busy=str(error))
        response["Retry-After"] = error.retry_after
        return response


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this for any exception, also from middleware, while it is being handled."""
    if not is_outage(sys.exception()):
        return site.server_error(request)
    if request.path_info.startswith("/api/"):
        detail = f"The database is not available. {_SEND_AGAIN}"
        response = site.api_error(503, "unavailable", detail)
    else:
        response = _page(request)
    response["Retry-After"] = 5
    return response


def _page(request: HttpRequest, busy: str = "") -> HttpResponse:
    try:
        posted = () if from_elsewhere(request) else request.POST.lists()
        sent = [(name, value) for name, values in posted for value in values]
    except (BadRequest, SuspiciousOperation, MultiPartParserError, OSError):
        sent = []
    # The form's CSRF token goes back as it came, so that no request gains a good one here.
    fields = [(name, value) for name, value in sent if not is_password(name)]
    context = {
        "busy": busy,
        "posted": request.method == "POST",
        "fields": fields,
        "provider": settings.OIDC_ISSUER and settings.OIDC_NAME,
        "typed": typed_in(fields),
        "passwords": [(name, label_of(name)) for name, _ in sent if is_password(name)],
        # A page cannot hand back files. Without a key, a form that did land would land twice.
        "may_resend": request.content_type != "multipart/form-data"
        and ("key_of_form" in dict(sent) or bool(busy and sent)),
    }
    # Without the request, or the header would look the person up.
    page = render_to_string("503.html", context)
    return HttpResponse(page, status=503, headers={"Cache-Control": "no-store"})
