"""The database that a restore writes to: whether it may, and emptying it."""

import sqlite3
import time
from collections.abc import Iterator
from contextlib import closing, contextmanager
from typing import Any

from django.apps import apps
from django.conf import settings
from django.db import connection, transaction

from praca.backups.manifest import Unusable

# Whatever anyone has entered starts from one of these.
_ROOTS = ("accounts_user", "projects_project", "journal_entry")
_CLOSING_SECONDS = 2

_POSTGRESQL_OBJECTS = """
    SELECT statement FROM (
        SELECT 'pg_class'::regclass AS class, oid, relnamespace AS namespace, format(
            'DROP %s IF EXISTS %s CASCADE',
            CASE relkind WHEN 'v' THEN 'VIEW' WHEN 'm' THEN 'MATERIALIZED VIEW'
                WHEN 'S' THEN 'SEQUENCE' ELSE 'TABLE' END,
            oid::regclass
        ) AS statement, relkind = 'S' AS late
        FROM pg_class WHERE relkind IN ('r', 'p', 'v', 'm', 'S')
        UNION ALL
        SELECT 'pg_proc'::regclass, oid, pronamespace,
            format('DROP ROUTINE IF EXISTS %s CASCADE', oid::regprocedure), true
        FROM pg_proc
    ) AS found
    WHERE namespace = (SELECT oid FROM pg_namespace WHERE nspname = current_schema())
    AND NOT EXISTS (SELECT FROM pg_depend WHERE classid = class AND objid = oid AND deptype = 'e')
    ORDER BY late
"""
# A virtual table goes first, and takes its own tables with it.
_SQLITE_OBJECTS = """
    SELECT printf('DROP %s IF EXISTS "%w"', type, name) FROM sqlite_master
    WHERE type IN ('table', 'view', 'trigger') AND name NOT GLOB 'sqlite_*'
    ORDER BY type = 'table', sql NOT LIKE 'CREATE VIRTUAL%'
"""
_OTHER_CLIENTS = """
    SELECT count(*) FROM pg_stat_activity
    WHERE datname = current_database() AND usename = current_user AND pid <> pg_backend_pid()
    AND backend_type = 'client backend'
"""


def require_writable(*, overwrite: bool) -> bool:
    """Gives whether there is data to overwrite."""
    tables = connection.introspection.table_names()
    own = {model._meta.db_table for model in apps.get_models(include_auto_created=True)}
    if "journal_chain" not in tables:
        # A first migration that was cut short leaves some of PRACA's tables, and no others.
        for table in set(tables) - own - {"django_migrations", *_cache_tables()}:
            raise Unusable(
                f"The database is not PRACA's: it has the table {table}. Check DATABASE_URL."
            )
    holds_data = any(_has_rows(table) for table in _ROOTS if table in tables)
    if holds_data and not overwrite:
        raise Unusable(
            "The database holds data. To replace all of it, add --overwrite; "
            "or point PRACA_HOME or DATABASE_URL at an empty one."
        )
    return holds_data


def _cache_tables() -> list[str]:
    caches: Any = settings.CACHES
    return [each.get("LOCATION", "") for each in caches.values()]


def _has_rows(table: str) -> bool:
    with connection.cursor() as cursor:
        cursor.execute(f"SELECT 1 FROM {connection.ops.quote_name(table)} LIMIT 1")
        return cursor.fetchone() is not None


def require_unused() -> None:
    """A running server would go on from what it remembers of the data that was replaced."""
    deadline = time.monotonic() + _CLOSING_SECONDS
    while _others_connected():
        if time.monotonic() > deadline:
            raise Unusable("The database is in use. Stop the servers, the workers and beat first.")
        time.sleep(0.1)


def _others_connected() -> bool:
    if connection.vendor == "postgresql":
        with connection.cursor() as cursor:
            cursor.execute(_OTHER_CLIENTS)
            return bool(cursor.fetchone()[0])
    connection.close()
    with closing(sqlite3.connect(connection.settings_dict["NAME"], timeout=0)) as probe:
        try:
            probe.executescript("PRAGMA locking_mode=EXCLUSIVE; BEGIN EXCLUSIVE; ROLLBACK")
        except sqlite3.OperationalError:
            return True
    return False


@contextmanager
def emptied(*, overwrite: bool) -> Iterator[None]:
    """One transaction, from dropping everything to the last row: both databases can undo DDL."""
    # SQLite changes no schema with its keys checked, and cannot switch that in a transaction.
    with connection.constraint_checks_disabled(), transaction.atomic():
        with connection.cursor() as cursor:
            on_postgresql = connection.vendor == "postgresql"
            if on_postgresql:
                for table in sorted({*_ROOTS} & {*connection.introspection.table_names()}):
                    cursor.execute(f"LOCK TABLE {table}")
            require_writable(overwrite=overwrite)  # Again, now that nobody else can write.
            cursor.execute(_POSTGRESQL_OBJECTS if on_postgresql else _SQLITE_OBJECTS)
            for (statement,) in cursor.fetchall():
                cursor.execute(statement)
        yield
        connection.check_constraints()
    if connection.vendor == "sqlite":
        connection.cursor().execute("PRAGMA wal_checkpoint(TRUNCATE)")
