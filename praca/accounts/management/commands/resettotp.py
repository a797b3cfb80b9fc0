from argparse import ArgumentParser
from typing import Any

from praca.accounts import second_factor
from praca.accounts.commandline import ServiceCommand, active_user


class Command(ServiceCommand):
    help = "Remove an account's second factor, and end its sessions."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")

    def handle(self, *args: Any, **options: Any) -> None:
        second_factor.reset(None, user := active_user(options["name"]))
        self.stdout.write(f"Removed the second factor of {user}.")
