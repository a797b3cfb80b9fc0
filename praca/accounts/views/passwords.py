"""Signing in with a password, changing it and resetting it."""

from typing import Any

from allauth.account import forms as allauth_forms
from allauth.account import views as allauth
from allauth.core import context as current
from django import forms
from django.conf import settings
from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import redirect, render
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from praca.accounts import resets
from praca.accounts.identity import check_password
from praca.accounts.requests import UserRequest
from praca.common.errors import LockedOut, Refused
from praca.web.forms import PageForm


class SignIn(allauth.LoginView):
    def get_context_data(self, **kwargs: Any) -> dict[str, Any]:
        provider = settings.OIDC_ISSUER and settings.OIDC_NAME
        return {**super().get_context_data(**kwargs), "provider": provider}


class PasswordChangeForm(allauth_forms.ChangePasswordForm):
    def clean_oldpassword(self) -> str:
        old: str = self.cleaned_data["oldpassword"]
        try:
            check_password(current.request, old, "It is unchanged.")
        except ValidationError as error:
            raise ValidationError(error.messages) from error
        return old

    def clean_password1(self) -> str:
        new: str = self.cleaned_data["password1"]
        if self.user.must_change_password and new == self.cleaned_data.get("oldpassword"):
            raise ValidationError("Choose one that differs from the one you were given.")
        return new


def change(request: UserRequest) -> HttpResponse:
    if request.user.uses_provider:
        return redirect("security")
    try:
        response: HttpResponse = allauth.password_change(request)
    except Refused:  # It was changed elsewhere in the same moment, which ended this session.
        return redirect("account_login")
    return response


class WhoForm(PageForm):
    name = forms.CharField(label="User name or mail address", max_length=254)


def _new_password(label: str, help_text: str = "") -> forms.CharField:
    widget = forms.PasswordInput({"autocomplete": "new-password"})
    return forms.CharField(label=label, help_text=help_text, strip=False, widget=widget)


class NewPasswordForm(PageForm):
    password = _new_password("New password", "At least 8 characters. It is also your signature.")
    # So named that a page which hands a form back knows it for a secret.
    password_again = _new_password("The same again")

    def clean_password_again(self) -> None:
        if self.cleaned_data["password_again"] != self.cleaned_data.get("password"):
            raise ValidationError("The two passwords differ.")


@login_not_required
def ask_for_reset(request: HttpRequest) -> HttpResponse:
    form = WhoForm(request.POST if request.method == "POST" else None)
    status, asked = 400 if form.errors else 200, False
    if settings.MAIL_ON and form.is_valid():
        try:
            resets.ask(form.cleaned_data["name"])
            asked = True
        except LockedOut as error:
            form.add_error(None, error)
            status = 429
    context = {"form": form, "mail_on": settings.MAIL_ON, "asked": asked}
    return render(request, "account/ask_for_reset.html", context, status=status)


@login_not_required
@never_cache
@sensitive_post_parameters()
def reset(request: HttpRequest) -> HttpResponse:
    key = request.GET.get("key", "")
    form = NewPasswordForm(request.POST if request.method == "POST" else None)
    context: dict[str, Any] = {"form": form}
    try:
        context["account"] = resets.account_for(key)
        if form.is_valid():
            resets.reset(key, form.cleaned_data["password"])
            messages.success(request, "Your password is changed, and your browsers signed out.")
            return redirect("account_login")
    except ValidationError as error:
        form.add_error(None, error)
    except Refused as refusal:
        return render(request, "account/reset.html", {"refusal": refusal}, status=410)
    return render(request, "account/reset.html", context, status=400 if form.errors else 200)
