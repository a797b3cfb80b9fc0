from argparse import ArgumentParser
from typing import Any

from praca.accounts.commandline import SubjectCommand, active_user
from praca.accounts.services import link_identity


class Command(SubjectCommand):
    help = "Have an account sign in at the OpenID Connect provider, in place of its password."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        parser.add_argument(
            "subject", type=str.strip, help="the provider's id for the person: its sub claim"
        )

    def handle(self, *args: Any, **options: Any) -> None:
        link_identity(None, user := active_user(options["name"]), options["subject"])
        self.stdout.write(f"Linked {user} to {user.oidc_subject} at {user.oidc_issuer}.")
