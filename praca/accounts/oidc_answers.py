"""What the provider's answer is good for.

allauth exchanges the code, and checks the state and the ID token's audience and expiry. An identity
is its issuer and subject alone: names and addresses can change hands, so they find no account.
"""

import logging
import time
from typing import Any, NoReturn

from allauth.account.utils import perform_login
from allauth.core.exceptions import ImmediateHttpResponse
from allauth.socialaccount.adapter import DefaultSocialAccountAdapter
from allauth.socialaccount.models import SocialApp
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render

from praca.accounts import oidc, oidc_claims, services, signing_codes
from praca.accounts.models import User
from praca.common.errors import Refused
from praca.journal.signing import FRESH_SECONDS
from praca.web import kept_forms

log = logging.getLogger(__name__)

Claims = dict[str, Any]
_CLOCK_SKEW_SECONDS = 10


class ProviderAdapter(DefaultSocialAccountAdapter):
    """Every answer ends here, so allauth's own matching and signing up never run."""

    def list_apps(
        self, request: HttpRequest, provider: Any = None, client_id: Any = None
    ) -> list[Any]:
        options = {
            "server_url": f"{settings.OIDC_ISSUER.rstrip('/')}/.well-known/openid-configuration",
            "oauth_pkce_enabled": True,
            "fetch_userinfo": settings.OIDC_REGISTER,
            "scope": _scopes(),
        }
        app = SocialApp(
            provider="openid_connect",
            provider_id=oidc.PROVIDER,
            name=settings.OIDC_NAME,
            client_id=settings.OIDC_CLIENT_ID,
            secret=settings.OIDC_CLIENT_SECRET,
            settings=options,
        )
        return [app] if settings.OIDC_ISSUER else []

    def pre_social_login(self, request: HttpRequest, sociallogin: Any) -> NoReturn:
        asked, given = sociallogin.state["data"], sociallogin.account.extra_data
        try:
            claims = _checked(given, asked)
            act = {oidc.SIGN_IN: _sign_in, oidc.LINK: _link, oidc.CONFIRM: _confirm}
            response = act[asked["purpose"]](request, claims, asked)
        except ValidationError as error:
            response = refuse(request, " ".join(error.messages), asked)
        except Refused as refusal:
            response = refuse(request, str(refusal), asked)
        raise ImmediateHttpResponse(response)

    def on_authentication_error(
        self,
        request: HttpRequest,
        provider: Any,
        error: Any = None,
        exception: Any = None,
        extra_context: Any = None,
    ) -> NoReturn:
        state = (extra_context or {}).get("state")
        if state:
            cause = f"PRACA got no confirmation from {settings.OIDC_NAME}."
            said = [request.GET.get(name) for name in ("error", "error_description")]
            why = exception.__cause__ or exception if exception else said
            log.warning("Single sign-on failed: %r", why)
        else:
            cause = "This answer is too old, was used already, or is for another browser."
        raise ImmediateHttpResponse(refuse(request, cause, state and state["data"]))


def _scopes() -> list[str]:
    if settings.OIDC_REGISTER:
        return ["openid", "profile", "email"]
    return ["openid", "email"] if settings.OIDC_IS_GOOGLE else ["openid"]  # It wants a second.


def refuse(request: HttpRequest, cause: str, asked: Claims | None = None) -> HttpResponse:
    if kept := oidc.take_form(request, asked.get("form", "") if asked else None):
        return kept_forms.show(request, kept, 403, cause=cause)
    return render(request, "accounts/oidc_refused.html", {"cause": cause}, status=403)


def _checked(given: dict[str, Claims], asked: Claims) -> Claims:
    claims = given.get("id_token", {})
    subject = claims.get("sub")
    if claims.get("iss") != settings.OIDC_ISSUER:
        raise Refused("The answer is not from the issuer that PRACA_OIDC_ISSUER names.")
    if (
        claims.get("nonce") != asked["nonce"]
        or claims.get("azp", settings.OIDC_CLIENT_ID) != settings.OIDC_CLIENT_ID
        or not (isinstance(subject, str) and subject and subject.isprintable())
        or given.get("userinfo", claims).get("sub") != subject
    ):
        raise Refused("The provider's answer does not match what was asked.")
    if asked["purpose"] != oidc.SIGN_IN and settings.OIDC_PROOF == "provider":
        _require_fresh(claims, asked["at"])
    return given.get("userinfo", {}) | claims


def _require_fresh(claims: Claims, asked_at: float) -> None:
    """The person signed in after we asked. By our own clock, since Entra backdates `iat`."""
    signed_in, now = claims.get("auth_time"), time.time()
    advice = "If this happens every time, your site administrator should"
    if not isinstance(signed_in, int | float):
        raise Refused(
            f"The provider did not say when you signed in. {advice} have it send auth_time, "
            "or set PRACA_OIDC_PROOF=totp."
        )
    earliest = max(asked_at, now - FRESH_SECONDS)
    if not earliest - _CLOCK_SKEW_SECONDS <= signed_in <= now + _CLOCK_SKEW_SECONDS:
        log.warning("auth_time is %s; we asked at %d, and it is now %d.", signed_in, asked_at, now)
        raise Refused(
            f"The provider did not have you sign in afresh just now. {advice} check both "
            "servers' clocks, or set PRACA_OIDC_PROOF=totp."
        )


def _sign_in(request: HttpRequest, claims: Claims, asked: Claims) -> HttpResponse:
    user = User.objects.filter(oidc_issuer=claims["iss"], oidc_subject=claims["sub"]).first()
    # This goes on to the second factor, and turns an inactive account away.
    response: HttpResponse = perform_login(
        request, user or _register(claims), redirect_url=asked["next"]
    )
    return response


def _register(claims: Claims) -> User:
    advice = (
        "If you have an account, sign in with its password and link it under “Sign-in and "
        f"security”. If not, give your site administrator this subject: {claims['sub']}"
    )
    if not settings.OIDC_REGISTER:
        raise Refused(f"No account here is linked to you. {advice}")
    name = oidc_claims.username(claims)
    try:
        values = {"full_name": oidc_claims.full_name(claims), "email": oidc_claims.email(claims)}
        return services.register(name, claims["sub"], **values)
    except ValidationError as error:
        cause = " ".join(error.messages)
        raise Refused(f"No account “{name}” could be made for you. {cause} {advice}") from error


def _link(request: HttpRequest, claims: Claims, asked: Claims) -> HttpResponse:
    user = _still_signed_in(request)
    services.link_identity(user, user, claims["sub"])
    update_session_auth_hash(request, user)
    signing = "an authenticator app" if user.signs_with_totp else "it too"
    messages.success(
        request, f"From now on you sign in with {settings.OIDC_NAME}, and sign with {signing}."
    )
    return redirect("security")


def _confirm(request: HttpRequest, claims: Claims, asked: Claims) -> HttpResponse:
    user = _still_signed_in(request)
    if (claims["iss"], claims["sub"]) != (user.oidc_issuer, user.oidc_subject):
        raise Refused(f"Someone other than {user} signed in at the provider.")
    if not (kept := oidc.take_form(request, asked["form"])):
        raise Refused("The form that this was for is no longer waiting.")
    purpose = signing_codes.for_form(request, kept["address"], kept["fields"])
    return kept_forms.show(request, kept, 200, code=signing_codes.issue(user, purpose))


def _still_signed_in(request: HttpRequest) -> User:
    if not isinstance(request.user, User):
        raise Refused("You were signed out meanwhile.")
    return request.user
