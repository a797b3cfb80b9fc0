"""The ledger's state and its update rules, for one set of values or for all samples at once."""

import math
from collections import Counter
from collections.abc import Hashable

import numpy as np

from growth.methods.events import Event, Failure, Fix, Pass
from growth.methods.sampling import Midpoints, Sampler, Value
from praca.estimates import Estimate


class Hazard:
    """The sum of -log(1 - s) over the known faults.

    Sums are kept apart by order of magnitude: taking a severe fault out of one running total
    would leave rounding error that swamps a slight one.
    """

    def __init__(self) -> None:
        self._sums: dict[int, Value] = {}
        self._members: Counter[int] = Counter()
        self._fatal = 0

    @property
    def total(self) -> Value:
        return math.inf if self._fatal else sum(self._sums.values(), 0.0)

    def add(self, severity: Estimate, value: Value) -> None:
        self._change(severity, value, +1)

    def remove(self, severity: Estimate, value: Value) -> None:
        self._change(severity, value, -1)

    def _change(self, severity: Estimate, value: Value, sign: int) -> None:
        if severity.low == 1:
            self._fatal += sign
        elif severity.high > 0:
            size = math.frexp(severity.high)[1] // 8
            self._members[size] += sign
            if self._members[size]:
                self._sums[size] = self._sums.get(size, 0.0) - sign * np.log1p(-value)
            else:
                del self._sums[size]


class State:
    """Infinite log-odds mean certainty, so use it with NumPy's divide warning turned off."""

    def __init__(self, prior: Estimate, source: Midpoints | Sampler) -> None:
        self._source = source
        self._ruled_out = prior.high == 0
        self._severity_draws: dict[str, Hashable] = {}
        self.open_faults: dict[str, Estimate] = {}
        self.hazard = Hazard()
        assurance = self._fresh(prior)
        self.log_odds: Value = np.log(assurance) - np.log1p(-assurance)

    def apply(self, event: Event) -> None:
        match event:
            case Pass():
                self._pass(event)
            case Failure():
                self._fail(event)
            case Fix():
                self._fix(event)
            case _:
                raise TypeError(f"not a ledger event: {event!r}")

    def _pass(self, event: Pass) -> None:
        draw = object() if event.draw is None else event.draw
        log_miss = np.log1p(-event.coverage * self._source.value(event.effectiveness, draw))
        if event.acceptance < 1:
            log_miss = np.minimum(log_miss - math.log(event.acceptance), 0.0)
        # No evidence revives a prior of 0, and a perfect test would make it 0/0.
        if not self._ruled_out:
            self.log_odds = self.log_odds - event.count * log_miss

    def _fail(self, event: Failure) -> None:
        known = self.open_faults.get(event.fault)
        if known is None:
            self._severity_draws[event.fault] = object()
        else:
            if not event.severity.exceeds(known):
                return
            self.hazard.remove(known, self._severity(event.fault))
        self.open_faults[event.fault] = severity = event.severity.at_least(known)
        self.hazard.add(severity, self._severity(event.fault))

    def _fix(self, event: Fix) -> None:
        if event.effectiveness.high == 0:
            return
        if event.extended_effectiveness is not None:
            self._pass(Pass(event.extended_effectiveness))
        severity = self._severity(event.fault)
        self.hazard.remove(self.open_faults.pop(event.fault), severity)
        cure = self._fresh(event.effectiveness)
        # With loss = (1 - c) s, the odds of B (1 - loss) are (1 - loss) / (1 / odds + loss).
        log_loss = np.log1p(-cure) + np.log(severity)
        log_kept = np.log((1 - severity) + cure * severity)
        self.log_odds = log_kept - np.logaddexp(-self.log_odds, log_loss)

    def _severity(self, fault: str) -> Value:
        # Drawn again from its dimension each time, so open faults hold no samples in memory.
        return self._source.value(self.open_faults[fault], self._severity_draws[fault])

    def _fresh(self, estimate: Estimate) -> Value:
        return self._source.value(estimate, object())
