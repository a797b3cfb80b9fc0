from typing import Any

from django.core.checks.registry import registry
from django.core.management.commands import check

from praca.operations import checks


def _installation(**kwargs: Any) -> Any:
    return checks.everything()


class Command(check.Command):
    help = "Check the settings, the folders, the database and Redis, as `praca serve` does."

    def handle(self, *args: Any, **options: Any) -> None:
        # Only for this command: every other runs the registered checks too, and must not wait.
        registry.register(_installation, "installation")
        try:
            super().handle(*args, **options)
        finally:
            registry.registered_checks.discard(_installation)
