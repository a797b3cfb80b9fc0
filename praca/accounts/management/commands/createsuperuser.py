from typing import Any

from django.core.management import BaseCommand, CommandError


class Command(BaseCommand):
    help = "Django's own command would go round the journal. Use adduser."

    def handle(self, *args: Any, **options: Any) -> None:
        raise CommandError("Use: praca adduser NAME --admin")
