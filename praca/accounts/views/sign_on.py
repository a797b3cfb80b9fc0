import logging
from typing import Any

from allauth.account.utils import get_next_redirect_url
from django.conf import settings
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.http import require_GET

from praca.accounts import oidc, signing_codes
from praca.accounts.oidc_answers import refuse
from praca.accounts.requests import UserRequest
from praca.accounts.views.security import ProofForm
from praca.common.errors import Refused
from praca.journal.signing import Proof
from praca.web.pages import Done, form_page

log = logging.getLogger(__name__)

_OFF = "This site has no single sign-on."


@login_not_required
@never_cache
@require_GET
def sign_in(request: HttpRequest) -> HttpResponse:
    onward = get_next_redirect_url(request) or reverse("home")
    if request.user.is_authenticated:
        return redirect(onward)
    if not settings.OIDC_ISSUER:
        return refuse(request, _OFF)
    request.session.set_expiry(2 * oidc.ROUND_TRIP_SECONDS)  # Unless it becomes a sign-in.
    try:
        return redirect(oidc.address_for(request, oidc.SIGN_IN, next=onward))
    except ValidationError as error:
        return refuse(request, " ".join(error.messages))


@login_not_required
@never_cache
@require_GET
def callback(request: HttpRequest, provider_id: str) -> HttpResponse:
    if not settings.OIDC_ISSUER:
        return refuse(request, _OFF)
    # Imported here, to spare other sites the memory and start-up time of its libraries.
    from allauth.socialaccount.providers.openid_connect import views

    try:
        response: HttpResponse = views.callback(request, provider_id)
    except (OSError, LookupError, ValueError):
        log.exception("Cannot read the answer of %s", settings.OIDC_ISSUER)
        return refuse(request, f"PRACA cannot reach {settings.OIDC_NAME}, or read its answer.")
    return response


def link(request: UserRequest) -> HttpResponse:
    back, proved = reverse("security"), []
    where = "with an authenticator app" if settings.OIDC_PROOF == "totp" else "there"

    def require() -> None:
        if not settings.OIDC_ISSUER:
            raise Refused(_OFF)
        if request.user.uses_provider:
            raise Refused("Your account is linked already.")

    def save(proof: Proof) -> Done:
        require()
        proved.append(proof)
        return Done(back, "Your account is linked once the provider has answered.")

    response = form_page(
        request,
        ProofForm,
        save,
        require=require,
        title=f"Link your account to {settings.OIDC_NAME}",
        intro=f"You will sign in there, and confirm each signature {where}. Your password stops "
        "working, also in scripts that sign with it. Your tokens keep working.",
        button="Link",
        back=back,
    )
    try:
        return oidc.leave(request, oidc.LINK) if proved else response
    except ValidationError as error:
        return refuse(request, " ".join(error.messages))


@never_cache
def signing_code(request: UserRequest) -> HttpResponse:
    back = reverse("security")
    made: dict[str, Any] = {}

    def require() -> None:
        if not request.user.uses_provider:
            raise Refused("You need no signing code: you sign with your password.")

    def save(proof: Proof) -> Done:
        require()
        code = signing_codes.issue(request.user, signing_codes.FOR_THE_API)
        made.update(code=code, minutes=signing_codes.MINUTES)
        return Done(back, "Made a signing code. It is shown only once.")

    response = form_page(
        request,
        ProofForm,
        save,
        require=require,
        title="Signing code",
        intro="A signing code stands in for a password in one API request, such as a signature.",
        button="Get a code",
        back=back,
    )
    return render(request, "accounts/signing_code.html", made) if made else response
