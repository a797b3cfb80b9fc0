"""The exceptions of a service that refuses. Bad values raise Django's ValidationError instead."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from django.core.exceptions import PermissionDenied, ValidationError
from django.db.models import Model


class Forbidden(PermissionDenied):
    """This person may not do that."""


@dataclass(frozen=True)
class Missing:
    """Something a step still needs, and the field that supplies it."""

    field: str
    message: str


class Refused(Exception):
    """The record's state does not allow that now."""

    def __init__(self, message: str, missing: Sequence[Missing] = ()) -> None:
        super().__init__(message)
        self.missing = list(missing)


class Stale(Exception):
    """The record changed after the version that the caller saw."""

    def __init__(self, record: Model, seen: int) -> None:
        super().__init__("Someone changed this record after you read it. Nothing was saved.")
        self.record, self.seen = record, seen


def permitted(require: Callable[..., Any], *arguments: Any) -> bool:
    """Whether a check passes, for deciding what to offer."""
    try:
        require(*arguments)
    except (Forbidden, Refused):
        return False
    return True


class LockedOut(ValidationError):
    """Too many wrong guesses, so this one was not looked at."""

    seconds = 300  # The longest that it can last.
