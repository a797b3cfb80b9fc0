"""The `praca` command: Django's management commands, with two that start differently."""

import os
import sys
from importlib import import_module

from praca.home import enter_demo_home


def main() -> None:
    command, options = sys.argv[1:2], sys.argv[2:]
    if command == ["calc"]:
        # Calculators need no settings, data folder or database.
        sys.exit(import_module("growth.calculators.cli").main(options))
    if command == ["serve"] and "--demo" in options:
        enter_demo_home()
    os.environ["DJANGO_SETTINGS_MODULE"] = "praca.settings"

    from django.core.management import execute_from_command_line

    execute_from_command_line(["praca", *sys.argv[1:]])
