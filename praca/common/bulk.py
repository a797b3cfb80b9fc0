"""Inserting many rows. Django's `bulk_create` spends most of its time compiling each value."""

from collections.abc import Sequence
from functools import partial
from typing import Any

from django.db import connections, models

_STORED_AS_THEY_ARE = (
    *(models.CharField, models.TextField, models.BooleanField),
    *(models.IntegerField, models.FloatField, models.ForeignKey),
)


def insert(rows: Sequence[models.Model]) -> None:
    """Save valid rows of one model, with new ids if they have none. It needs a transaction."""
    if not rows:
        return
    if not rows[0].pk:
        assign_ids(rows)
    database: Any = connections["default"]
    meta, quote = rows[0]._meta, database.ops.quote_name
    fields: list[Any] = list(meta.concrete_fields)
    names = [field.attname for field in fields]
    converters = [
        (place, partial(field.get_db_prep_save, connection=database))
        for place, field in enumerate(fields)
        if not isinstance(field, _STORED_AS_THEY_ARE)
    ]
    target = f"{quote(meta.db_table)} ({', '.join(quote(field.column) for field in fields)})"
    with database.cursor() as cursor:
        records = []
        for row in rows:
            row._state.adding, row._state.db = False, database.alias
            values = list(map(row.__dict__.__getitem__, names))
            for place, convert in converters:
                if values[place] is not None:
                    values[place] = convert(values[place])
            records.append(values)
        if database.vendor == "postgresql":
            with database.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for values in records:
                    copy.write_row(values)
        else:
            marks = ", ".join(["%s"] * len(fields))
            cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", records)


def assign_ids(rows: Sequence[models.Model]) -> None:
    """So that new rows can link to each other. Insert them before asking for more ids."""
    if rows:
        with connections["default"].cursor() as cursor:
            ids = _new_ids(cursor, rows[0]._meta.db_table, len(rows))
        for row, pk in zip(rows, ids, strict=True):
            row.pk = pk


def _new_ids(cursor: Any, table: str, count: int) -> Sequence[int]:
    if cursor.db.vendor == "postgresql":
        sequence = "(SELECT pg_get_serial_sequence(%s, 'id'))"
        cursor.execute(f"SELECT nextval({sequence}) FROM generate_series(1, %s)", [table, count])
        return [pk for (pk,) in cursor.fetchall()]
    # The transaction holds SQLite's one write lock, so nobody else can take these.
    cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", [table])
    (last,) = cursor.fetchone() or (0,)
    return range(last + 1, last + 1 + count)
