"""Which of many series of dated events has risen by more than chance would explain."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from growth.methods.limits import special

WINDOWS = (30, 90)
LONGEST_BASELINE = 365
SHORTEST_BASELINE = 90
SHORTEST_HISTORY = min(WINDOWS) + SHORTEST_BASELINE
LOOKBACK = max(WINDOWS) + LONGEST_BASELINE
# Of any false alarm in one look. It is low because the job looks again every day.
LEVEL = 0.01


@dataclass(frozen=True)
class Alarm:
    series: int  # Its place among those given.
    days: int
    count: int
    baseline_days: int
    baseline_count: int
    p_value: float


def rises(ages: Sequence[Sequence[int] | np.ndarray], history: int) -> list[Alarm]:
    """`ages` are each series' events, in days before today; `history` is the days on record."""
    if not ages:
        return []
    owners = np.repeat(np.arange(len(ages)), [len(series) for series in ages])
    days = np.concatenate(ages).astype(int)
    known = (days >= 0) & (days < LOOKBACK)
    series_days, counts = np.unique(owners[known] * LOOKBACK + days[known], return_counts=True)
    owners, days = np.divmod(series_days, LOOKBACK)

    def summed(values: np.ndarray, end: int) -> np.ndarray:
        return np.bincount(owners, values * (days < end), len(ages))

    tests, least_chances = [], []
    for window in WINDOWS:
        baseline = min(history - window, LONGEST_BASELINE)
        if baseline < SHORTEST_BASELINE:
            continue
        recent, total = summed(counts, window), summed(counts, window + baseline)
        earlier = total - recent
        # One fault often brings several reports on one day, and they are one piece of evidence.
        spread = summed(counts**2, window + baseline) - recent**2 / window - earlier**2 / baseline
        bunching = np.maximum(spread / np.maximum(total, 1), 1)
        # At a steady rate each event falls in the window with this chance, whatever the rate is.
        share = window / (window + baseline)
        tail = special().betainc(np.maximum(recent, 1) / bunching, earlier / bunching + 1, share)
        tests.append((window, baseline, recent, earlier, np.where(recent > 0, tail, 1.0)))
        least_chances.append(share ** (total / bunching))
    if not tests:
        return []
    level = LEVEL / _testable(np.concatenate(least_chances))
    found: dict[int, Alarm] = {}
    for window, baseline, recent, earlier, chances in tests:
        for at in np.flatnonzero(chances <= level).tolist():
            if at not in found or chances[at] < found[at].p_value:
                seen = int(recent[at]), baseline, int(earlier[at])
                found[at] = Alarm(at, window, *seen, float(chances[at]))
    return sorted(found.values(), key=lambda alarm: alarm.p_value)


def _testable(least_chances: np.ndarray) -> int:
    """Tarone's divisor: a series too sparse ever to raise an alarm takes no share of the level."""
    ordered, divisors = np.sort(least_chances), np.arange(1, len(least_chances) + 1)
    able = np.searchsorted(ordered, LEVEL / divisors, side="right")
    return int(divisors[np.argmax(able <= divisors)])
