"""Writing the database, as of one moment, and the files that it names into one archive."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from django.db import connection
from django.db.migrations.recorder import MigrationRecorder
from django.db.models import Model
from django.utils import timezone

from praca import __version__
from praca.attachments import inventory, storage
from praca.attachments.stores import Unreachable, store
from praca.backups import archive, rows, schema, sequences
from praca.backups.manifest import (
    MANIFEST,
    BackupTable,
    Manifest,
    Unusable,
    file_member,
    table_member,
)
from praca.common.database import consistent_reads
from praca.home import demo_hint

_BLOCK = 2**18


def back_up(path: Path, *, overwrite: bool = False) -> Manifest:
    with archive.writing(path, overwrite=overwrite) as writer:
        with consistent_reads():
            migrations = sorted(MigrationRecorder(connection).applied_migrations())
            made_at = timezone.now()
            if not any(app == "journal" for app, _ in migrations):
                raise Unusable(
                    f"The database is empty. Check PRACA_HOME and DATABASE_URL.{demo_hint()}"
                )
            registry = schema.models_as_of(migrations)
            files = list(inventory.names(registry))
            # An upload can be deleted at any time. An attachment never is, so it can wait.
            left_out = _add_files(writer, [name for name in files if inventory.is_upload(name)])
            tables = {
                name: _add_table(writer, model)
                for name, model in rows.copied_models(registry).items()
            }
            heads = schema.heads(registry)
        left_out |= _add_files(writer, [name for name in files if not inventory.is_upload(name)])
        manifest = Manifest(
            release=__version__,
            made_at=made_at.isoformat(timespec="seconds"),
            database=connection.vendor,
            migrations=migrations,
            heads=heads,
            tables=tables,
            checksums=writer.checksums,
            left_out=left_out,
        )
        writer.add(MANIFEST, [manifest.as_json()])
    return manifest


def _add_table(writer: archive.Writer, model: type[Model]) -> BackupTable:
    count = 0

    def counted() -> Iterator[bytes]:
        nonlocal count
        for line in rows.lines_of(model):
            count += 1
            yield line

    writer.add(table_member(model._meta.db_table), counted())
    return BackupTable(list(rows.fields_of(model)), count, sequences.last_id(model))


def _add_files(writer: archive.Writer, names: list[str]) -> dict[str, str]:
    """Gives those that are damaged. One lost file is no reason to have no backup of the rest."""
    left_out = {}
    for name in names:
        try:
            file = inventory.fetch(store(), name)
        except Unreachable:
            raise
        except OSError as error:
            if not (inventory.is_upload(name) and isinstance(error, FileNotFoundError)):
                left_out[name] = storage.fault_in(error)
            continue
        with file:
            # Most are photos and documents, which are packed already.
            writer.add(file_member(name), iter(partial(file.read, _BLOCK), b""), pack=False)
    return left_out
