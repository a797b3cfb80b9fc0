from typing import Any

from django import forms
from django.conf import settings
from django.http import HttpResponse
from django.shortcuts import get_object_or_404, render
from django.urls import reverse

from praca.accounts import invitations, second_factor, services
from praca.accounts.models import Invitation, User
from praca.accounts.requests import UserRequest
from praca.journal.models import Entry
from praca.web.forms import PageForm, RecordForm
from praca.web.pages import Done, form_page


class NewAccountForm(RecordForm):
    password = forms.CharField(
        label="First password",
        required=False,
        strip=False,
        widget=forms.PasswordInput({"autocomplete": "new-password"}),
        help_text="Leave it blank to invite them by a link, with which they choose their own. "
        "If you set one, ask them to change it: it is also their signature.",
    )

    class Meta:
        model = User
        fields = ("username", "full_name", "email", "is_admin", "oidc_subject")

    def prepare(self) -> None:
        if not settings.OIDC_ISSUER:
            del self.fields["oidc_subject"]


class AccountForm(RecordForm):
    class Meta:
        model = User
        fields = services.ACCOUNT_FIELDS


def accounts(request: UserRequest) -> HttpResponse:
    services.require_site_admin(request.user)
    invited = set(Invitation.objects.open().values_list("user", flat=True))
    context = {"accounts": User.objects.all(), "invited": invited}
    return render(request, "accounts/list.html", context)


def new_account(request: UserRequest) -> HttpResponse:
    services.require_site_admin(request.user)
    back = reverse("accounts")

    def save(password: str, oidc_subject: str = "", **values: Any) -> Done:
        if password or oidc_subject:
            user = services.create_user(
                request.user, password=password, oidc_subject=oidc_subject, **values
            )
        else:
            user = invitations.create_and_invite(request.user, **values).user
        onward = reverse("invitations") if user.awaits_password else back
        return Done(onward, f"Created {user}. Give them a role on a project’s Members page.")

    return form_page(request, NewAccountForm, save, title="New account", button="Create", back=back)


def edit_account(request: UserRequest, pk: int) -> HttpResponse:
    services.require_site_admin(request.user)
    account, back = get_object_or_404(User, pk=pk), reverse("accounts")

    def save(**values: Any) -> Done:
        saved = services.edit_user(request.user, account, **values)
        message = f"Saved {saved}."
        if saved.must_confirm_email:
            who = "You" if saved == request.user else "They"
            message += (
                f" {who} must confirm {saved.email} under “Sign-in and security”. "
                "Until then, no password reset is mailed there."
            )
        return Done(back, message)

    return form_page(
        request,
        AccountForm,
        save,
        record=account,
        form_options={"instance": account},
        title=f"Account {account.username}",
        back=back,
        entries=Entry.objects.about(account),
        template="accounts/edit.html",
        account=account,
        invitation=Invitation.objects.open().filter(user=account).first(),
        unreadable=not second_factor.is_readable(account),
    )


def reset_totp(request: UserRequest, pk: int) -> HttpResponse:
    services.require_site_admin(request.user)
    account, back = get_object_or_404(User, pk=pk), reverse("edit_account", args=[pk])

    def save() -> Done:
        second_factor.reset(request.user, account)
        return Done(back, f"Removed the second factor of {account}.")

    return form_page(
        request,
        PageForm,
        save,
        require=lambda: second_factor.require_resettable(request.user, account),
        title=f"Reset the second factor of {account}",
        intro="Make sure that it is they who ask. They are signed out, and can then sign in "
        "without a code and set up a new app.",
        button="Reset",
        back=back,
    )
