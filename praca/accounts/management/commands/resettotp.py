from argparse import ArgumentParser
from typing import Any

from django.core.management import CommandError

from praca.accounts import second_factor
from praca.accounts.commandline import ServiceCommand, active_user
from praca.accounts.models import User


class Command(ServiceCommand):
    help = "Remove an account's second factor, and end its sessions."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name", nargs="?")
        parser.add_argument(
            "--unreadable",
            action="store_true",
            help="in place of a name: every account whose second factor's key is lost",
        )

    def handle(self, *args: Any, **options: Any) -> None:
        if bool(options["name"]) == options["unreadable"]:
            raise CommandError("Give either an account's name or --unreadable.")
        if options["name"]:
            users = [active_user(options["name"])]
        else:
            users = list(User.objects.filter(pk__in=second_factor.unreadable_accounts()))
        for user in users:
            second_factor.reset(None, user)
            self.stdout.write(f"Removed the second factor of {user}.")
        if not users:
            self.stdout.write("Every second factor can be read. Nothing was changed.")
