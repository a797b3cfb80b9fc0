"""The field in which a signer proves who they are."""

from django import forms
from django.conf import settings
from django.http import HttpRequest, HttpResponse

from praca.accounts.identity import (
    NEEDS_APP,
    UNSIGNED,
    confirms_at_provider,
    prove_on_page,
    signed_in,
)
from praca.journal.signing import Proof
from praca.web.forms import PageForm, ProofField


class SigningPassword(ProofField):
    def __init__(
        self, help_text: str = "Entering it is your signature.", unproven: str = UNSIGNED
    ) -> None:
        self.unproven = unproven
        super().__init__(
            label="Your password",
            strip=False,
            help_text=help_text,
            widget=forms.PasswordInput({"autocomplete": "current-password"}),
        )

    def fit(self, request: HttpRequest, form: PageForm) -> None:
        user = signed_in(request)
        if confirms_at_provider(request):
            del form.fields["password"]
            form.provider = settings.OIDC_NAME
        elif user.signs_with_totp:
            self.ask_for_totp(user.has_totp)

    def prove(self, request: HttpRequest, retry_key: str) -> Proof | HttpResponse:
        return prove_on_page(request, self.unproven, retry_key)

    def ask_for_totp(self, has_app: bool) -> None:
        self.label, self.required = "Your authenticator code", has_app
        once = "Each code works once: if you have just used it, wait for the next."
        self.help_text = f"{self.help_text} {once}".strip() if has_app else NEEDS_APP
        # Readable as it is typed, but never sent back.
        shown = {"type": "text", "autocomplete": "one-time-code", "inputmode": "numeric"}
        self.widget = forms.PasswordInput(shown)


class SignatureForm(PageForm):
    password = SigningPassword()
