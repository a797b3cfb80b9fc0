"""What a queryset would do, read without running it."""

from typing import Any

from django.db.models import QuerySet


def explicit_ordering(rows: QuerySet[Any]) -> tuple[Any, ...]:
    """What `order_by` was given; empty if the model's default order holds."""
    return tuple(rows.query.order_by)


def sql_of(rows: QuerySet[Any, Any]) -> str:
    """For a cache key. Its values are not quoted, so never run it."""
    return str(rows.query)
