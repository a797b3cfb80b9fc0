"""Shows a posted form that cannot be accepted yet, so that it can be sent again."""

from typing import Any

from django.http import HttpRequest, HttpResponse
from django.shortcuts import render
from django.utils.cache import add_never_cache_headers

from praca.common.idempotency import is_password
from praca.web.pickers import SHOWN, TEXT
from praca.web.site import expired_form

_NOT_TYPED = (
    "csrfmiddlewaretoken",
    "key_of_form",
    "version",
    "tab",
    "untouched",
    "seen",
    "fingerprint",
)
SIGNED_OUT = "You were signed out before this form arrived."


def from_elsewhere(request: HttpRequest) -> bool:
    """Whether `Origin` names another site, whose form must not get a button that sends it."""
    ours = f"{request.scheme}://{request.get_host()}"
    return request.headers.get("Origin", ours) != ours


def typed_in(pairs: list[tuple[str, str]]) -> list[tuple[str, str]]:
    """What to show of a form's names and values, with labels. A picker shows its text."""
    hidden = {*_NOT_TYPED}
    for name, _ in pairs:
        if name.endswith(SHOWN):
            hidden |= {name, name.removesuffix(SHOWN)}
    shown = [(name, value) for name, value in pairs if value and name not in hidden]
    return [(label_of(name.removesuffix(TEXT)), value) for name, value in shown]


def label_of(name: str) -> str:
    return name.replace("_", " ").capitalize()


def keep(request: HttpRequest) -> dict[str, Any]:
    """The form as plain JSON, less its secrets."""
    fields = {
        name: values
        for name, values in request.POST.lists()
        if not is_password(name) and name != "csrfmiddlewaretoken"
    }
    return {"address": request.get_full_path(), "fields": fields, "files": bool(request.FILES)}


def show(request: HttpRequest, kept: dict[str, Any], status: int, **context: Any) -> HttpResponse:
    """The template needs a `cause`; or a `code`, with which the page sends the form by itself."""
    pairs = [(name, value) for name, values in kept["fields"].items() for value in values]
    typed = typed_in(pairs)
    context |= {"address": kept["address"], "files": kept["files"], "pairs": pairs, "typed": typed}
    response = render(request, "accounts/kept_form.html", context, status=status)
    add_never_cache_headers(response)
    return response


def stale_form(request: HttpRequest, reason: str = "") -> HttpResponse:
    """Signing in again changes the CSRF token, under every form that is open in another tab."""
    ours = "Origin" in request.headers and not from_elsewhere(request)
    view = request.resolver_match and request.resolver_match.func
    if ours and getattr(view, "login_required", True) and (kept := keep(request))["fields"]:
        return show(request, kept, 403, cause="This form was opened under an earlier sign-in.")
    return expired_form(request, reason)
