"""How a figure is spread, and which judged input it leans on most."""

import math
from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from growth.methods.figures import log_reliability
from growth.methods.ledger import Classes, Event, Ledger, quietly
from growth.methods.sampling import BELOW_ONE, Midpoints, Value
from growth.methods.state import Input, LedgerState
from praca.estimates import Estimate

BINS = 40
MOST_INPUTS = 500
_MOST_NINES = 12
WORDS = {"severity": "Severity", "fix": "Fix", "diagnosis": "Extended diagnosis"}


def distribution(ledger: Ledger, goal: float | None = None) -> dict[str, Any] | None:
    """A histogram of the samples; None if no input is a range."""
    logs = ledger.log_samples()
    if logs is None:
        return None
    chances = np.exp(logs)
    nines = -np.log10(np.maximum(-np.expm1(logs), 10.0**-_MOST_NINES))
    # Equal bins would put nearly every sample of a high figure into the last one.
    by_nines = bool(np.median(nines) > 1.5 and np.ptp(nines) > 1)
    values = nines if by_nines else chances
    low, high = float(values.min()), float(values.max())
    counts, edges = np.array([len(values)]), np.array([low, high])
    if high - low > 1e-12:
        counts, edges = np.histogram(values, BINS, (low, high))
    return {
        "scale": "nines" if by_nines else "percent",
        "edges": np.minimum(1 - 10**-edges if by_nines else edges, BELOW_ONE).tolist(),
        "shares": (counts / len(values)).tolist(),
        "share_meeting_goal": None if goal is None else float(np.mean(chances >= goal)),
    }


@dataclass(frozen=True)
class Swing:
    """The nominal figure with one input at each end, and all the others at their midpoints."""

    draw: Any
    estimate: Estimate
    ends: tuple[float, float]
    figures: tuple[float, float]
    size: float

    def as_json(self, label: str) -> dict[str, Any]:
        return {
            "input": label,
            "value": self.estimate.as_json(),
            "stated": self.estimate.is_range,
            "low": self.ends[0],
            "high": self.ends[1],
            "at_low": self.figures[0],
            "at_high": self.figures[1],
            "swing": self.size,
        }


def _ends(estimate: Estimate) -> tuple[float, float]:
    """A single number states no doubt, so its odds are halved and doubled instead."""
    low, high = estimate.low, estimate.high
    if not estimate.is_range:
        if low in (0, 1):
            return low, high
        low, high = low / (2 - low), 2 * high / (1 + high)
    return max(low, math.ulp(0.0)), min(high, BELOW_ONE)


class _Listing(Midpoints):
    def __init__(self) -> None:
        self.inputs: dict[Hashable, Estimate] = {}

    def value(self, estimate: Estimate, draw: Hashable) -> Value:
        # A run may override its type's value, and a fault may be seen again at a higher one.
        if draw not in self.inputs or (isinstance(draw, Input) and draw.kind == "severity"):
            self.inputs[draw] = estimate
        return super().value(estimate, draw)


class _OneAtATime(Midpoints):
    """Samples 2i and 2i + 1 have input i at its ends."""

    def __init__(self, draws: Sequence[Hashable]) -> None:
        self._places = {draw: 2 * place for place, draw in enumerate(draws)}

    def value(self, estimate: Estimate, draw: Hashable) -> Value:
        middle = super().value(estimate, draw)
        if (place := self._places.get(draw)) is None:
            return middle
        values = np.full(2 * len(self._places), middle, dtype=np.float64)
        values[place : place + 2] = _ends(estimate)
        return values


def swings(prior: Estimate, events: Sequence[Event], classes: Classes | None = None) -> list[Swing]:
    """Largest first, leaving out inputs that move nothing."""

    def run(source: Midpoints) -> LedgerState:
        with quietly():
            state = LedgerState(prior, source, classes)
            for event in events:
                state.apply(event)
        return state

    listing = _Listing()
    open_faults = run(listing).open_faults

    def is_history(draw: Hashable) -> bool:
        return isinstance(draw, Input) and draw.kind != "prior" and draw.of not in open_faults

    # If there are too many, the oldest fixes go: later passes have outweighed them.
    newest_first = reversed(listing.inputs)
    draws = sorted(newest_first, key=is_history)[:MOST_INPUTS]
    state = run(_OneAtATime(draws))
    logs = np.broadcast_to(log_reliability(state.log_odds, state.hazard.total), 2 * len(draws))
    found = []
    for draw, (at_low, at_high) in zip(draws, logs.reshape(-1, 2).tolist(), strict=True):
        better, worse = max(at_low, at_high), min(at_low, at_high)
        if better > worse and (size := -math.exp(better) * math.expm1(worse - better)):
            figures = min(math.exp(at_low), BELOW_ONE), min(math.exp(at_high), BELOW_ONE)
            estimate = listing.inputs[draw]
            found.append(Swing(draw, estimate, _ends(estimate), figures, size))
    return sorted(found, key=lambda swing: -swing.size)
