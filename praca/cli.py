"""The `praca` command: Django's management commands, with a few that start differently."""

import os
import sys
from importlib import import_module

from praca import __version__
from praca.home import data_folder, enter_demo_home

OVERVIEW = """\
PRACA: problem reporting and corrective action, with live reliability tracking.

  praca serve --demo            Try it on a sample programme
  praca serve [--port N]        Serve the site
  praca adduser NAME [--admin]  Create an account
  praca changepassword NAME     Set a new password
  praca linkaccount NAME SUB    Have an account use single sign-on
  praca resettotp NAME          Remove a lost second factor
  praca rekeytotp               Encrypt the second factors under a new key
  praca token NAME              Print a new API token
  praca export FILE ...         Write a whole project to a ZIP file
  praca import KIND FILE ...    Import reports, runs, the tree and more from a file
  praca calc NAME               Run a calculator on JSON from standard input
  praca verify                  Check records, journal, signatures and files for tampering
  praca recompute NUMBER        Confirm an issued status report from its stored inputs
  praca backup FILE             Write the database and the stored files to one archive
  praca restore FILE            Load such an archive, on SQLite or PostgreSQL
  praca copyfiles               Copy the stored files to the S3 bucket
  praca check                   Check the settings, folders, database and Redis
  praca reindex                 Rebuild the search index
  praca sendtestemail ADDRESS   Try the mail settings
  praca migrate                 Upgrade the database after installing a new release

`praca COMMAND --help` gives a command's options; `praca help --commands` lists Django's too.
Data folder: {home} (set PRACA_HOME to change it)"""


def main() -> None:
    try:
        _run(sys.argv[1:])
    except KeyboardInterrupt:
        sys.exit(130)


def _run(arguments: list[str]) -> None:
    # The first three need no settings, data folder or database.
    match arguments:
        case [] | ["help" | "--help" | "-h"]:
            print(OVERVIEW.format(home=data_folder()))
        case ["version" | "--version"]:
            print(__version__)
        case ["calc", *options]:
            sys.exit(import_module("growth.calculators.cli").main(options))
        case ["serve", *options] if "--demo" in options:
            try:
                enter_demo_home()
            except OSError as error:
                sys.exit(f"PRACA_HOME: cannot use {data_folder()}: {error.strerror}.")
            _manage(arguments)
        case _:
            _manage(arguments)


def _manage(arguments: list[str]) -> None:
    os.environ["DJANGO_SETTINGS_MODULE"] = "praca.settings"

    from django.core.management import execute_from_command_line
    from django.db import OperationalError

    try:
        execute_from_command_line(["praca", *arguments])
    except OperationalError as error:
        if "--traceback" in arguments:
            raise
        sys.exit(f"Cannot use the database: {error}")
