from typing import Any


def ordering_of(rows: Any) -> tuple[Any, ...]:
    """What was given to the queryset's `order_by`."""
    return tuple(rows.query.order_by)
