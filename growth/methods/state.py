"""The ledger's state and its update rules, for one set of values or for all samples at once."""

import math
from collections import Counter
from collections.abc import Hashable, Iterable, Mapping
from copy import copy
from functools import reduce
from typing import NamedTuple

import numpy as np

from growth.methods.events import Event, Failure, Fix, Merge, Pass, Redesign
from growth.methods.sampling import Source, Value
from praca.estimates import Estimate

_MOST_REMEMBERED = 64


class Input(NamedTuple):
    """Names a judged input other than a test's effectiveness. It is that input's draw."""

    kind: str
    of: Hashable
    serial: int = 0


class Hazard:
    """The sum of -log(1 - s) over the known faults.

    Sums are kept apart by order of magnitude: taking a severe fault out of one running total
    would leave rounding error that swamps a slight one.
    """

    def __init__(self) -> None:
        self._sums: dict[int, Value] = {}
        self._members: Counter[int] = Counter()
        self._fatal = 0

    def __copy__(self) -> "Hazard":
        twin = Hazard()
        twin._sums, twin._members, twin._fatal = dict(self._sums), self._members.copy(), self._fatal
        return twin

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


def joint_log_odds(each: Iterable[Value]) -> Value:
    """Of all of several independent things. Odds against of a and b make a + b + ab."""
    return reduce(lambda x, y: -np.logaddexp(np.logaddexp(-x, -y), -x - y), each)


class LedgerState:
    """Infinite log-odds mean certainty, so use it with NumPy's divide warning turned off.

    `prior` is that of the fault class None; `classes` gives those of any others.
    """

    def __init__(
        self, prior: Estimate, source: Source, classes: Mapping[Hashable, Estimate] | None = None
    ) -> None:
        priors = {None: prior, **(classes or {})}
        if classes and any(each.high == 0 for each in priors.values()):
            raise ValueError("with several fault classes, every prior must be above 0")
        self.source = source
        self._ruled_out = prior.high == 0
        self._serial = 0
        self._severity_draws: dict[str, Hashable] = {}
        self._evidence: dict[Pass, Value] = {}
        self.open_faults: dict[str, Estimate] = {}
        self.hazard = Hazard()
        self.by_class: dict[Hashable, Value] = {}
        self._log_priors: dict[Hashable, Value] = {}
        self._merged_into: dict[Hashable, Hashable] = {}
        for name, estimate in priors.items():
            assurance = source.value(estimate, Input("prior", name))
            self._log_priors[name] = np.log(assurance)
            self.by_class[name] = self._log_priors[name] - np.log1p(-assurance)

    def __copy__(self) -> "LedgerState":
        """Arrays are replaced, never changed in place, so the two can share them."""
        twin = object.__new__(LedgerState)
        vars(twin).update({name: copy(part) for name, part in vars(self).items()})
        return twin

    @property
    def log_odds(self) -> Value:
        """Of B, over all classes."""
        classes = self.by_class
        return classes[None] if len(classes) == 1 else joint_log_odds(classes.values())

    def apply(self, event: Event) -> None:
        match event:
            case Pass():
                self._pass(event)
            case Failure():
                self._fail(event)
            case Fix():
                self._fix(event)
            case Merge():
                parts = [self.by_class[event.into], *map(self.by_class.pop, event.classes)]
                self.by_class[event.into] = joint_log_odds(parts)
                self._merged_into |= dict.fromkeys(event.classes, event.into)
            case Redesign():
                self._redesign(event)
            case _:
                raise TypeError(f"not a ledger event: {event!r}")

    def _pass(self, event: Pass) -> None:
        evidence = self._evidence.get(event)
        if evidence is None:
            evidence = self._weigh(event)
        # No evidence revives a prior of 0, and a perfect test would make it 0/0.
        if not self._ruled_out:
            self.by_class[event.fault_class] = self.by_class[event.fault_class] + evidence

    def _weigh(self, event: Pass) -> Value:
        draw = self._input("test", None) if event.draw is None else event.draw
        log_miss = np.log1p(-event.coverage * self.source.value(event.effectiveness, draw))
        if event.acceptance < 1:
            log_miss = np.minimum(log_miss - math.log(event.acceptance), 0.0)
        evidence: Value = -event.count * log_miss
        if event.draw is not None:
            if len(self._evidence) >= _MOST_REMEMBERED:
                self._evidence.clear()
            self._evidence[event] = evidence
        return evidence

    def _fail(self, event: Failure) -> None:
        known = self.open_faults.get(event.fault)
        if known is None:
            self._severity_draws[event.fault] = self._input("severity", event.fault)
        else:
            if not event.severity.exceeds(known):
                return
            self.hazard.remove(known, self._severity(event.fault))
        self.open_faults[event.fault] = severity = event.severity.at_least(known)
        self.hazard.add(severity, self._severity(event.fault))

    def _fix(self, event: Fix) -> None:
        if event.effectiveness.high == 0:
            return
        draw = self._input("diagnosis", event.fault)
        for fault_class, wider in event.classes:
            if wider is not None:
                self._pass(Pass(wider, draw=draw, fault_class=fault_class))
        severity = self._severity(event.fault)
        self.hazard.remove(self.open_faults.pop(event.fault), severity)
        cure = self.source.value(event.effectiveness, self._input("fix", event.fault))
        log_loss = np.log1p(-cure) + np.log(severity)
        log_kept = np.log((1 - severity) + cure * severity)
        for name, _ in event.classes:
            self._lower(name, log_kept, log_loss)

    def _redesign(self, event: Redesign) -> None:
        for name in event.classes:
            log_kept = event.share * self._log_priors[name]
            while name in self._merged_into:
                name = self._merged_into[name]
            self._lower(name, log_kept, np.log(-np.expm1(log_kept)))

    def _lower(self, name: Hashable, log_kept: Value, log_loss: Value) -> None:
        # The odds of B (1 - loss) are (1 - loss) / (1 / odds + loss).
        self.by_class[name] = log_kept - np.logaddexp(-self.by_class[name], log_loss)

    def _severity(self, fault: str) -> Value:
        # Drawn again from its dimension each time, so open faults hold no samples in memory.
        return self.source.value(self.open_faults[fault], self._severity_draws[fault])

    def _input(self, kind: str, of: Hashable) -> Input:
        self._serial += 1
        return Input(kind, of, self._serial)
