"""A person's own sign-in: the overview, the second factor and the address for resets."""

import time
from contextlib import suppress
from typing import Any

from allauth.account.stages import LoginStageController
from allauth.mfa.adapter import get_adapter
from allauth.mfa.totp.internal import auth as totp
from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth import update_session_auth_hash
from django.contrib.auth.decorators import login_not_required
from django.contrib.sessions.backends.base import SessionBase
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from praca.accounts import second_factor, services, totp_secrets
from praca.accounts.forms import SigningPassword
from praca.accounts.requests import UserRequest
from praca.common.errors import Refused
from praca.common.idempotency import digest
from praca.journal.models import Entry
from praca.journal.signing import Proof
from praca.web.forms import PageForm
from praca.web.pages import Done, form_page

_SECRET, _ACCEPTED, _SHOWN = "totp_secret", "totp_code", "recovery_codes_shown"
_SHOWN_AGAIN_SECONDS = 600
_LATEST_ENTRIES = 20


def _own_password() -> SigningPassword:
    return SigningPassword(help_text="", unproven="Nothing was changed.")


def _pending_secret(session: SessionBase) -> str:
    """That of the app which is being set up. Sessions are in the database, so it is encrypted."""
    with suppress(KeyError, totp_secrets.UnreadableSecret):
        return totp_secrets.decrypt(session[_SECRET])
    secret: str = totp.generate_totp_secret()
    session[_SECRET] = totp_secrets.encrypt(secret)
    session.pop(_ACCEPTED, None)
    return secret


class ProofForm(PageForm):
    password = _own_password()


class SetUpForm(PageForm):
    code = forms.CharField(
        help_text="The six digits that the app now shows.",
        widget=forms.TextInput({"autocomplete": "one-time-code", "inputmode": "numeric"}),
    )
    password = _own_password()

    def __init__(self, *args: Any, session: SessionBase, **kwargs: Any) -> None:
        super().__init__(*args, **kwargs)
        self.session = session

    def clean_code(self) -> str:
        code = "".join(self.cleaned_data["code"].split())
        # Remembered, since it may lapse while the provider is asked who this is.
        if code != self.session.get(_ACCEPTED):
            secret = _pending_secret(self.session)
            if not (code.isascii() and totp.validate_totp_code(secret, code)):
                raise ValidationError("That code is wrong. Is the phone's clock right?")
            self.session[_ACCEPTED] = code
        return code


def overview(request: UserRequest) -> HttpResponse:
    context = {
        "tab": "security",
        "provider": settings.OIDC_ISSUER and settings.OIDC_NAME,
        "mail_on": settings.MAIL_ON,
        "required": settings.REQUIRE_TOTP,
        "codes_left": second_factor.recovery_codes_left(request.user),
        "unreadable": not second_factor.is_readable(request.user) and second_factor.UNREADABLE,
        "entries": Entry.objects.about(request.user)[:_LATEST_ENTRIES],
    }
    return render(request, "accounts/security.html", context)


@never_cache
def set_up(request: UserRequest) -> HttpResponse:
    if reloaded := _reloaded(request):
        return reloaded
    user, back, codes = request.user, reverse("security"), []
    secret = _pending_secret(request.session)

    def save(code: str, proof: Proof) -> Done:
        codes.extend(second_factor.set_up(user, secret, code))
        del request.session[_SECRET], request.session[_ACCEPTED]
        update_session_auth_hash(request, user)
        return Done(back, "Signing in now takes a code from your app.")

    picture = get_adapter().build_totp_svg(get_adapter().build_totp_url(user, secret))
    response = form_page(
        request,
        SetUpForm,
        save,
        form_options={"session": request.session},
        template="accounts/set_up_totp.html",
        title="Set up an authenticator app",
        button="Set up",
        back=back,
        secret=secret,
        picture=picture[picture.index("<svg") :],
        required=settings.REQUIRE_TOTP,
    )
    return _show(request, codes) if codes else response


@never_cache
def new_recovery_codes(request: UserRequest) -> HttpResponse:
    if reloaded := _reloaded(request):
        return reloaded
    back, codes = reverse("security"), []

    def save(proof: Proof) -> Done:
        codes.extend(second_factor.new_recovery_codes(request.user))
        return Done(back, "Your earlier recovery codes no longer work.")

    response = form_page(
        request,
        ProofForm,
        save,
        require=lambda: second_factor.require_set_up(request.user),
        title="New recovery codes",
        intro="They replace all that you have now.",
        button="Replace",
        back=back,
    )
    return _show(request, codes) if codes else response


def _show(request: UserRequest, codes: list[str]) -> HttpResponse:
    """In place of the redirect: a message would leave them in a cookie and in the receipt."""
    request.session[_SHOWN] = {
        "form": request.POST.get("key_of_form", ""),
        "codes": digest(codes),
        "until": time.time() + _SHOWN_AGAIN_SECONDS,
    }
    return render(request, "accounts/recovery_codes.html", {"codes": codes})


def _reloaded(request: UserRequest) -> HttpResponse | None:
    """The answer to a form that has made recovery codes already, if this is one."""
    shown, form = request.session.get(_SHOWN), request.POST.get("key_of_form")
    if not (form and shown and shown["form"] == form):
        return None
    codes = second_factor.unused_recovery_codes(request.user)
    if time.time() < shown["until"] and digest(codes) == shown["codes"]:
        return render(request, "accounts/recovery_codes.html", {"codes": codes})
    advice = "If you did not keep them, get new ones."
    messages.info(request, f"This was saved already, and its codes are not shown again. {advice}")
    return redirect("security")


def remove(request: UserRequest) -> HttpResponse:
    back = reverse("security")

    def save(proof: Proof) -> Done:
        second_factor.remove(request.user)
        update_session_auth_hash(request, request.user)
        return Done(back, "Signing in no longer takes a code.")

    return form_page(
        request,
        ProofForm,
        save,
        require=lambda: second_factor.require_removable(request.user),
        title="Remove your second factor",
        button="Remove",
        back=back,
    )


def confirm_email(request: UserRequest) -> HttpResponse:
    user, back = request.user, reverse("security")

    def require() -> None:
        if not (user.email and user.email_unconfirmed):
            raise Refused("You have no new address to confirm.")

    def save(proof: Proof, version: int) -> Done:
        services.confirm_email(user, version)
        return Done(back, f"Reset links now go to {user.email}.")

    return form_page(
        request,
        ProofForm,
        save,
        record=user,
        require=require,
        title="Confirm your address",
        intro=f"Whoever reads mail to {user.email} can reset your password, and then sign as you. "
        "Confirm it only if it is yours alone.",
        button="Confirm",
        back=back,
    )


@login_not_required
@never_cache
def ask_for_code(request: HttpRequest) -> HttpResponse:
    """The second step of signing in. Until it is passed, the session is nobody's."""
    stage = LoginStageController.enter(request, "mfa_authenticate")
    if not stage:
        return redirect("account_login")
    errors: list[str] = []
    if request.method == "POST":
        try:
            second_factor.check_code(stage.login.user, request.POST.get("code", ""))
        except ValidationError as error:
            errors = error.messages
        else:
            response: HttpResponse = stage.exit()
            return response
    return render(request, "account/code.html", {"errors": errors}, status=400 if errors else 200)
