from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.conf import settings
from django.core.management import BaseCommand, CommandError

from praca.accounts.totp_secrets import KEY_FILE
from praca.backups.backup import back_up
from praca.backups.reporting import contents, failing_as, lacking

_ENCRYPTING = ("accounts", "0005_encrypt_totp_secrets")


class Command(BaseCommand):
    help = "Write the database and the stored files to one archive. The site can stay in use."
    requires_system_checks: Any = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path, help="such as praca-backup.zip")
        parser.add_argument("--overwrite", action="store_true", help="replace an earlier archive")

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        with failing_as(f"Cannot back up to {path}."):
            manifest = back_up(path, overwrite=options["overwrite"])
        self.stdout.write(f"{path} holds {contents(manifest)}.")
        if manifest.rows_in("mfa_authenticator") and _ENCRYPTING in manifest.migrations:
            key = "PRACA_TOTP_KEY" if settings.TOTP_KEYS else settings.PRACA_HOME / KEY_FILE
            self.stdout.write(f"Its second factors need the key in {key}. Keep a copy, apart.")
        if lines := lacking(manifest):
            advice = "All else is in it. `praca verify` names the reports that these belong to."
            raise CommandError("\n".join([*lines, advice]), returncode=3)
