"""The durations and timestamps of JUnit XML, which has no one form for either."""

import datetime as dt
import re
from contextlib import suppress
from xml.etree.ElementTree import Element

from praca.exchange.date_forms import readings
from praca.exchange.errors import TableError, quoted
from praca.exchange.numbers import read_number

_TIMED = ("testsuites", "testsuite", "testcase")
_MOST_SECONDS = 1e12
_WITH_UNIT = re.compile(r"(.*\d) ?(ms|s|secs?|seconds)")
_CLOCK = re.compile(r"(\d{1,6}):([0-5]\d):([0-5]\d(?:\.\d+)?)")
_ISO_DURATION = re.compile(r"PT(?=\d)(?:(\d{1,6})H)?(?:(\d{1,6})M)?(?:(\d{1,9}(?:\.\d+)?)S)?")
_EPOCH = re.compile(r"([1-9]\d{9})(?:\d{3}|\.\d+)?")  # In seconds or milliseconds.
_ZONE_NAME = re.compile(r"\[[\w/+-]+\]$")  # Java writes "+01:00[Europe/Paris]".


def duration_of(root: Element) -> float | None:
    """In seconds. None only if the file gives no time."""
    times = [each.get("time", "") for each in root.iter() if each.tag in _TIMED]
    # Maven writes 1,234 for thousands, and other tools for a decimal.
    points = any(re.fullmatch(r"[\d,]*\.\d+", text) for text in times)
    commas = any(re.fullmatch(r"0,\d+|[\d.]+,(?:\d\d?|\d{4,})", text) for text in times)
    return _duration(root, None if points == commas else "." if points else ",")


def _duration(element: Element, mark: str | None) -> float | None:
    text, own = element.get("time", "").strip(), None
    with suppress(ValueError):
        if own := _seconds(text, mark):
            return own
    parts = [_duration(child, mark) for child in element if child.tag in _TIMED]
    if text and own is None and (not parts or None in parts):
        raise TableError(
            f"The time {quoted(text)} of {quoted(element.get('name') or element.tag)} is no "
            "number of seconds, or could be read two ways. Write it like 7200.5."
        )
    return own if set(parts) <= {None} else sum(filter(None, parts))


def _seconds(text: str, mark: str | None) -> float:
    if clock := _CLOCK.fullmatch(text) or _ISO_DURATION.fullmatch(text):
        hours, minutes, seconds = map(float, clock.groups("0"))
        return hours * 3600 + minutes * 60 + seconds
    number, unit = found.groups() if (found := _WITH_UNIT.fullmatch(text)) else (text, "s")
    try:
        seconds = float(number)
    except ValueError:
        # Under a decimal point, a comma is for thousands.
        plain = re.fullmatch(r"[1-9]\d{0,2},\d{3}", number) and mark == "."
        seconds = float(number.replace(",", "") if plain else read_number(number, usual_mark=mark))
    if not 0 <= seconds < _MOST_SECONDS:
        raise ValueError(text)
    return seconds / 1000 if unit == "ms" else seconds


def timestamps_of(root: Element) -> list[str]:
    """The suites', in the order of the file, and then the cases'."""
    timed = sorted((e for e in root.iter() if e.tag in _TIMED), key=lambda e: e.tag == "testcase")
    return [stamp for each in timed if (stamp := each.get("timestamp", "").strip())]


def moment_of(stamp: str) -> dt.datetime | None:
    """None if it cannot be read, or could be two days."""
    if epoch := _EPOCH.fullmatch(stamp):
        return dt.datetime.fromtimestamp(int(epoch[1]), dt.UTC)
    stamp = _ZONE_NAME.sub("", stamp)
    with suppress(ValueError):
        return dt.datetime.fromisoformat(stamp)
    with suppress(ValueError):
        found = readings(stamp)
        day_first = found.separator == "." and not found.short_year and "dmy" in found.dates
        days = {found.dates["dmy"]} if day_first else set(found.dates.values())
        if len(days) == 1:
            return dt.datetime.combine(days.pop(), found.time or dt.time())
    return None
