"""Loading an archive: at the schema that it was made on, and then on to this release's."""

from collections.abc import Callable
from pathlib import Path

from django.apps.registry import Apps
from django.contrib.contenttypes.models import ContentType
from django.core.exceptions import ValidationError
from django.core.management.sql import emit_post_migrate_signal
from django.db import DatabaseError, connection

from praca.accounts import sign_in_database
from praca.attachments import inventory
from praca.attachments.stores import store
from praca.backups import access, archive, rows, schema, sequences, target
from praca.backups.manifest import Manifest, Unusable, file_member, table_member
from praca.journal import services as journal
from praca.journal.models import SITE_CHAIN
from praca.search.index import rebuild
from praca.webhooks.models import Webhook


def check(path: Path) -> Manifest:
    """All that can be known without a database."""
    with archive.reading(path) as reader:
        _checked(reader)
        return reader.manifest


def restore(
    path: Path,
    *,
    overwrite: bool = False,
    pause_webhooks: bool = False,
    revoke_tokens: bool = False,
    caution: Callable[[str], object] = lambda line: None,
) -> Manifest:
    """`caution` is given each line that the operator should read about who can get in."""
    with archive.reading(path) as reader:
        manifest, registry = reader.manifest, _checked(reader)
        if target.require_writable(overwrite=overwrite):
            target.require_unused()
        replaced = access.Replaced.read()
        # Files first, as with any upload. They take nothing's place but an identical one's.
        for name in manifest.files:
            with reader.open(file_member(name)) as content:
                inventory.add(store(), name, content)
        try:
            with target.emptied(overwrite=overwrite):
                schema.migrate(to=manifest.migrations)
                _load(reader, registry)
                _bring_up_to_date()
                if pause_webhooks:
                    _pause_webhooks()
                revoked = access.revoke_tokens(replaced, every=revoke_tokens)
        finally:
            ContentType.objects.clear_cache()
        sign_in_database.discard()
    for line in access.cautions(replaced, revoked):
        caution(line)
    return manifest


def _checked(reader: archive.Reader) -> Apps:
    """Gives the models as the archive has them."""
    registry = schema.models_as_of(reader.manifest.migrations)
    models, tables = rows.copied_models(registry), reader.manifest.tables
    wanted = {name: sorted(rows.fields_of(model)) for name, model in models.items()}
    found = {name: sorted(table.columns) for name, table in tables.items()}
    for name in sorted({*wanted, *found, "journal_chain"}):
        if name not in found or found[name] != wanted.get(name):
            raise Unusable(f"It is damaged: the table {name} does not fit its migrations.")
    reader.check()
    return registry


def _load(reader: archive.Reader, registry: Apps) -> None:
    models, quote = rows.copied_models(registry), connection.ops.quote_name
    with connection.cursor() as cursor:
        for name in models:  # Migrations put rows in some, such as the standard codes.
            cursor.execute(f"DELETE FROM {quote(name)}")
    for name, model in models.items():
        table = reader.manifest.tables[name]
        try:
            with reader.open(table_member(name)) as lines:
                rows.load(model, table.columns, lines)
        except (DatabaseError, LookupError, TypeError, ValidationError, ValueError) as error:
            raise Unusable(f"The table {name} cannot be loaded: {error}") from error
        if rows.stored(model).count() != table.rows:
            raise Unusable(f"It is damaged: the table {name} does not have {table.rows:,} rows.")
        sequences.continue_after(model, table.last_id)
    if schema.heads(registry) != reader.manifest.heads:
        raise Unusable("It is damaged: the journal's heads are not those in its manifest.")


def _bring_up_to_date() -> None:
    if connection.vendor == "postgresql":
        # Without statistics, what follows would be planned for empty tables.
        for table in connection.introspection.table_names():
            connection.cursor().execute(f"ANALYZE {connection.ops.quote_name(table)}")
    schema.migrate()
    emit_post_migrate_signal(0, False, connection.alias)
    rebuild()


def _pause_webhooks() -> None:
    for webhook in Webhook.objects.filter(paused=False):
        journal.lock(SITE_CHAIN)
        reason = "This site was restored from a backup."
        journal.update(None, "webhook.paused", webhook, {"paused": True}, reason=reason)
