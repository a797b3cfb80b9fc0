from collections.abc import Iterator
from contextlib import contextmanager

from django.core.management import CommandError, call_command
from django.db import OperationalError, connection, transaction
from django.db.migrations.executor import MigrationExecutor


@contextmanager
def consistent_reads() -> Iterator[None]:
    """Every query inside sees the database as of one moment."""
    outermost = not connection.in_atomic_block
    with transaction.atomic():
        if outermost and connection.vendor == "postgresql":
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
        yield


def prepare_database(*, upgrade: bool = False) -> None:
    """Build an empty database. An older one is upgraded only if asked: a server may be on it."""
    try:
        executor = MigrationExecutor(connection)
    except OperationalError as error:
        raise CommandError(f"Cannot open the database: {error}") from error
    if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
        return
    if executor.loader.applied_migrations and not upgrade:
        raise CommandError("The database is from an earlier release. Run `praca migrate` first.")
    call_command("migrate", verbosity=0, interactive=False)
