"""What the commands that act for a person share."""

import getpass
import re
import sys
from argparse import ArgumentParser
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.core.management import BaseCommand, CommandError

from praca.accounts.models import User
from praca.common.database import prepare_database
from praca.common.errors import Refused
from praca.home import demo_hint

# The start of an argument that has a dash there, but is not spelt as any option is.
_DASHED_VALUE = re.compile(r"\A(?=-)(?!(--([a-z]+(-[a-z]+)*(=.*)?)?|-h|-v[0-3]?)\Z)")


class ServiceCommand(BaseCommand):
    """Readies the database, and turns a service's refusal into a message."""

    requires_system_checks: Any = []

    def execute(self, *args: Any, **options: Any) -> Any:
        prepare_database()
        try:
            return super().execute(*args, **options)
        except ValidationError as error:
            raise CommandError(_by_field(error)) from error
        except (PermissionDenied, Refused) as error:
            raise CommandError(str(error)) from error


class SubjectCommand(ServiceCommand):
    """Takes a subject that starts with a dash, as some of Entra's do, for a value."""

    def create_parser(self, prog_name: str, subcommand: str, **kwargs: Any) -> Any:
        parser: Any = super().create_parser(prog_name, subcommand, **kwargs)
        parse = parser.parse_args
        # A space in front hides the dash from argparse, and the argument's `type` strips it.
        parser.parse_args = lambda args: parse([_DASHED_VALUE.sub(" ", each) for each in args])
        return parser


def _by_field(error: ValidationError) -> str:
    if not hasattr(error, "error_dict"):
        return " ".join(error.messages)
    return "\n".join(f"{name}: {' '.join(texts)}" for name, texts in error.message_dict.items())


def active_user(name: str) -> User:
    user = User.objects.filter(username__iexact=name, is_active=True).first()
    if user is None:
        raise CommandError(f"There is no active account named “{name}”.{demo_hint()}")
    return user


def add_password_option(parser: ArgumentParser) -> None:
    parser.add_argument(
        "--password-stdin", action="store_true", help="read the password from standard input"
    )


def read_password(from_stdin: bool) -> str:
    if from_stdin:
        return sys.stdin.readline().rstrip("\r\n")
    if not sys.stdin.isatty():
        raise CommandError("There is no terminal to ask on: pass --password-stdin.")
    password = getpass.getpass()
    if password != getpass.getpass("Again: "):
        raise CommandError("The two passwords differ.")
    return password
