from argparse import ArgumentParser
from typing import Any

from django.core.management import BaseCommand

from growth.calculators import cli


class Command(BaseCommand):
    """Lists `calc` in `praca help`. The command line itself goes straight to `cli.main`."""

    help = "Run a calculator on JSON from standard input."
    requires_system_checks: Any = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("name")

    def handle(self, *args: Any, **options: Any) -> None:
        if status := cli.main([options["name"]]):
            raise SystemExit(status)
