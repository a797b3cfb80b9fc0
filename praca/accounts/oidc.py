"""The way to the OpenID Connect provider. `oidc_answers` deals with what comes back."""

import logging
import secrets
import time
from typing import Any

from allauth.socialaccount.adapter import get_adapter
from django.conf import settings
from django.contrib.auth import logout
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import render

from praca.accounts import sessions
from praca.web import kept_forms

log = logging.getLogger(__name__)

PROVIDER = "oidc"
SIGN_IN, LINK, CONFIRM = "sign in", "link", "confirm"
ROUND_TRIP_SECONDS = 600  # As long as allauth keeps the state.
_KEPT, _MOST_KEPT = "kept_forms", 5


def address_for(request: HttpRequest, purpose: str, **data: Any) -> str:
    """Where to send the browser. allauth keeps the state and the PKCE verifier in the session."""
    if not settings.OIDC_ISSUER:
        raise ValidationError("Single sign-on is turned off here. Ask your site administrator.")
    data = {"purpose": purpose, "nonce": secrets.token_urlsafe(24), "at": time.time(), **data}
    asked = {"nonce": data["nonce"]}
    if purpose != SIGN_IN:
        asked["prompt"] = "select_account" if settings.OIDC_IS_GOOGLE else "login"
        if settings.OIDC_PROOF == "provider":  # Others may refuse it.
            asked["max_age"] = "0"
    provider = get_adapter().get_provider(request, PROVIDER)
    try:
        return str(provider.redirect(request, "login", data=data, auth_params=asked).url)
    except (OSError, LookupError, ValueError) as error:
        log.warning("Cannot read the configuration of %s: %r", settings.OIDC_ISSUER, error)
        raise ValidationError(f"PRACA cannot reach {settings.OIDC_NAME}. Try again.") from error


def leave(request: HttpRequest, purpose: str, **data: Any) -> HttpResponse:
    """A page that moves on by itself: `form-action` forbids redirecting a form to another site."""
    context = {"address": address_for(request, purpose, **data), "provider": settings.OIDC_NAME}
    response = render(request, "accounts/leaving.html", context)
    response["Refresh"] = f"0; url={context['address']}"
    response["Cache-Control"] = "no-store"
    return response


def leave_to_confirm(request: HttpRequest) -> HttpResponse:
    """The posted form waits in the session meanwhile."""
    kept = kept_forms.keep(request)
    if sessions.seconds_left(request) < ROUND_TRIP_SECONDS:
        logout(request)  # Now, while the text can still be handed back.
        return kept_forms.show(request, kept, 401, cause=kept_forms.SIGNED_OUT, sign_in=True)
    name = secrets.token_hex(8)
    response = leave(request, CONFIRM, form=name)
    request.session[_KEPT] = [*request.session.get(_KEPT, []), kept | {"name": name}][-_MOST_KEPT:]
    return response


def take_form(request: HttpRequest, name: str | None) -> dict[str, Any] | None:
    """The form that waits under this name; with no name, as when the state is lost, the latest."""
    waiting = request.session.get(_KEPT, [])
    found = next((kept for kept in reversed(waiting) if name in (None, kept["name"])), None)
    if found and name:
        request.session[_KEPT] = [kept for kept in waiting if kept is not found]
    return found
