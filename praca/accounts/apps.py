from django.apps import AppConfig
from django.contrib.auth.signals import user_logged_in


class AccountsConfig(AppConfig):
    name = "praca.accounts"

    def ready(self) -> None:
        from praca.accounts.sessions import begin

        user_logged_in.connect(begin)
