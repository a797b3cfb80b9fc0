from argparse import ArgumentParser
from typing import Any

from django.conf import settings
from django.core.exceptions import ValidationError
from django.core.mail import send_mail
from django.core.management import BaseCommand, CommandError
from django.core.validators import validate_email

from praca.common.mail import in_words


class Command(BaseCommand):
    """Replaces Django's own, which is silent with mail off and ends a failure in a traceback."""

    help = "Send one mail now, to check the PRACA_MAIL_ settings."

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("address")

    def handle(self, *args: Any, **options: Any) -> None:
        address, server = options["address"], f"{settings.EMAIL_HOST}:{settings.EMAIL_PORT}"
        if not settings.MAIL_ON:
            why = "The demo sends none." if settings.PRACA_DEMO else "Set PRACA_MAIL_HOST."
            raise CommandError(f"Mail is off. {why}")
        try:
            validate_email(address)
        except ValidationError as error:
            raise CommandError(f"“{address}” is not an e-mail address.") from error
        body = f"Mail works. Check that this link opens PRACA: {settings.SITE_URL}/\n"
        try:
            send_mail("[PRACA] Test mail", body, None, [address])
        except (OSError, ValueError) as error:
            raise CommandError(f"Cannot send through {server}: {in_words(error)}") from error
        self.stdout.write(f"{server} took the mail for {address}.")
