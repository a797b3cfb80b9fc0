"""Pages that belong to no record."""

from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import RequestDataTooBig
from django.db import DatabaseError, connection
from django.http import HttpRequest, HttpResponse, JsonResponse
from django.shortcuts import render
from django.template.loader import render_to_string
from django.views import defaults
from django.views.decorators.csrf import csrf_exempt


@login_not_required
def health(request: HttpRequest) -> HttpResponse:
    try:
        connection.cursor().execute("SELECT 1")
    except DatabaseError:
        return HttpResponse("The database does not answer.\n", "text/plain", status=503)
    return HttpResponse("ok\n", "text/plain")


def api_error(status: int, code: str, detail: str) -> HttpResponse:
    """The API's error shape, for what never reaches a route or escapes from one."""
    return JsonResponse({"code": code, "detail": detail, "errors": {}}, status=status)


@csrf_exempt
@login_not_required
def no_such_route(request: HttpRequest) -> HttpResponse:
    detail = "There is no such route. Routes end with a slash; see /api/v1/docs/."
    return api_error(404, "not_found", detail)


def too_large() -> str:
    limit = settings.DATA_UPLOAD_MAX_MEMORY_SIZE / 2**20
    return f"This is over the limit of {limit:g} MB. Nothing was saved."


def bad_request(request: HttpRequest, exception: Exception) -> HttpResponse:
    in_api = request.path_info.startswith("/api/")
    if isinstance(exception, RequestDataTooBig):
        if in_api:
            return api_error(413, "too_large", too_large())
        return HttpResponse(render_to_string("413.html", {"cause": too_large()}), status=413)
    if not in_api:
        return defaults.bad_request(request, exception)
    detail = (
        "The request is malformed or has too many fields, "
        "or its host is not in PRACA_ALLOWED_HOSTS."
    )
    return api_error(400, "bad_request", detail)


def server_error(request: HttpRequest) -> HttpResponse:
    request_id = getattr(request, "request_id", "")
    if not request.path_info.startswith("/api/"):
        # Without the request, since reading its user may be what failed.
        return HttpResponse(render_to_string("500.html", {"request_id": request_id}), status=500)
    where = f", under request {request_id}" if request_id else ""
    detail = f"The server could not do that. The cause is in its log{where}."
    return api_error(500, "server_error", detail)


def expired_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    message = (
        "This form was opened under an earlier sign-in, or cookies are blocked. Nothing was saved. "
        "Go back, copy what you typed, and reload the page."
    )
    return render(request, "403.html", {"exception": message}, status=403)
