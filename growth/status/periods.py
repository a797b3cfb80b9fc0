"""A span of days, cut into weeks, months or quarters."""

import calendar
import datetime
from bisect import bisect_right
from dataclasses import dataclass
from functools import cached_property

from django.core.exceptions import ValidationError

STEPS = ("week", "month", "quarter")
MOST_PERIODS = 260
_USUAL_PERIODS = {"week": 26, "month": 24, "quarter": 20}
_MONTHS = {"month": 1, "quarter": 3}
_DAY = datetime.timedelta(days=1)


def _number(day: datetime.date, step: str) -> int:
    """Of the day's period. Weeks begin on Monday, as the first day of the calendar does."""
    if step == "week":
        return (day.toordinal() - 1) // 7
    return (day.year * 12 + day.month - 1) // _MONTHS[step]


def _start(number: int, step: str) -> datetime.date:
    if step == "week":
        return datetime.date.fromordinal(number * 7 + 1)
    year, month = divmod(number * _MONTHS[step], 12)
    return datetime.date(year, month + 1, 1)


def _label(start: datetime.date, step: str) -> str:
    if step == "week":
        return f"{start:%G-W%V}"
    if step == "month":
        return f"{calendar.month_abbr[start.month]} {start.year}"
    return f"{start.year}-Q{(start.month + 2) // 3}"


@dataclass(frozen=True)
class Period:
    label: str
    first: datetime.date
    last: datetime.date
    whole: bool  # False if the span begins or ends within it.


@dataclass(frozen=True)
class Span:
    first: datetime.date
    last: datetime.date
    step: str

    def __post_init__(self) -> None:
        count = _number(self.last, self.step) - _number(self.first, self.step) + 1
        if count > MOST_PERIODS:
            longer = "" if self.step == STEPS[-1] else ", or count by a longer period"
            raise ValidationError(
                f"These dates hold {count:,} {self.step}s, and trends show at most "
                f"{MOST_PERIODS}. Choose dates that are closer{longer}."
            )

    @classmethod
    def ending(cls, last: datetime.date, step: str, earliest: datetime.date | None) -> "Span":
        """The latest periods, but none before that of the `earliest` report."""
        end = _number(last, step)
        start = max(end - _USUAL_PERIODS[step] + 1, _number(min(earliest or last, last), step))
        return cls(_start(start, step), last, step)

    @cached_property
    def periods(self) -> list[Period]:
        found = []
        for number in range(_number(self.first, self.step), _number(self.last, self.step) + 1):
            start, end = _start(number, self.step), _start(number + 1, self.step) - _DAY
            days = max(start, self.first), min(end, self.last)
            found.append(Period(_label(start, self.step), *days, whole=days == (start, end)))
        return found

    def place_of(self, day: datetime.date) -> int:
        """The index of a day's period; -1 for any day before the span."""
        return bisect_right(self.periods, day, key=lambda period: period.first) - 1
