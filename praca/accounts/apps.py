from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in
from django.db.backends.signals import connection_created


class AccountsConfig(AppConfig):
    name = "praca.accounts"

    def ready(self) -> None:
        from praca.accounts import sessions, sign_in_database

        user_logged_in.connect(sessions.begin)
        # Under the id of Django's own receiver, which comes later and is then left out.
        user_logged_in.connect(sessions.note_sign_in, dispatch_uid="update_last_login")
        connection_created.connect(sign_in_database.set_up)
