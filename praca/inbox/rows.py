"""The rows of a person's inbox. Each app names its own source in `inbox_rows`."""

import datetime
from collections import defaultdict
from collections.abc import Callable, Iterable
from dataclasses import dataclass
from typing import NamedTuple

from django.utils import timezone

from praca.accounts.models import User
from praca.common.features import declared_code


class Details(NamedTuple):
    """What a row shows."""

    name: str  # The record's number, or its project's key if it has none.
    title: str
    url: str
    wanted: str
    button: str
    button_url: str
    about: str = ""


@dataclass(slots=True)
class Row:
    """One record that waits for the user.

    A source of many rows gives `describe` in place of `details`. It is called once, with those of
    its rows that are on the page, and fills in theirs.
    """

    pk: int
    queues: list[str]
    details: Details | None = None
    describe: Callable[[list["Row"]], None] | None = None
    due: datetime.date | None = None
    red_flag: bool = False
    holds_up_others: bool = False
    signable: str = ""  # The name of its `Signable`, if it waits only for a signature.
    overdue: bool = False  # Set by `inbox_of`.


def inbox_of(user: User) -> list[Row]:
    """Most urgent first. Rows that are equally urgent keep the order of their source."""
    rows: list[Row] = [row for source in declared_code("inbox_rows") for row in source(user)]
    today = timezone.localdate()
    for row in rows:
        row.overdue = row.due is not None and row.due < today
    return sorted(rows, key=_urgency)


def _urgency(row: Row) -> tuple[bool, bool, bool, datetime.date]:
    return not row.overdue, not row.red_flag, not row.holds_up_others, row.due or datetime.date.max


def described(rows: Iterable[Row]) -> list[Row]:
    """With their details, less any whose record has gone meanwhile."""
    rows, by_source = list(rows), defaultdict(list)
    for row in rows:
        if row.describe:
            by_source[row.describe].append(row)
    for describe, own in by_source.items():
        describe(own)
    return [row for row in rows if row.details]
