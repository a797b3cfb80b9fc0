"""The pages for "not allowed" and "not found". Each hands a posted form back."""

from django.http import HttpRequest, HttpResponse
from django.views import defaults

from praca.web import kept_forms

_GONE = "There is no such page, or it belongs to a project that you are no longer a member of."


def permission_denied(request: HttpRequest, exception: Exception) -> HttpResponse:
    cause = str(exception) or "Your roles do not allow this."
    return _with_form(request, 403, cause) or defaults.permission_denied(request, exception)


def not_found(request: HttpRequest, exception: Exception) -> HttpResponse:
    return _with_form(request, 404, _GONE) or defaults.page_not_found(request, exception)


def _with_form(request: HttpRequest, status: int, cause: str) -> HttpResponse | None:
    # Only a form whose CSRF token was checked gets a button that sends it again.
    if request.method != "POST" or not getattr(request, "csrf_processing_done", False):
        return None
    if not (kept := kept_forms.keep(request))["fields"]:
        return None
    return kept_forms.show(request, kept, status, cause=cause)
