"""Making an invitation, passing it on and accepting it."""

from typing import Any

from django.contrib import messages
from django.contrib.auth.decorators import login_not_required
from django.core.exceptions import ValidationError
from django.http import HttpRequest, HttpResponse
from django.shortcuts import get_object_or_404, redirect, render
from django.urls import reverse
from django.views.decorators.cache import never_cache
from django.views.decorators.debug import sensitive_post_parameters

from praca.accounts import invitations, services
from praca.accounts.models import Invitation, User
from praca.accounts.requests import UserRequest
from praca.accounts.views.passwords import NewPasswordForm
from praca.common.errors import Refused
from praca.web.forms import PageForm
from praca.web.pages import Done, form_page


@never_cache
def own_invitations(request: UserRequest) -> HttpResponse:
    services.require_site_admin(request.user)
    made = Invitation.objects.open().filter(invited_by=request.user).order_by("-id")
    rows = [(each, invitations.link_to_pass_on(request, each)) for each in made]
    return render(request, "accounts/invitations.html", {"invitations": rows})


def invite(request: UserRequest, pk: int) -> HttpResponse:
    services.require_site_admin(request.user)
    account = get_object_or_404(User, pk=pk)

    def save() -> Done:
        invitations.invite(request.user, account)
        return Done(reverse("invitations"), f"Invited {account}.")

    return form_page(
        request,
        PageForm,
        save,
        require=lambda: invitations.require_invitable(account),
        title=f"Invite {account}",
        intro="This makes a link with which they choose their password. Any earlier link to "
        "this account stops working.",
        button="Invite",
        back=reverse("edit_account", args=[pk]),
    )


@login_not_required
@never_cache
@sensitive_post_parameters()
def accept(request: HttpRequest) -> HttpResponse:
    key = request.GET.get("key", "")
    form = NewPasswordForm(request.POST if request.method == "POST" else None)
    context: dict[str, Any] = {"form": form}
    try:
        context["account"] = invitations.invitation_for(key).user
        if form.is_valid():
            user = invitations.accept(key, form.cleaned_data["password"])
            messages.success(request, f"Your password is set. Sign in as {user.username}.")
            return redirect("account_login")
    except ValidationError as error:
        form.add_error(None, error)
    except Refused as refusal:
        return render(request, "account/invitation.html", {"refusal": refusal}, status=410)
    return render(request, "account/invitation.html", context, status=400 if form.errors else 200)
