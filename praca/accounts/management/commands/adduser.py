from argparse import ArgumentParser
from typing import Any

from praca.accounts.commandline import SubjectCommand, add_password_option, read_password
from praca.accounts.services import create_user


class Command(SubjectCommand):
    help = "Create an account."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")
        parser.add_argument("--admin", action="store_true", help="make it a site administrator")
        parser.add_argument("--full-name", default="")
        parser.add_argument("--email", default="")
        parser.add_argument(
            "--oidc-subject",
            default="",
            type=str.strip,
            help="sign in at the provider, with no password",
        )
        add_password_option(parser)

    def handle(self, *args: Any, **options: Any) -> None:
        asks = options["password_stdin"] or not options["oidc_subject"]
        user = create_user(
            None,
            options["name"],
            read_password(options["password_stdin"]) if asks else "",
            oidc_subject=options["oidc_subject"],
            is_admin=options["admin"],
            full_name=options["full_name"],
            email=options["email"],
        )
        self.stdout.write(f"Created {user}.")
