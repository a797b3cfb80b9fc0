"""Queries compiled once. Django takes ten times as long to build a small query as to run it."""

import datetime
import json
import re
from collections.abc import Callable, Hashable, Iterable
from functools import lru_cache, partial
from typing import Any, NoReturn

import psycopg
from django.db import connections, models
from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.models.query import (
    FlatValuesListIterable,
    ModelIterable,
    get_related_populators,
)
from django.http import Http404
from django.utils import timezone

from praca.common.orm.instances import stored_row

# SQLite's are text by the time that a query is compiled.
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_MOMENT = re.compile(r"\d{4}-\d\d-\d\d \d\d:")

_MOST_SHAPES = 1000


class _Blank(models.Expression):
    """Stands for a value while the query is compiled."""

    def __init__(self, place: int) -> None:
        super().__init__(models.Field())
        self.place = place

    def __str__(self) -> str:
        # A lookup such as `iexact` would put this text in the value's place.
        raise TypeError("A prepared query must compare each of its values just as it is.")

    def as_sql(self, compiler: Any, connection: BaseDatabaseWrapper) -> Any:
        return "%s", [self]


class Among(models.Func):
    """Whether a column holds one of the ids that `listed` gave. The SQL is the same for any."""

    conditional, output_field = True, models.BooleanField()

    def as_sqlite(self, compiler: Any, connection: BaseDatabaseWrapper, **context: Any) -> Any:
        template, joiner = "%(expressions)s))", " IN (SELECT value FROM json_each("
        return self.as_sql(compiler, connection, template=template, arg_joiner=joiner)

    def as_postgresql(self, compiler: Any, connection: BaseDatabaseWrapper, **context: Any) -> Any:
        template, joiner = "%(expressions)s, '[]', '{}')::bigint[])", " = ANY(translate("
        return self.as_sql(compiler, connection, template=template, arg_joiner=joiner)


def listed(ids: Iterable[int]) -> str:
    return json.dumps(list(ids))


def _cursor() -> Any:
    """On PostgreSQL, one that lets the server keep the query's plan, which Django's does not."""
    database: Any = connections["default"]  # This thread's own.
    cursor = database.cursor()
    # Django could not log the text of a query that the server has kept.
    if database.vendor == "postgresql" and not database.queries_logged:
        cursor.cursor = psycopg.Cursor(database.connection)
    return cursor


class _Compiled:
    def __init__(self, rows: Any, database: Any) -> None:
        self.database, self.model, self.kind = database, rows.model, rows._iterable_class
        self.compiler = compiler = rows.query.get_compiler(connection=database)
        self.sql, self.params = compiler.as_sql()
        columns = [column for column, *_ in compiler.select]
        self.converters = compiler.get_converters(columns)
        if self.kind is ModelIterable:
            self.own = compiler.klass_info["select_fields"]
            self.names = [columns[place].target.attname for place in self.own]
            populators: Any = get_related_populators  # The stubs describe a later Django.
            self.joined = populators(compiler.klass_info, compiler.select, rows.db)

    def run(self, values: tuple[Any, ...]) -> list[Any]:
        params = [
            self._stored(values[each.place]) if isinstance(each, _Blank) else each
            for each in self.params
        ]
        with _cursor() as cursor:
            cursor.execute(self.sql, params)
            records = self.compiler.apply_converters(cursor.fetchall(), self.converters)
        if self.kind is ModelIterable:
            return [self._instance(record) for record in records]
        flat = self.kind is FlatValuesListIterable
        return [record[0] if flat else tuple(record) for record in records]

    def _stored(self, value: Any) -> Any:
        if isinstance(value, datetime.datetime):
            return self.database.ops.adapt_datetimefield_value(value)
        if isinstance(value, datetime.date):
            return self.database.ops.adapt_datefield_value(value)
        return value

    def _instance(self, record: list[Any]) -> Any:
        own = record[self.own[0] : self.own[-1] + 1]
        row = stored_row(self.model, zip(self.names, own, strict=True), self.database.alias)
        for link in self.joined:
            link.populate(record, row)
        return row


def _compile(build: Callable[..., Any], count: int, *, for_today: bool = False) -> _Compiled:
    database = connections["default"]
    with database.execute_wrapper(_refuse_query):
        compiled = _Compiled(build(*map(_Blank, range(count))), database)
    frozen = _MOMENT if for_today else _DATE
    if any(frozen.match(str(each)) for each in compiled.params if not isinstance(each, _Blank)):
        raise TypeError("A prepared query would keep this date or time. Pass it as an argument.")
    return compiled


def _refuse_query(*_: Any) -> NoReturn:
    raise TypeError("A prepared query would keep what this query reads. Use a subquery.")


def prepared(build: Callable[..., Any]) -> Callable[..., list[Any]]:
    """Turn a function that gives a queryset into one that reads its rows, afresh at each call.

    Positional arguments are ids, texts or dates, never None, and `build` only compares columns
    with them. It is called again for each set of keyword arguments, and may depend on nothing else:
    a `build` that runs a query, or puts a date or time of its own into one, raises TypeError.
    The queryset gives records, with any `select_related`, or a `values_list`.
    """
    known: dict[str, _Compiled] = {}

    def read(*values: Any, **shape: Hashable) -> list[Any]:
        compiled = known.get(key := repr(shape))
        if compiled is None:
            if len(known) >= _MOST_SHAPES:  # People choose some shapes, such as a list's columns.
                known.clear()
            compiled = known[key] = _compile(partial(build, **shape), len(values))
        return list(compiled.run(values))

    return read


def prepared_for_user(build: Callable[..., Any]) -> Callable[..., list[Any]]:
    """The same, where the first argument is a user whom `build` passes to `visible_to`.

    That may compare columns with the user and with today's date, and read `is_admin`: the query is
    compiled anew each day. Any other attribute of the user raises AttributeError.
    """

    @lru_cache(maxsize=4)
    def compiled(count: int, is_admin: bool, today: datetime.date) -> _Compiled:
        def build_for(user: Any, *values: Any) -> Any:
            user.is_admin = is_admin
            return build(user, *values)

        return _compile(build_for, count, for_today=True)

    def read(user: Any, *values: Any) -> list[Any]:
        query = compiled(1 + len(values), user.is_admin, timezone.localdate())
        return query.run((user.pk, *values))

    return read


def only_or_404(rows: list[Any], model: type[models.Model]) -> Any:
    """As `get_object_or_404`, for what a prepared query found by a unique key."""
    if not rows:
        raise Http404(f"No {model._meta.object_name} matches the given query.")
    return rows[0]
