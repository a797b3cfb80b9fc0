"""How a sequential test behaves: its chance of accepting, and its expected length."""

import math
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np

from growth.methods.limits import special
from growth.methods.sequential import Lines

# Wald's parameter for each point of the curve: -1 is the reject level and 1 the accept level.
POWERS = tuple(step / 5 for step in range(-10, 11))
MOST_STAGES = 5_000
WIDEST = 40
_UNDECIDED = 1e-9


@dataclass(frozen=True)
class Point:
    """At one true failure rate. The exact values are None if they would take too long."""

    rate: float
    wald_accept: float
    wald_length: float
    accept: float | None = None
    length: float | None = None


@lru_cache(maxsize=256)
def curve(lines: Lines) -> tuple[Point, ...]:
    """A point for each of `POWERS`."""
    rough = [_wald(lines, power) for power in POWERS]
    exact = _exact(lines, np.array([rate for rate, _, _ in rough]))
    if exact is None:
        return tuple(Point(*each) for each in rough)
    return tuple(Point(*each, *true) for each, true in zip(rough, exact, strict=True))


def effort(lines: Lines) -> int:
    """About the milliseconds that `curve` takes: a test lasts as the square of the lines' gap."""
    return 10 + int(min((lines.reject_intercept - lines.accept_intercept) ** 2, 500))


def _wald(lines: Lines, power: float) -> tuple[float, float, float]:
    """It takes the test to stop exactly on a line, and never to be truncated."""
    low, high = lines.log_accept, lines.log_reject
    if power == 0:
        variance = lines.jump**2 * lines.slope * (1 - lines.slope if lines.trials else 1)
        return lines.slope, high / (high - low), -low * high / variance
    drift = power * lines.drift
    rate = (math.expm1(drift) if lines.trials else drift) / math.expm1(power * lines.jump)
    accept = math.expm1(power * high) / (math.expm1(power * high) - math.expm1(power * low))
    return rate, accept, (accept * low + (1 - accept) * high) / (rate * lines.jump - lines.drift)


def _exact(lines: Lines, rates: Any) -> list[tuple[float, float]] | None:
    """Carry the chance of each count of failures from one corner of the boundaries to the next."""
    width = math.ceil(lines.reject_intercept - lines.accept_intercept) + 2
    # A count rounds the lines outwards by up to one step each.
    width += 2 * math.ceil(min(lines.slope, WIDEST)) * lines.whole
    if (width := min(width, lines.failure_limit or width)) > WIDEST:
        return None
    alive = np.zeros((len(rates), width))  # By failures beyond `least`.
    alive[:, 0] = 1
    accepted, failures = np.zeros(len(rates)), np.zeros(len(rates))
    at, least, fatal = 0.0, 0, 1
    moves: dict[str, tuple[Any, Any]] = {}
    for _ in range(MOST_STAGES):
        while lines.rejects_until(fatal) <= at:
            fatal += 1
        end = min(lines.accepts_at(least), lines.rejects_until(fatal))
        if (key := f"{end - at:.10g}") not in moves:
            moves[key] = _moves(lines, rates, end - at, width)
        (onward, beyond), room = moves[key], fatal - least
        failures += fatal * (alive[:, :room] * beyond[:, room - 1 :: -1]).sum(axis=1)
        alive = (onward @ alive[:, :, None])[:, :, 0]
        alive[:, room:], at = 0, end
        while least < fatal and lines.accepts_at(least) <= at:
            accepted += alive[:, 0]
            failures += least * alive[:, 0]
            alive[:, :-1], alive[:, -1] = alive[:, 1:], 0
            least += 1
        if alive.max() < _UNDECIDED:
            # Wald's identity: the failures expected are the rate times the length expected.
            lengths = (failures / rates).tolist()
            return list(zip(accepted.clip(0, 1).tolist(), lengths, strict=True))
    return None


def _moves(lines: Lines, rates: Any, length: float, width: int) -> tuple[Any, Any]:
    """The chances of going from one count to another, and of more than so many failures."""
    counts, rates = np.arange(width), rates[:, None]
    if lines.trials:
        some = special().betainc(counts + 1, np.maximum(length - counts, 1), rates.clip(0, 1))
        beyond = np.where(counts < length, some, 0)
    else:
        beyond = special().gammainc(counts + 1, rates * length)
    exactly = -np.diff(beyond, prepend=1, axis=1)
    return np.tril(exactly[:, abs(counts[:, None] - counts)]), beyond
