from argparse import ArgumentParser
from typing import Any

from praca.accounts import commandline
from praca.accounts.services import set_password


class Command(commandline.ServiceCommand):
    help = "Set a new password for an account."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        commandline.add_password_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        user = commandline.active_user(options["name"])
        linked = user.uses_provider
        set_password(None, user, commandline.read_password(options["password_stdin"]))
        self.stdout.write(f"Changed the password of {user}.")
        if linked:
            self.stdout.write("The account no longer signs in at the provider.")
