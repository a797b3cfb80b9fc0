"""What is kept from the person who made this request. An app that keeps anything back says what.

It is for what is shown. No figure, guard or service may depend on it.
"""

from collections.abc import Iterator
from contextlib import contextmanager
from contextvars import ContextVar
from functools import cached_property
from typing import Any

from django.db.models import QuerySet
from django.dispatch import Signal

# A route knows who is asking, which for a token no middleware does. Sent with `request`.
# A receiver may raise PermissionDenied.
caller_known = Signal()


class Screen:
    """This one keeps nothing back."""

    ids: frozenset[int] = frozenset()  # Of the reports that are kept back.

    def __bool__(self) -> bool:
        return bool(self.ids)

    @cached_property
    def numbers(self) -> set[str]:
        return set()

    def rows(self, rows: Any) -> Any:
        """The queryset without what is kept back."""
        return rows

    def hides(self, record: Any) -> bool:
        return False

    def data(self, value: Any) -> Any:
        """Stored JSON, without the words that it has copied from what is kept back."""
        return value


_NONE = Screen()
_screen: ContextVar[Screen] = ContextVar("screen", default=_NONE)


def screen() -> Screen:
    return _screen.get()


@contextmanager
def one_request() -> Iterator[None]:
    token = _screen.set(_NONE)
    try:
        yield
    finally:
        _screen.reset(token)


def put_up(new: Screen) -> None:
    """Until the end of `one_request`."""
    _screen.set(new)


def shown(rows: Any) -> Any:
    """A queryset or a list of records, without those that are kept back."""
    if not (kept := screen()):
        return rows
    if isinstance(rows, QuerySet):
        if not rows.query.is_sliced:
            return kept.rows(rows)
        rows = list(rows)
    return [row for row in rows if not kept.hides(row)] if isinstance(rows, list) else rows
