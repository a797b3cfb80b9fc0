from typing import Any

from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse
from django.views.decorators.cache import never_cache

from praca.accounts import services, tokens
from praca.accounts.forms import SigningPassword
from praca.accounts.models import Token
from praca.accounts.requests import UserRequest
from praca.journal.signing import Proof
from praca.web.forms import PageForm, RecordForm
from praca.web.pages import Done, form_page, paged


class TokenForm(RecordForm):
    password = SigningPassword(
        help_text="A token outlasts this sign-in, so it takes proof that this is you.",
        unproven="No token was made.",
    )

    class Meta:
        model = Token
        fields = ("name", "expires_on", "read_only")

    def prepare(self) -> None:
        self.fields["name"].required = True


def token_list(request: UserRequest, everyone: bool = False) -> HttpResponse:
    if everyone:
        services.require_site_admin(request.user)
    rows = Token.objects.all() if everyone else Token.objects.filter(user=request.user)
    page = paged(request, rows.select_related("user").active_first())
    context = {"tokens": page, "everyone": everyone, "tab": "all" if everyone else "tokens"}
    context["require_totp"] = settings.REQUIRE_TOTP
    return render(request, "accounts/tokens.html", context)


@never_cache
def new_token(request: UserRequest) -> HttpResponse:
    back = reverse("tokens")
    made: dict[str, Any] = {}

    def save(proof: Proof, **values: Any) -> Done:
        made["token"], made["secret"] = tokens.create_token(request.user, request.user, **values)
        return Done(back, f"Made the token “{made['token']}”. Its secret is shown only once.")

    response = form_page(request, TokenForm, save, title="New API token", button="Make", back=back)
    # In place of the redirect: a message would leave the secret in a cookie and in the receipt.
    return render(request, "accounts/token_made.html", made) if made else response


def revoke_token(request: UserRequest, pk: int) -> HttpResponse:
    token = get_object_or_404(Token.objects.visible_to(request.user), pk=pk)
    back = reverse("tokens" if token.user == request.user else "all_tokens")

    def save() -> Done:
        return Done(back, f"Revoked “{tokens.revoke_token(request.user, token)}”.")

    return form_page(
        request,
        PageForm,
        save,
        require=lambda: tokens.require_not_revoked(token),
        title=f"Revoke “{token}”",
        intro=f"This token of {token.user} stops working at once, and cannot be restored.",
        button="Revoke",
        back=back,
    )
