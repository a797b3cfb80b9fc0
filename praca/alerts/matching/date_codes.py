"""Date codes: a year and a week, as 2407 for the seventh week of 2024."""

import re
from functools import lru_cache

from praca.common.part_numbers import says_nothing, spelling

# A week is the number YYYYWW. Both ends of a span count.
Span = tuple[int, int]

_FIRST_YEAR = 1960  # So 99 is 1999, and 01 is 2001.
_EARLIEST, _LATEST = 0, 999_999
_CODE = re.compile(r"(?:l?dc:?)?((?:19|20)?[0-9]{2})[-/.]?w?([0-9]{2})[a-z]?")
_FROM = re.compile(r"(?:from|since|after)(.+)|(.+?)(?:(?:and|or)(?:later|after|newer)|onwards?|to)")
_UP_TO = re.compile(r"(?:upto|to|until|before|priorto)(.+)|(.+?)(?:and|or)(?:earlier|before|older)")
_BETWEEN = re.compile(r"to|through|thru|\.\.|-")


def week_of(code: str) -> int | None:
    if not (found := _CODE.fullmatch(spelling(code).exact)):
        return None
    year, week = map(int, found.groups())
    if year < 100:
        year = _FIRST_YEAR + (year - _FIRST_YEAR) % 100
    return year * 100 + week if 1 <= week <= 53 else None


@lru_cache(maxsize=5_000)
def spans_of(text: str) -> tuple[Span, ...]:
    """Raises ValueError, with words for the user."""
    listed = [each.strip() for each in re.split("[,;\n]", text) if each.strip()]
    return () if says_nothing(text) else tuple(map(_span, listed))


def _span(typed: str) -> Span:
    text = spelling(typed).exact
    if week := week_of(text):
        return week, week
    for mark in _BETWEEN.finditer(text):
        first = week_of(text[: mark.start()].removeprefix("from"))
        if first and (last := week_of(text[mark.end() :])):
            if first > last:
                raise ValueError(f"The date codes “{typed}” end before they begin.")
            return first, last
    if (found := _FROM.fullmatch(text)) and (week := week_of(found[1] or found[2])):
        return week, _LATEST
    if (found := _UP_TO.fullmatch(text)) and (week := week_of(found[1] or found[2])):
        return _EARLIEST, week
    raise ValueError(
        f"“{typed:.60}” is not a date code. Give the year and week, with any leading zero: "
        "0712, 2401 to 2426, from 2401, or up to 2426."
    )


def within(code: str, spans: tuple[Span, ...], this_year: int) -> bool | None:
    """None if the code cannot be read with certainty."""
    week = week_of(code)
    if week and any(first <= week <= last for first, last in spans):
        return True
    # One in the future is in some other form, such as week and then year.
    if not week or week // 100 > this_year:
        return None
    digits = spelling(code).exact
    # 2024 may be that year, and not week 24 of 2020.
    year = int(digits) if digits.isdecimal() and len(digits) == 4 else 0
    if _FIRST_YEAR <= year <= this_year and any(a // 100 <= year <= b // 100 for a, b in spans):
        return None
    return False
