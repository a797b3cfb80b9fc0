"""On SQLite, what signing in writes has a file of its own: an import locks the other for minutes.

It holds no record. Migrations make its tables in the main file, and they are copied from there.
"""

import sqlite3
from contextlib import closing, suppress
from typing import Any

from django.conf import settings
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models import Model

# Sessions, the counts of wrong guesses, and the one-time codes that were used.
TABLES = ("django_session", "accounts_attempts", "praca_cache")


class Router:
    def db_for_read(self, model: type[Model], **hints: Any) -> str | None:
        return settings.SIGN_IN_DATABASE if model._meta.db_table in TABLES else None

    db_for_write = db_for_read

    def allow_migrate(self, db: str, app_label: str, **hints: Any) -> bool:
        return db == DEFAULT_DB_ALIAS


def set_up(connection: BaseDatabaseWrapper, **kwargs: Any) -> None:
    """Receives `connection_created`. A table that a migration has changed starts afresh."""
    # Django has an alias of its own for creating a PostgreSQL database.
    if connection.alias == DEFAULT_DB_ALIAS or connection.vendor != "sqlite":
        return
    ours = connection.connection
    with closing(sqlite3.connect(settings.DATABASES[DEFAULT_DB_ALIAS]["NAME"])) as main:
        if not _outdated(main, ours):
            return
        with ours:
            ours.execute("BEGIN IMMEDIATE")
            for table in _outdated(main, ours):
                _copy(table, main, ours)
        # Left there, a session that has ended would be back if our file were deleted.
        with suppress(sqlite3.OperationalError), main:
            main.execute("PRAGMA busy_timeout = 0")  # This very thread may hold the lock.
            main.execute("DELETE FROM django_session")


def _schema(file: sqlite3.Connection, table: str) -> list[str]:
    """The table's definition, and then its indexes'."""
    query = "SELECT sql FROM sqlite_master WHERE tbl_name = ? AND sql > '' ORDER BY type DESC, name"
    return [sql for (sql,) in file.execute(query, [table])]


def _outdated(main: sqlite3.Connection, ours: sqlite3.Connection) -> list[str]:
    return [table for table in TABLES if _schema(main, table) not in ([], _schema(ours, table))]


def _copy(table: str, main: sqlite3.Connection, ours: sqlite3.Connection) -> None:
    ours.execute(f"DROP TABLE IF EXISTS {table}")
    for statement in _schema(main, table):
        ours.execute(statement)
    rows = main.execute(f"SELECT * FROM {table}")
    ours.executemany(f"INSERT INTO {table} VALUES ({','.join('?' * len(rows.description))})", rows)


def discard() -> None:
    """After a restore, which signs everyone out."""
    if (alias := settings.SIGN_IN_DATABASE) != DEFAULT_DB_ALIAS:
        with connections[alias].cursor() as cursor:
            for table in TABLES:
                cursor.execute(f"DROP TABLE IF EXISTS {table}")
        connections[alias].close()
