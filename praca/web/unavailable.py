"""The answer while the database is away. A page hands back what was typed."""

import sys

from django.conf import settings
from django.core.exceptions import BadRequest, SuspiciousOperation
from django.http import HttpRequest, HttpResponse
from django.http.multipartparser import MultiPartParserError
from django.template.loader import render_to_string

from praca.accounts.kept_forms import from_elsewhere, label_of, typed_in
from praca.common.idempotency import is_password
from praca.common.outage import is_outage
from praca.web import site


def server_error(request: HttpRequest) -> HttpResponse:
    """Django calls this for any exception, also from middleware, while it is being handled."""
    if not is_outage(sys.exception()):
        return site.server_error(request)
    if request.path_info.startswith("/api/"):
        detail = "The database is not available. Send this again, with the same Idempotency-Key."
        response = site.api_error(503, "unavailable", detail)
    else:
        response = _page(request)
    response["Retry-After"] = 5
    return response


def _page(request: HttpRequest) -> HttpResponse:
    try:
        posted = () if from_elsewhere(request) else request.POST.lists()
        sent = [(name, value) for name, values in posted for value in values]
    except (BadRequest, SuspiciousOperation, MultiPartParserError, OSError):
        sent = []
    # The form's CSRF token goes back as it came, so that no request gains a good one here.
    fields = [(name, value) for name, value in sent if not is_password(name)]
    context = {
        "posted": request.method == "POST",
        "fields": fields,
        "provider": settings.OIDC_ISSUER and settings.OIDC_NAME,
        "typed": typed_in(fields),
        "passwords": [(name, label_of(name)) for name, _ in sent if is_password(name)],
        # A page cannot hand back files. Without a key, a form that did land would land twice.
        "may_resend": "key_of_form" in dict(sent) and request.content_type != "multipart/form-data",
    }
    # Without the request, or the header would look the person up.
    page = render_to_string("503.html", context)
    return HttpResponse(page, status=503, headers={"Cache-Control": "no-store"})
