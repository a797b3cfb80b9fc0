"""The counters that give rows their ids."""

from django.db import connection
from django.db.models import Max, Model


def last_id(model: type[Model]) -> int:
    """The highest that was ever given out; 0 if none was, or the model has no counter."""
    meta = model._meta
    if not meta.auto_field:
        return 0
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            sql = "SELECT pg_sequence_last_value(pg_get_serial_sequence(%s, %s))"
            cursor.execute(sql, [connection.ops.quote_name(meta.db_table), meta.pk.column])
        else:
            cursor.execute("SELECT seq FROM sqlite_sequence WHERE name = %s", [meta.db_table])
        (last,) = cursor.fetchone() or (0,)
    return int(last or 0)


def continue_after(model: type[Model], last: int) -> None:
    meta = model._meta
    if not meta.auto_field:
        return
    last = max(last, model._base_manager.aggregate(last=Max("pk"))["last"] or 0)
    with connection.cursor() as cursor:
        if connection.vendor == "postgresql":
            sequence = [connection.ops.quote_name(meta.db_table), meta.pk.column]
            sql = "SELECT setval(pg_get_serial_sequence(%s, %s), %s, %s)"
            cursor.execute(sql, [*sequence, max(last, 1), last > 0])
        else:
            cursor.execute("DELETE FROM sqlite_sequence WHERE name = %s", [meta.db_table])
            cursor.execute("INSERT INTO sqlite_sequence VALUES (%s, %s)", [meta.db_table, last])
