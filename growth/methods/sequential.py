"""Wald's sequential test: its two lines, and where a test first crosses one."""

import decimal
import math
from collections.abc import Sequence
from dataclasses import dataclass

from growth.methods.limits import NoEstimate

# A count that lies on a line must not fall to either side of it by rounding.
_NOISE = 1e-9
# Nor must ten runs of 0.1 hours fall short of one hour.
SLACK = 1 - 1e-12
_LEAST_JUMP = 1e-4
_LONGEST = 1e15


@dataclass(frozen=True)
class Lines:
    """The log of the likelihood ratio is `jump * failures - drift * length`."""

    jump: float
    drift: float
    producer_risk: float
    consumer_risk: float
    truncate_at: float | None = None
    whole: bool = False  # The length is a count.
    trials: bool = False  # And each one can fail only once.

    @property
    def log_accept(self) -> float:
        return math.log(self.consumer_risk / (1 - self.producer_risk))

    @property
    def log_reject(self) -> float:
        return math.log((1 - self.consumer_risk) / self.producer_risk)

    @property
    def slope(self) -> float:
        return self.drift / self.jump

    @property
    def accept_intercept(self) -> float:
        return self.log_accept / self.jump

    @property
    def reject_intercept(self) -> float:
        return self.log_reject / self.jump

    @property
    def failure_limit(self) -> int | None:
        """The fewest failures that favour the reject level at the truncation."""
        if self.truncate_at is None:
            return None
        return math.floor(self.slope * self.truncate_at + _NOISE) + 1

    def on_accept_line(self, failures: int) -> float:
        length = (failures - self.accept_intercept) / self.slope
        return max(1, math.ceil(length - _NOISE)) if self.whole else length

    def on_reject_line(self, failures: int) -> float:
        length = (failures - self.reject_intercept) / self.slope
        return math.floor(length + _NOISE) if self.whole else length

    def accepts_at(self, failures: int) -> float:
        """The length at which a test with this many failures, and not rejected, is accepted."""
        return min(self.on_accept_line(failures), self.truncate_at or math.inf)

    def rejects_until(self, failures: int) -> float:
        """The failure of this number rejects if it comes at this length or sooner."""
        limit = self.failure_limit
        return math.inf if limit and failures >= limit else self.on_reject_line(failures)


def for_mtbf(
    accept: float,
    reject: float,
    producer_risk: float,
    consumer_risk: float,
    truncate_at: float | None = None,
    *,
    whole: bool = False,
) -> Lines:
    jump, drift = math.log(accept / reject), 1 / reject - 1 / accept
    return _checked(Lines(jump, drift, producer_risk, consumer_risk, truncate_at, whole), "mtbf")


def for_trials(
    accept: float,
    reject: float,
    producer_risk: float,
    consumer_risk: float,
    truncate_at: float | None = None,
) -> Lines:
    drift = math.log1p((accept - reject) / reject) if accept > reject else 0.0
    jump = drift + math.log1p(-reject) - math.log1p(-accept)
    lines = Lines(jump, drift, producer_risk, consumer_risk, truncate_at, True, True)
    return _checked(lines, "reliability")


def _checked(lines: Lines, level: str) -> Lines:
    if lines.jump <= 0:
        raise NoEstimate(f"{level}_accept", "a level above the reject level")
    if lines.producer_risk + lines.consumer_risk > 0.999:
        raise NoEstimate("consumer_risk", "risks that add up to less than 1")
    if lines.jump < _LEAST_JUMP or lines.on_accept_line(0) > _LONGEST:
        raise NoEstimate(f"{level}_accept", "a level far enough from the other for a test to end")
    if lines.truncate_at is not None:
        if lines.whole and lines.truncate_at % 1:
            raise NoEstimate("truncate_at", "a whole number")
        # Any sooner, and a test could be accepted on next to no evidence.
        if lines.truncate_at < (least := lines.on_accept_line(0)):
            shown = f"{least:,}" if lines.whole else f"{_rounded_up(least):,g}"
            raise NoEstimate("truncate_at", f"at least the earliest acceptance, {shown}")
    return lines


def _rounded_up(value: float) -> float:
    return float(decimal.Context(prec=6, rounding=decimal.ROUND_UP).create_decimal(value))


@dataclass(frozen=True)
class Crossing:
    decision: str  # accept or reject
    length: float
    failures: int
    by_truncation: bool


def first_crossing(lines: Lines, failures: Sequence[float], end: float) -> Crossing | None:
    """`failures` holds the length at each, in order. One at the point of acceptance comes first."""
    for before, length in enumerate(failures):
        if lines.accepts_at(before) < SLACK * length:
            return _accepted(lines, before)
        if length <= lines.rejects_until(count := before + 1):
            return Crossing("reject", length, count, length > lines.on_reject_line(count))
    reached = SLACK * lines.accepts_at(len(failures)) <= end
    return _accepted(lines, len(failures)) if reached else None


def _accepted(lines: Lines, failures: int) -> Crossing:
    length = lines.accepts_at(failures)
    return Crossing("accept", length, failures, length < lines.on_accept_line(failures))


def failures_to_reject(lines: Lines, failures: int, end: float) -> int | None:
    """How many more, one straight after another, would reject a test that is undecided."""
    above = lines.reject_intercept + lines.slope * end - failures
    # A failed trial also lengthens the test.
    more = max(1, math.ceil(above / (1 - lines.slope if lines.trials else 1) - _NOISE))
    if lines.failure_limit:
        more = min(more, lines.failure_limit - failures)
    too_late = lines.trials and lines.truncate_at and end + more > lines.truncate_at
    return None if too_late else more
