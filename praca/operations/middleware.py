import logging
import re
import secrets
import time
from collections.abc import Callable
from typing import Any

from django.http import HttpResponse

from praca.operations.logs import current_request

log = logging.getLogger("praca.requests")

HEADER = "X-Request-ID"
_USABLE_ID = re.compile("[A-Za-z0-9-]{8,64}")
_ROUTINE = ("/healthz", "/readyz", "/static/")

View = Callable[[Any], HttpResponse]


def log_requests(get_response: View) -> View:
    """Give each request an id, or keep the proxy's, and log how it went."""

    def middleware(request: Any) -> HttpResponse:
        given = request.META.get("HTTP_X_REQUEST_ID", "")
        request.request_id = given if _USABLE_ID.fullmatch(given) else secrets.token_hex(8)
        started, before = time.perf_counter(), current_request.set(request)
        try:
            response = get_response(request)
            response[HEADER] = request.request_id
            status = response.status_code
            # An open page asks every second or two whether its figure has moved.
            unchanged = status == 204 and request.method == "GET"
            routine = unchanged or (status < 400 and request.path.startswith(_ROUTINE))
            if log.isEnabledFor(level := logging.DEBUG if routine else logging.INFO):
                took = round(1000 * (time.perf_counter() - started), 1)
                log.log(
                    level, "Answered", extra={"fields": {"status": status, "duration_ms": took}}
                )
            return response
        finally:
            current_request.reset(before)

    return middleware
