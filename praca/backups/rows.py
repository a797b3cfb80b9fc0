"""A table as lines of JSON, one array a row, in a spelling that belongs to neither database."""

import base64
import datetime
import json
import re
from collections.abc import Iterable, Iterator
from decimal import Decimal
from typing import Any

from django.apps.registry import Apps
from django.db import DEFAULT_DB_ALIAS, connections
from django.db.models import JSONField, Model, QuerySet, TextField
from django.db.models.functions import Cast
from django.utils.duration import duration_iso_string

from praca.common.features import declared

NOT_COPIED = tuple(declared("not_backed_up"))

_BATCH = 200
_STRING_OR_LARGE_FLOAT = re.compile(r'"(?:[^"\\]++|\\.)*+"|([0-9][0-9.]*+e\+[0-9]{1,3})')
_AS_TEXT = (
    "BinaryField",
    "DateField",
    "DateTimeField",
    "DecimalField",
    "DurationField",
    "TimeField",
    "UUIDField",
)


def copied_models(registry: Apps) -> dict[str, Any]:
    """By table. What is no model, such as a table that triggers keep, is derived."""
    return {
        model._meta.db_table: model
        for model in registry.get_models(include_auto_created=True)
        if model._meta.managed and not model._meta.proxy
        if model._meta.label_lower not in NOT_COPIED
    }


def stored(model: type[Model]) -> QuerySet[Model]:
    """Its rows in the main database. The router sends a few tables to the sign-in file."""
    return model._base_manager.using(DEFAULT_DB_ALIAS)


def fields_of(model: Any) -> dict[str, Any]:
    """By column."""
    return {each.column: each for each in model._meta.local_concrete_fields if not each.generated}


def lines_of(model: type[Model]) -> Iterator[bytes]:
    fields = fields_of(model).values()
    # JSON stays text, so that no number is respelt, and `null` is not taken for NULL.
    wanted = [
        Cast(each.attname, TextField()) if isinstance(each, JSONField) else each.attname
        for each in fields
    ]
    holds_files = any(each.get_internal_type() == "BinaryField" for each in fields)
    encode = json.JSONEncoder(separators=(",", ":"), default=_as_text).encode
    rows = stored(model).order_by("pk").values_list(*wanted)
    for row in rows.iterator(5 if holds_files else _BATCH):
        yield f"{encode(row)}\n".encode()


def _as_text(value: Any) -> str:
    if isinstance(value, bytes | memoryview):
        return base64.b64encode(value).decode()
    if isinstance(value, datetime.timedelta):
        return duration_iso_string(value)
    return str(value)


def load(model: type[Model], columns: list[str], lines: Iterable[bytes]) -> None:
    """No model code runs, so nothing is stamped, journalled or announced anew."""
    database: Any = connections["default"]
    quote, fields = database.ops.quote_name, fields_of(model)
    target = f"{quote(model._meta.db_table)} ({', '.join(map(quote, columns))})"
    records = _records([fields[column] for column in columns], lines, database)
    with database.cursor() as cursor, database.wrap_database_errors:
        if database.vendor == "postgresql":
            with cursor.copy(f"COPY {target} FROM STDIN") as copy:
                for values in records:
                    copy.write_row(values)
        else:
            # Django's own `executemany` would keep every row in memory.
            marks = ", ".join("?" * len(columns))
            database.connection.executemany(f"INSERT INTO {target} VALUES ({marks})", records)


def _records(fields: list[Any], lines: Iterable[bytes], database: Any) -> Iterator[list[Any]]:
    converted = [(at, each) for at, each in enumerate(fields) if _kind(each) in _AS_TEXT]
    on_postgresql = database.vendor == "postgresql"
    jsonb = [at for at, each in enumerate(fields) if on_postgresql and _kind(each) == "JSONField"]
    for line in lines:
        values = json.loads(line)
        for at in jsonb:
            if "e+" in (values[at] or ""):
                values[at] = _STRING_OR_LARGE_FLOAT.sub(_written_out, values[at])
        for at, field in converted:
            if (value := values[at]) is None:
                continue
            value = field.to_python(value)
            is_binary = isinstance(value, memoryview)
            values[at] = bytes(value) if is_binary else field.get_db_prep_save(value, database)
        yield values


def _written_out(found: re.Match[str]) -> str:
    """PostgreSQL would give 1e+23 back as an integer, and not as the float that was signed."""
    return f"{Decimal(found[1]):f}.0" if found[1] else found[0]


def _kind(field: Any) -> str:
    return _kind(field.target_field) if field.is_relation else str(field.get_internal_type())
