"""Inserting many rows. Django's `bulk_create` spends most of its time compiling each value."""

import json
from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import partial
from typing import Any, TypeVar

from django.db import connections, models

from praca.common.orm.instances import stored_row

Row = TypeVar("Row", bound=models.Model)

_STORED_AS_THEY_ARE = (
    models.CharField,
    models.TextField,
    models.BooleanField,
    models.IntegerField,
    models.FloatField,
    models.ForeignKey,
)
_MANY_ROWS = 100


def copier(template: Row) -> Callable[[], Row]:
    """Makes unsaved rows like this one, much quicker than the model's `__init__` does.

    Each gets its own value of any field whose default is a function, such as `dict`.
    """
    fields = template._meta.concrete_fields
    own = {f.attname: f.default for f in fields if f.has_default() and callable(f.default)}

    def copy() -> Row:
        row: Row = stored_row(type(template), vars(template), "default")
        row._state.adding, row._state.fields_cache = True, dict(template._state.fields_cache)
        for name, default in own.items():
            row.__dict__[name] = default()
        return row

    return copy


def insert(rows: Sequence[models.Model]) -> None:
    """Save valid rows of one model, with new ids if they have none. It needs a transaction."""
    if not rows:
        return
    if not rows[0].pk:
        assign_ids(rows)
    insert_values(type(rows[0]), map(vars, rows))
    for row in rows:
        row._state.adding, row._state.db = False, "default"


def insert_values(model: type[models.Model], rows: Iterable[dict[str, Any]]) -> None:
    """The same from the value of every column, by its field's `attname`.

    PostgreSQL stores earlier rows while a generator makes later ones, so that must run no query.
    """
    database: Any = connections["default"]
    meta, quote = model._meta, database.ops.quote_name
    fields: list[Any] = list(meta.concrete_fields)
    target = f"{quote(meta.db_table)} ({', '.join(quote(field.column) for field in fields)})"
    records = _records(database, fields, rows)
    with database.cursor() as cursor:
        if database.vendor != "postgresql":
            marks = ", ".join(["%s"] * len(fields))
            cursor.executemany(f"INSERT INTO {target} VALUES ({marks})", list(records))
            return
        with database.wrap_database_errors, cursor.copy(f"COPY {target} FROM STDIN") as copy:
            for values in records:
                copy.write_row(values)
        if cursor.rowcount >= _MANY_ROWS:
            # A plan kept from when the table was small would read all of it for each foreign key
            # that the commit checks.
            cursor.execute("DISCARD PLANS")


def _records(
    database: Any, fields: list[Any], rows: Iterable[dict[str, Any]]
) -> Iterator[list[Any]]:
    names = [field.attname for field in fields]
    converters = [
        (place, _converter(database, field))
        for place, field in enumerate(fields)
        if not isinstance(field, _STORED_AS_THEY_ARE)
    ]
    for row in rows:
        values = list(map(row.__getitem__, names))
        for place, convert in converters:
            if values[place] is not None:
                values[place] = convert(values[place])
        yield values


def _converter(database: Any, field: Any) -> Callable[[Any], Any]:
    if isinstance(field, models.JSONField):  # Both databases read it from its text.
        encode = (field.encoder or json.JSONEncoder)().encode
        return lambda value: encode(field.get_prep_value(value))
    return partial(field.get_db_prep_save, connection=database)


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
