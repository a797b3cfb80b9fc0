"""Every date that one cell could mean. Lenient parsers pick one, which is the fault to avoid."""

import datetime as dt
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache

from praca.exchange.date_words import MONTHS, in_plain_words

DATE_ORDERS = ("dmy", "mdy", "ymd")

_TIME = re.compile(
    r"(?:(?<=\d)t|,? (?:at )?)(?P<hour>\d{1,2}):(?P<minute>\d\d)"
    r"(?::(?P<second>\d\d)(?:[.,](?P<fraction>\d+))?)?(?: ?(?P<half>[ap])\.?m\b\.?)?"
    r" ?(?P<utc>z|utc|gmt)? ?(?:(?P<sign>[-+])(?P<hours>\d\d?)(?::?(?P<minutes>[0-5]\d))?)?"
    r"(?: ?(?:[a-z]{2,3}t))?$",
    re.ASCII,
)
_NUMERIC = re.compile(r"(\d{1,4})([-/.]) ?(\d\d?)\2 ?(\d{1,4})\.?", re.ASCII)
_COMPACT = re.compile(r"((?:19|20)\d\d)(\d\d)(\d\d)", re.ASCII)
_DAY_FIRST = re.compile(r"(\d{1,4})(?:st|nd|rd|th)?[-/. ]*([a-z]+)[-/., ]*(\d{1,4})", re.ASCII)
_MONTH_FIRST = re.compile(r"([a-z]+)[-/. ]*(\d\d?)(?:st|nd|rd|th)?[-/., ]+(\d{2,4})", re.ASCII)
_SERIAL = re.compile(r"\d{5}(?:[.,]\d+)?", re.ASCII)
_LONGEST = 80
_FIRST_YEAR = 1900
_PIVOT = 69  # As in POSIX: 69 is 1969 and 68 is 2068.


@dataclass(frozen=True)
class Readings:
    # The date under each order that gives one.
    dates: dict[str, dt.date]
    time: dt.time | None
    # The mark between the parts of an all-number date; "" when the form shows its own order.
    separator: str = ""
    short_year: bool = False


@lru_cache(maxsize=20_000)
def readings(text: str) -> Readings:
    """Errors are ValueErrors whose text reads on from the value."""
    if _SERIAL.fullmatch(text):
        raise ValueError(
            "looks like a spreadsheet's day number, whose start day differs between programs. "
            "Format the column as dates (YYYY-MM-DD) and save it again."
        )
    day = in_plain_words(text) if len(text) <= _LONGEST else ""
    time = None
    if clock := _TIME.search(day):
        day, time = day[: clock.start()], _time(clock)
    found = _forms(day, time)
    if not found.dates:
        raise ValueError(f"is not a day in the calendar, from the year {_FIRST_YEAR} on.")
    return found


def looks_like_date(text: str) -> bool:
    try:
        readings(text)
    except ValueError:
        return False
    return True


def _forms(day: str, time: dt.time | None) -> Readings:
    if match := _COMPACT.fullmatch(day):
        return Readings(_whatever_the_order(match[1], match[2], match[3]), time)
    if match := _NUMERIC.fullmatch(day):
        a, separator, b, c = match.groups()
        if len(a) == 4:
            return Readings(_whatever_the_order(a, b, c), time)
        dates = _valid(dmy=(c, b, a), mdy=(c, a, b), ymd=(a, b, c))
        return Readings(dates, time, separator, short_year=len(c) < 4)
    if (match := _MONTH_FIRST.fullmatch(day)) and match[1] in MONTHS:
        return Readings(_whatever_the_order(match[3], str(MONTHS[match[1]]), match[2]), time)
    if (match := _DAY_FIRST.fullmatch(day)) and match[2] in MONTHS:
        a, b, c = match[1], str(MONTHS[match[2]]), match[3]
        if len(a) == 4:
            return Readings(_whatever_the_order(a, b, c), time)
        if len(c) == 4:
            return Readings(_whatever_the_order(c, b, a), time)
        # 30/Sep/21 has its day first unless the user says that years come first.
        return Readings(_valid(dmy=(c, b, a), mdy=(c, b, a), ymd=(a, b, c)), time)
    raise ValueError("is not a date. Write it as 2021-09-30, 30 Sep 2021 or 2021-09-30 17:20.")


def _whatever_the_order(year: str, month: str, day: str) -> dict[str, dt.date]:
    return _valid(**dict.fromkeys(DATE_ORDERS, (year, month, day)))


def _valid(**parts: tuple[str, str, str]) -> dict[str, dt.date]:
    dates = {}
    for order, (year, month, day) in parts.items():
        number = int(year)
        if len(year) == 2:
            number += 1900 if number >= _PIVOT else 2000
        if number >= _FIRST_YEAR and len(day) <= 2:
            with suppress(ValueError):
                dates[order] = dt.date(number, int(month), int(day))
    return dates


def _time(clock: re.Match[str]) -> dt.time:
    hour = int(clock["hour"])
    try:
        if clock["half"]:
            if hour > 12:
                raise ValueError
            hour = hour % 12 + (12 if clock["half"] == "p" else 0)
        zone = dt.UTC if clock["utc"] else None
        if clock["sign"]:
            offset = dt.timedelta(hours=int(clock["hours"]), minutes=int(clock["minutes"] or 0))
            zone = dt.timezone(-offset if clock["sign"] == "-" else offset)
        microsecond = int((clock["fraction"] or "")[:6].ljust(6, "0"))
        return dt.time(hour, int(clock["minute"]), int(clock["second"] or 0), microsecond, zone)
    except ValueError:
        raise ValueError("has a time of day that does not exist.") from None
