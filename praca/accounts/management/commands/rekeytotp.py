from typing import Any

from django.core.management import CommandError

from praca.accounts import second_factor
from praca.accounts.commandline import ServiceCommand


class Command(ServiceCommand):
    help = "Encrypt every second factor under the first key in PRACA_TOTP_KEY."

    def handle(self, *args: Any, **options: Any) -> None:
        self.stdout.write(f"Second factors under the present key: {second_factor.change_key():,}.")
        if trouble := second_factor.key_trouble():
            raise CommandError(trouble)
