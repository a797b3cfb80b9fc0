"""Who is asking, and the fresh proof of it that a signature needs.

Call these outside a transaction, or a refusal would roll back the count of wrong guesses.
"""

from django.conf import settings
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.urls import reverse

from praca.accounts import oidc, second_factor, signing_codes
from praca.accounts.limits import PASSWORDS
from praca.accounts.models import User
from praca.journal.models import ProvedBy
from praca.journal.signing import Proof

UNSIGNED = "Nothing was signed."
NEEDS_APP = "First set up an authenticator app, in another tab: see “Sign-in and security”."


def signed_in(request: HttpRequest) -> User:
    assert isinstance(request.user, User), "SignInRequired lets no one else this far"
    return request.user


def prove_identity(
    request: HttpRequest, password: str, unproven: str = UNSIGNED, *, retry_key: str = ""
) -> Proof:
    """By the password or, for an account that has none, a signing code in its place."""
    user = signed_in(request)
    if user.uses_provider:
        with PASSWORDS.guess("token", user.pk):
            if not signing_codes.spend(user, signing_codes.FOR_THE_API, password, retry_key):
                cause = "That is no signing code of yours, or it is used or out of date."
                advice = "Get one at /accounts/signing-code/."
                raise ValidationError({"password": f"{cause} {advice} {unproven}"})
        return Proof(user.pk, by=ProvedBy.TOTP_CODE if user.signs_with_totp else ProvedBy.OIDC_CODE)
    proof = check_password(request, password, unproven)
    if user.must_change_password:
        cause = "Someone else chose this password, so change it first."
        raise ValidationError({"password": f"{cause} {unproven}"})
    return proof


def check_password(request: HttpRequest, password: str, unproven: str) -> Proof:
    """Wrong guesses are counted separately for sign-in, pages and API tokens.

    So neither a stranger nor a script can lock a signer out.
    """
    user = signed_in(request)
    with PASSWORDS.guess("token" if getattr(request, "auth", None) else "page", user.pk):
        if not user.check_password(password):
            raise ValidationError({"password": f"That is not your password. {unproven}"})
    return Proof(user.pk)


def confirms_at_provider(request: HttpRequest) -> bool:
    """Whether this page's proof is a visit to the provider, and not something typed."""
    user = signed_in(request)
    if not user.signs_with_totp:
        return user.uses_provider
    # Before there is an app, the provider's word is all there is. It is good for nothing else.
    return not user.has_totp and request.path == reverse("set_up_totp")


def prove_on_page(request: HttpRequest, unproven: str, retry_key: str) -> Proof | HttpResponse:
    """The proof in a posted form; or the way to the provider, after which it is posted again."""
    user, given = signed_in(request), request.POST.get("password", "")
    if not user.uses_provider:
        return prove_identity(request, given, unproven)
    purpose = signing_codes.for_form(request, request.get_full_path(), dict(request.POST.lists()))
    if not confirms_at_provider(request):
        return _prove_by_totp(user, given, unproven, retry_key and purpose + retry_key)
    if not given:
        return oidc.leave_to_confirm(request)
    if not signing_codes.spend(user, purpose, given, retry_key):
        raise ValidationError(
            f"The confirmation from {settings.OIDC_NAME} is used or out of date. Send this again."
        )
    return Proof(user.pk, by=ProvedBy.OIDC)


def _prove_by_totp(user: User, code: str, unproven: str, retry_key: str) -> Proof:
    if not user.has_totp:
        raise ValidationError({"password": f"{NEEDS_APP} {unproven}"})
    try:
        second_factor.check_code(user, code, retry_key=retry_key)
    except ValidationError as error:
        raise ValidationError({"password": " ".join([*error.messages, unproven])}) from error
    return Proof(user.pk, by=ProvedBy.TOTP)
