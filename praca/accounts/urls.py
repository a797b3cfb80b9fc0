from allauth.account import views as allauth
from django.urls import path

from praca.accounts import oidc_pages, password_pages, security_pages, token_pages, views
from praca.accounts.oidc import PROVIDER

urlpatterns = [
    path("login/", password_pages.SignIn.as_view(), name="account_login"),
    path("logout/", allauth.logout, name="account_logout"),
    path("inactive/", allauth.account_inactive, name="account_inactive"),
    path("password/", password_pages.change, name="account_change_password"),
    path("login/code/", security_pages.ask_for_code, name="mfa_authenticate"),
    path("reset/", password_pages.ask_for_reset, name="ask_for_reset"),
    path("reset/password/", password_pages.reset, name="reset_password"),
    path("oidc/", oidc_pages.sign_in, name="oidc_sign_in"),
    path(
        "oidc/callback/",
        oidc_pages.callback,
        {"provider_id": PROVIDER},
        name="openid_connect_callback",
    ),
    path("oidc/link/", oidc_pages.link, name="oidc_link"),
    path("signing-code/", oidc_pages.signing_code, name="signing_code"),
    path("security/", security_pages.overview, name="security"),
    path("security/email/", security_pages.confirm_email, name="confirm_email"),
    path("totp/", security_pages.set_up, name="set_up_totp"),
    path("totp/recovery-codes/", security_pages.new_recovery_codes, name="new_recovery_codes"),
    path("totp/remove/", security_pages.remove, name="remove_totp"),
    path("tokens/", token_pages.token_list, name="tokens"),
    path("tokens/all/", token_pages.token_list, {"everyone": True}, name="all_tokens"),
    path("tokens/new/", token_pages.new_token, name="new_token"),
    path("tokens/<int:pk>/revoke/", token_pages.revoke_token, name="revoke_token"),
    path("", views.accounts, name="accounts"),
    path("new/", views.new_account, name="new_account"),
    path("<int:pk>/", views.edit_account, name="edit_account"),
    path("<int:pk>/reset-totp/", views.reset_totp, name="reset_totp"),
]
