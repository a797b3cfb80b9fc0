from typing import Any

from django.conf import settings
from django.core.checks import Warning
from django.core.checks.registry import registry
from django.core.management.commands import check

from praca.operations import checks


def _installation(**kwargs: Any) -> Any:
    return checks.everything()


def _https(**kwargs: Any) -> list[Warning]:
    """Django's own warnings name settings that only this variable sets."""
    advice = "PRACA_HTTPS: set it to true behind an HTTPS proxy. That clears the security warnings."
    return [] if settings.SESSION_COOKIE_SECURE else [Warning(advice, id="praca.W007")]


class Command(check.Command):
    help = "Check the settings, the folders, the database and Redis, as `praca serve` does."

    def handle(self, *args: Any, **options: Any) -> None:
        # Only for this command: every other runs the registered checks too, and must not wait.
        registry.register(_installation, "installation")
        registry.register(_https, "installation", deploy=True)
        try:
            super().handle(*args, **options)
        finally:
            registry.registered_checks.discard(_installation)
            registry.deployment_checks.discard(_https)
