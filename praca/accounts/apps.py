from django.contrib.auth.signals import user_logged_in
from django.db.backends.signals import connection_created

from praca.common import features
from praca.common.features import MenuItem


class AccountsConfig(features.FeatureConfig):
    name = "praca.accounts"
    journalled = {"accounts.user": ""}
    unjournalled = {
        "accounts.attempts": "Counts of wrong passwords",
        "accounts.invitation": "A way of signing in; the journal notes each one made or accepted",
        "accounts.resetrequest": "Mail that waits; the journal notes the reset itself",
        "accounts.signingcode": "Good for minutes; the signature says that one was used",
        "accounts.token": "A way of signing in; the journal notes each one made or revoked",
        # Whole apps of the libraries that signing in uses.
        "account": "Sign-in",
        "auth": "Unused",
        "contenttypes": "Unused",
        "knox": "API tokens",
        "mfa": "Secrets of second factors; the journal notes each one set up or removed",
        "sessions": "Sign-in",
        "socialaccount": "Unused: an account holds its own identity at the provider",
    }
    # Sessions would let in people who have since signed out, and a reset would be long out of date.
    # An invitation that has since been used would work again.
    not_backed_up = ("sessions.session", "accounts.resetrequest", "accounts.invitation")
    exported_as = {"accounts.user": ("username",)}
    menu_items = (MenuItem("administration", "accounts", "Accounts", 10),)
    api_urls = ("praca.accounts.api.urls",)

    def ready(self) -> None:
        from praca.accounts import sessions, sign_in_database

        user_logged_in.connect(sessions.begin)
        # Under the id of Django's own receiver, which comes later and is then left out.
        user_logged_in.connect(sessions.note_sign_in, dispatch_uid="update_last_login")
        connection_created.connect(sign_in_database.set_up)
