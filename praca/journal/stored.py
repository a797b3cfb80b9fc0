"""Columns as the database holds them, in the journal's plain form.

Django's own reading would raise on some corrupt values and hide others: on SQLite it takes a
date of "soon" for no date, and a flag of 2 for false.
"""

import datetime
import json
from collections.abc import Callable, Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any, TypeVar

from django.db import connection, models

from praca.journal.values import plain

T = TypeVar("T")
BATCH = 500


@dataclass(frozen=True)
class Unreadable:
    raw: Any

    def __str__(self) -> str:
        return str(self.raw)


def read(rows: models.QuerySet[models.Model], names: Iterable[str]) -> Iterator[dict[str, Any]]:
    """Stream these fields of a queryset. A link is given as its id."""
    fields = [rows.model._meta.get_field(name) for name in names]
    readers = [(field.name, _reader(field)) for field in fields]
    for values in rows.values_list(*map(_unconverted, fields)).iterator(BATCH):
        row = {}
        for (name, reader), raw in zip(readers, values, strict=True):
            try:
                row[name] = None if raw is None else reader(raw)
            except (ValueError, TypeError, OverflowError, RecursionError):
                row[name] = Unreadable(raw)
        yield row


def _unconverted(field: Any) -> models.Func:
    if connection.vendor == "sqlite":
        template = "+%(expressions)s"  # The driver converts only a bare column.
    elif isinstance(field, models.DateField):
        template = "to_json(%(expressions)s) #>> '{}'"  # The driver raises on "infinity".
    else:
        template = "%(expressions)s"
    return models.Func(field.attname, template=template, output_field=models.Field())


def _reader(field: Any) -> Callable[[Any], Any]:
    if field.is_relation or isinstance(field, models.IntegerField):
        return _only(int)
    if isinstance(field, models.FloatField):
        return _only(int, float)
    readers: dict[str, Callable[[Any], Any]] = {
        "BooleanField": _flag,
        "DateField": _date,
        "DateTimeField": _moment,
        "JSONField": json.loads,
    }
    return readers.get(field.get_internal_type(), _only(str))


def _only(*kinds: type) -> Callable[[Any], Any]:
    return lambda raw: raw if isinstance(raw, kinds) else Unreadable(raw)


def _flag(raw: Any) -> Any:
    return bool(raw) if raw in (0, 1) else Unreadable(raw)


def _date(raw: Any) -> Any:
    # SQLite compares dates as text, so another spelling of the same day is another value.
    return raw if datetime.date.fromisoformat(raw).isoformat() == raw else Unreadable(raw)


def _moment(raw: Any) -> Any:
    moment = datetime.datetime.fromisoformat(raw)
    return plain(moment if moment.tzinfo else moment.replace(tzinfo=datetime.UTC))


@contextmanager
def any_bytes_as_text() -> Iterator[None]:
    """SQLite can hold text that is not UTF-8, on which its driver would give up."""
    if connection.vendor != "sqlite":
        yield
        return
    connection.ensure_connection()
    driver = connection.connection
    driver.text_factory = lambda raw: raw.decode(errors="backslashreplace")
    try:
        yield
    finally:
        driver.text_factory = str


def read_object(text: Any) -> dict[str, Any] | None:
    """None, if the text is not a JSON object."""
    try:
        value = json.loads(text)
    except (ValueError, TypeError, RecursionError):
        return None
    return value if isinstance(value, dict) else None


def equal(first: Any, second: Any, *, links_by_id: bool = False) -> bool:
    """Compare plain values. Numbers go by value, as PostgreSQL respells those in JSON."""
    if isinstance(first, dict) and isinstance(second, dict):
        if first.keys() != second.keys():
            return False
        names = ["id"] if links_by_id and first.keys() == {"id", "label"} else first
        return all(equal(first[name], second[name], links_by_id=links_by_id) for name in names)
    if isinstance(first, list) and isinstance(second, list):
        return len(first) == len(second) and all(
            equal(*pair, links_by_id=links_by_id) for pair in zip(first, second, strict=True)
        )
    if {type(first), type(second)} == {int, float}:
        return float(str(first)) == float(str(second))  # Through text, no integer overflows.
    return type(first) is type(second) and bool(first == second)


def batches(things: Iterable[T]) -> Iterator[list[T]]:
    rest = iter(things)
    while batch := list(islice(rest, BATCH)):
        yield batch
