from argparse import ArgumentParser
from typing import Any

from praca.accounts.commandline import ServiceCommand, active_user
from praca.accounts.services import issue_token, revoke_tokens


class Command(ServiceCommand):
    help = "Print a new API token for an account."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--revoke", action="store_true", help="end all its tokens instead")

    def handle(self, *args: Any, **options: Any) -> None:
        user = active_user(options["name"])
        if options["revoke"]:
            self.stdout.write(f"Tokens revoked: {revoke_tokens(user)}.")
        else:
            self.stdout.write(issue_token(user))
