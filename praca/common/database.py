"""Consistent reads, bounded waits and safe migrations, on SQLite and PostgreSQL."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any

from django.conf import settings
from django.core.management import CommandError, call_command
from django.db import DatabaseError, connection, transaction
from django.db.migrations.executor import MigrationExecutor

from praca.common.capacity import bounded, waiting_for
from praca.home import file_lock

_TAKE_THE_LOCK = ("BEGIN IMMEDIATE", "INSERT", "UPDATE", "DELETE")
_MIGRATION_LOCK = int.from_bytes(b"praca")
_LONGEST_MIGRATION_SECONDS = 3600


@contextmanager
def consistent_reads() -> Iterator[None]:
    """Every query inside sees the database as of one moment. Writers do not wait for it."""
    if connection.in_atomic_block:
        yield
    elif connection.vendor == "postgresql":
        with transaction.atomic():
            connection.cursor().execute("SET TRANSACTION ISOLATION LEVEL REPEATABLE READ")
            yield
    else:
        with _without_write_lock(connection), transaction.atomic():
            yield


@contextmanager
def _without_write_lock(sqlite: Any) -> Iterator[None]:
    sqlite.ensure_connection()  # Connecting resets the mode.
    usual, sqlite.transaction_mode = sqlite.transaction_mode, "DEFERRED"
    try:
        yield
    finally:
        sqlite.transaction_mode = usual


@contextmanager
def without_waiting() -> Iterator[None]:
    """A write inside fails at once if another holds SQLite's one lock. PostgreSQL has no such."""
    if connection.vendor != "sqlite":
        yield
        return
    connection.ensure_connection()
    sqlite = connection.connection
    (usual,) = sqlite.execute("PRAGMA busy_timeout").fetchone()
    sqlite.execute("PRAGMA busy_timeout = 0")
    try:
        with bounded(False):
            yield
    finally:
        sqlite.execute(f"PRAGMA busy_timeout = {usual}")


def bound_sqlite_writers(execute: Any, sql: str, params: Any, many: bool, context: Any) -> Any:
    """An execute wrapper. A write waits for SQLite's one lock as its transaction begins."""
    if sql.startswith(_TAKE_THE_LOCK) and not context["connection"].connection.in_transaction:
        with waiting_for("sqlite"):
            return execute(sql, params, many, context)
    return execute(sql, params, many, context)


def prepare_database(*, upgrade: bool = False) -> None:
    """Build an empty database. An older one is upgraded only if asked: a server may be on it."""
    with _one_process_at_a_time():
        try:
            executor = MigrationExecutor(connection)
        except DatabaseError as error:
            raise CommandError(f"Cannot use the database: {error}") from error
        if not executor.migration_plan(executor.loader.graph.leaf_nodes()):
            return
        if executor.loader.applied_migrations and not upgrade:
            raise CommandError("The database is from an earlier release. Run `praca migrate`.")
        call_command("migrate", verbosity=0, interactive=False)


@contextmanager
def _one_process_at_a_time() -> Iterator[None]:
    """Processes that start together would otherwise each try to migrate. A kill frees the lock."""
    if connection.vendor == "postgresql":
        connection.cursor().execute("SELECT pg_advisory_lock(%s)", [_MIGRATION_LOCK])
        try:
            yield
        finally:
            connection.cursor().execute("SELECT pg_advisory_unlock(%s)", [_MIGRATION_LOCK])
    else:
        with file_lock(settings.PRACA_HOME / "migration-lock", _LONGEST_MIGRATION_SECONDS):
            yield
