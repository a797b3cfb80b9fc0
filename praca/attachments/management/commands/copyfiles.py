from collections import Counter
from pathlib import Path
from typing import Any

from django.apps import apps
from django.conf import settings
from django.core.management import BaseCommand, CommandError

from praca.attachments import inventory, storage
from praca.attachments.stores import Folder, Store, Unreachable, store
from praca.common.database import prepare_database


class Command(BaseCommand):
    help = "Copy the data folder's stored files to the bucket. It deletes nothing, and can resume."

    def handle(self, *args: Any, **options: Any) -> None:
        folder, bucket = Folder(Path(settings.ATTACHMENTS)), store()
        if not bucket.remote:
            raise CommandError("There is no bucket to copy to. Set PRACA_S3_BUCKET.")
        prepare_database()
        outcomes: Counter[str] = Counter()
        try:
            for name in list(inventory.names(apps)):
                outcomes[self._copy(name, folder, bucket)] += 1
        except OSError as error:
            cause = error.strerror or f"the bucket's copy is {storage.fault_in(error)}"
            raise CommandError(f"Stopped: {cause}. Run it again to go on.") from error
        self.stdout.write(
            f"Files copied: {outcomes['copied']:,}; there already: {outcomes['there']:,}."
        )
        if outcomes["lost"]:
            raise CommandError(f"Files that could not be copied: {outcomes['lost']:,}.")

    def _copy(self, name: str, folder: Store, bucket: Store) -> str:
        try:
            inventory.fetch(bucket, name).close()
            return "there"
        except Unreachable:
            raise
        except OSError:
            pass
        try:
            file = inventory.fetch(folder, name)
        except OSError as error:
            if inventory.is_upload(name) and isinstance(error, FileNotFoundError):
                return "gone"
            self.stderr.write(f"{folder.where(name)} is {storage.fault_in(error)}.")
            return "lost"
        with file:
            inventory.add(bucket, name, file)
        # Read back, since the folder may be deleted on the strength of this.
        inventory.fetch(bucket, name).close()
        return "copied"
