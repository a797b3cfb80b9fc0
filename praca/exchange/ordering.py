"""Putting dated rows oldest first without losing the order that the file gives within a day."""

import datetime as dt
from collections.abc import Mapping
from itertools import groupby, pairwise

from praca.exchange.dates import Moment


def oldest_first(moments: Mapping[int, Moment]) -> list[int]:
    """The lines in order of date, then of time of day where it is given."""
    lines = sorted(moments)
    # By majority, so that one late entry does not turn a log round.
    if sum(_direction(moments[a], moments[b]) for a, b in pairwise(lines)) < 0:
        lines.reverse()
    lines.sort(key=lambda line: moments[line].date)
    ordered: list[int] = []
    for _, same_day in groupby(lines, key=lambda line: moments[line].date):
        day = list(same_day)
        times = {line: time for line in day if (time := moments[line].time) is not None}
        by_time = iter(_by_time(times))
        # A row with no time keeps its place among those of its day.
        ordered.extend(next(by_time) if line in times else line for line in day)
    return ordered


def _by_time(times: dict[int, dt.time]) -> list[int]:
    if all(time.tzinfo for time in times.values()):
        return sorted(times, key=lambda line: times[line])
    return sorted(times, key=lambda line: times[line].replace(tzinfo=None))


def _direction(first: Moment, second: Moment) -> int:
    if first.date != second.date:
        return 1 if first.date < second.date else -1
    a, b = first.time, second.time
    if a is None or b is None or bool(a.tzinfo) != bool(b.tzinfo):
        return 0
    return (a < b) - (a > b)
