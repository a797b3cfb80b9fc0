from argparse import ArgumentParser
from pathlib import Path
from typing import Any

from django.core.management import BaseCommand

from praca.backups.reporting import contents, failing_as, lacking
from praca.backups.restore import check, restore
from praca.webhooks.models import Webhook


class Command(BaseCommand):
    help = "Load an archive from `praca backup` into this site, on either database."
    requires_system_checks: Any = []

    def add_arguments(self, parser: ArgumentParser) -> None:
        parser.add_argument("file", metavar="FILE", type=Path)
        for flag, meaning in {
            "--overwrite": "replace all the data that the site holds",
            "--pause-webhooks": "for a trial copy, which must not call the real site's receivers",
            "--revoke-tokens": "end every API token, since some may have been revoked meanwhile",
            "--check": "only check that the archive is whole; change nothing",
        }.items():
            parser.add_argument(flag, action="store_true", help=meaning)

    def handle(self, *args: Any, **options: Any) -> None:
        path = options["file"]
        if options["check"]:
            with failing_as(f"Cannot use {path}."):
                manifest = check(path)
            self.stdout.write(f"{path} is whole. It holds {contents(manifest)}.")
        else:
            cautions: list[str] = []
            flags = {
                name: options[name] for name in ("overwrite", "pause_webhooks", "revoke_tokens")
            }
            with failing_as(f"Cannot restore {path}."):
                manifest = restore(path, caution=cautions.append, **flags)
            self.stdout.write(f"Restored {contents(manifest)}. `praca verify` checks it.")
            for line in cautions:
                self.stdout.write(line)
            if live := Webhook.objects.filter(paused=False).count():
                self.stdout.write(
                    f"Webhooks that will send once the site is served: {live:,}. "
                    "If this is only a copy, restore it again with --overwrite --pause-webhooks."
                )
        for line in lacking(manifest):
            self.stderr.write(line)
