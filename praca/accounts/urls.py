from allauth.account import views as allauth
from django.urls import path

from praca.accounts.oidc import PROVIDER
from praca.accounts.views import invitations, passwords, security, sign_on, tokens
from praca.accounts.views.users import accounts, edit_account, new_account, reset_totp

urlpatterns = [
    path("login/", passwords.SignIn.as_view(), name="account_login"),
    path("logout/", allauth.logout, name="account_logout"),
    path("inactive/", allauth.account_inactive, name="account_inactive"),
    path("password/", passwords.change, name="account_change_password"),
    path("login/code/", security.ask_for_code, name="mfa_authenticate"),
    path("reset/", passwords.ask_for_reset, name="ask_for_reset"),
    path("reset/password/", passwords.reset, name="reset_password"),
    path("invitation/", invitations.accept, name="accept_invitation"),
    path("oidc/", sign_on.sign_in, name="oidc_sign_in"),
    path(
        "oidc/callback/",
        sign_on.callback,
        {"provider_id": PROVIDER},
        name="openid_connect_callback",
    ),
    path("oidc/link/", sign_on.link, name="oidc_link"),
    path("signing-code/", sign_on.signing_code, name="signing_code"),
    path("security/", security.overview, name="security"),
    path("security/email/", security.confirm_email, name="confirm_email"),
    path("totp/", security.set_up, name="set_up_totp"),
    path("totp/recovery-codes/", security.new_recovery_codes, name="new_recovery_codes"),
    path("totp/remove/", security.remove, name="remove_totp"),
    path("tokens/", tokens.token_list, name="tokens"),
    path("tokens/all/", tokens.token_list, {"everyone": True}, name="all_tokens"),
    path("tokens/new/", tokens.new_token, name="new_token"),
    path("tokens/<int:pk>/revoke/", tokens.revoke_token, name="revoke_token"),
    path("", accounts, name="accounts"),
    path("new/", new_account, name="new_account"),
    path("invitations/", invitations.own_invitations, name="invitations"),
    path("<int:pk>/", edit_account, name="edit_account"),
    path("<int:pk>/invite/", invitations.invite, name="invite"),
    path("<int:pk>/reset-totp/", reset_totp, name="reset_totp"),
]
