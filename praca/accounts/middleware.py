from collections.abc import Callable
from typing import Any

from django.conf import settings
from django.contrib.auth.middleware import LoginRequiredMiddleware
from django.http import HttpRequest, HttpResponse, HttpResponseNotAllowed
from django.shortcuts import redirect

from praca.accounts import sessions
from praca.accounts.models import User
from praca.web import kept_forms

_PAGE_METHODS = ("GET", "HEAD", "POST")


class SignInRequired(LoginRequiredMiddleware):
    def process_view(
        self, request: HttpRequest, view_func: Callable[..., Any], *args: Any, **kwargs: Any
    ) -> Any:
        if not getattr(view_func, "login_required", True):
            return None
        if request.method not in _PAGE_METHODS:
            return HttpResponseNotAllowed(_PAGE_METHODS)
        if refusal := super().process_view(request, view_func, *args, **kwargs):
            return refusal
        assert isinstance(request.user, User) and request.resolver_match
        if not _in_background(request):
            sessions.note_activity(request)
        page, cause = _owed(request.user)
        if page and request.resolver_match.url_name != page:
            return _hold(request, cause) or redirect(page)
        return None

    def handle_no_permission(self, request: HttpRequest, view_func: Callable[..., Any]) -> Any:
        held = _hold(request, kept_forms.SIGNED_OUT)
        return held or super().handle_no_permission(request, view_func)


def _owed(user: User) -> tuple[str, str]:
    """The one page that is open to this person, if the site wants something of them first."""
    if user.must_change_password:
        return "account_change_password", "You must change your password first."
    if settings.REQUIRE_TOTP and not user.has_totp:
        return "set_up_totp", "You must set up a second factor first."
    return "", ""


def _in_background(request: HttpRequest) -> bool:
    return "HX-Request" in request.headers


def _hold(request: HttpRequest, cause: str) -> HttpResponse | None:
    """The answer to a request that a redirect would spoil."""
    # A page that refreshes itself must not swap the sign-in form in where its figure was.
    if _in_background(request):
        return HttpResponse("Sign in again.", status=401)
    # The pages that take files have not checked the CSRF token yet.
    if kept_forms.from_elsewhere(request):
        return None
    if request.method == "POST" and (kept := kept_forms.keep(request))["fields"]:
        return kept_forms.show(request, kept, 401, cause=cause, sign_in=True)
    return None
