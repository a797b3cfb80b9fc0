"""The twelve months that end with a chosen one."""

import calendar
import datetime
import re
from bisect import bisect_left, bisect_right

from django.core.exceptions import ValidationError
from django.utils import timezone

COUNT = 12
_DAY = datetime.timedelta(days=1)
_FIRST_YEAR = 1901


def read_month(text: str) -> datetime.date:
    """Its first day. Blank means the last whole month."""
    this_month = timezone.localdate().replace(day=1)
    if not (text := text.strip()):
        return (this_month - _DAY).replace(day=1)
    found = re.fullmatch("([0-9]{4})-(0?[1-9]|1[0-2])", text)
    if not found or int(found[1]) < _FIRST_YEAR:
        raise ValidationError({"month": "Enter a month as YYYY-MM."})
    if (month := datetime.date(int(found[1]), int(found[2]), 1)) > this_month:
        raise ValidationError({"month": "This month has not begun."})
    return month


def shifted(month: datetime.date, by: int) -> datetime.date:
    year, index = divmod(month.year * 12 + month.month - 1 + by, 12)
    return datetime.date(year, index + 1, 1)


class Months:
    """A month is known by its place, from 0. A set of them is an integer with a bit for each."""

    def __init__(self, chosen: datetime.date) -> None:
        self.today = today = timezone.localdate()
        self.firsts = [shifted(chosen, by) for by in range(1 - COUNT, 1)]
        ends = [day.replace(day=calendar.monthrange(day.year, day.month)[1]) for day in self.firsts]
        self.lasts = [min(end, today) for end in ends]
        self.complete = ends[-1] < today
        # What is due on a month's last day is late at its end. What is due today is not yet.
        self._late_before = [min(end + _DAY, today) for end in ends]
        self.span = (self.firsts[0], self.lasts[-1])
        self.whole_span = (self.firsts[0], ends[-1])

    def place(self, day: datetime.date | None) -> int | None:
        if day is None or not self.whole_span[0] <= day <= self.whole_span[1]:
            return None
        return bisect_right(self.firsts, day) - 1

    def ending_between(self, start: datetime.date, stop: datetime.date | None) -> int:
        """The months at whose end `start` had come and `stop` had not."""
        return self._until(bisect_left(self.lasts, start), stop)

    def late(self, due: datetime.date, done: datetime.date | None) -> int:
        """The months at whose end it was past due and not done."""
        return self._until(bisect_right(self._late_before, due), done)

    def _until(self, first: int, stop: datetime.date | None) -> int:
        beyond = COUNT if stop is None else bisect_left(self.lasts, stop)
        return (1 << beyond) - (1 << first) if beyond > first else 0
