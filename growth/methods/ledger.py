"""Replays a campaign's events into demonstrated reliability. See docs/methods/method.md."""

from collections.abc import Container, Hashable, Iterable, Mapping, Sequence
from copy import copy
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np

from growth.methods.events import Event, Failure, Fix, Merge, Pass, Redesign
from growth.methods.figures import Band, Figure, band_of, figure_of, log_reliability
from growth.methods.sampling import SAMPLES, Midpoints, Sampler, Samples
from growth.methods.state import LedgerState, joint_log_odds
from praca.estimates import Estimate

__all__ = [
    "Band",
    "Event",
    "Failure",
    "FaultNotOpen",
    "Figure",
    "Fix",
    "Ledger",
    "Merge",
    "Pass",
    "Redesign",
    "Replay",
    "replay",
]

Classes = Mapping[Hashable, Estimate]


class FaultNotOpen(ValueError):
    def __init__(self, fault: str, position: int) -> None:
        super().__init__(f"fault {fault!r} cannot be fixed, as it is not open at that point")
        self.fault = fault
        self.position = position


def quietly() -> Any:
    """Certainty is a logarithm of 0, which is no error here."""
    return np.errstate(divide="ignore", under="ignore")


class Ledger:
    """The state after some events, from which more can follow. `sampled=False` gives no band."""

    def __init__(
        self,
        prior: Estimate,
        *,
        classes: Classes | None = None,
        confidence: float = 0.9,
        sampled: bool = True,
    ) -> None:
        if not 0 < confidence < 1:
            raise ValueError("confidence must be above 0 and below 1")
        self.confidence, self.length = confidence, 0
        with quietly():
            self._nominal = LedgerState(prior, Midpoints(), classes)
            self._samples = LedgerState(prior, Sampler(), classes) if sampled else None

    @property
    def open_faults(self) -> dict[str, Estimate]:
        return self._nominal.open_faults

    @property
    def classes(self) -> list[Hashable]:
        return list(self._nominal.by_class)

    def after(self, events: Iterable[Event]) -> Self:
        """A ledger that has taken these events too. This one stays as it is."""
        twin = copy(self)
        twin._nominal, twin._samples = copy(self._nominal), copy(self._samples)
        with quietly():
            for event in events:
                twin._apply(event)
        return twin

    def through(
        self, events: Sequence[Event], band_at: Container[int] | None
    ) -> tuple[Self, list[Figure]]:
        """As `after`, with the figure at each. Positions count from the ledger's first event."""
        twin, points, end = self.after(()), [], self.length + len(events)
        with quietly():
            for position, event in enumerate(events, self.length):
                twin._apply(event)
                banded = position == end - 1 or band_at is None or position in band_at
                points.append(twin.figure(banded))
        return twin, points

    def _apply(self, event: Event) -> None:
        if isinstance(event, Fix) and event.fault not in self.open_faults:
            raise FaultNotOpen(event.fault, self.length)
        self._nominal.apply(event)
        if self._samples:
            self._samples.apply(event)
        self.length += 1

    @property
    def _drawn(self) -> LedgerState | None:
        samples: Any = self._samples
        return samples if samples and samples.source.has_drawn else None

    def figure(self, banded: bool = True) -> Figure:
        nominal, band = self._nominal, None
        if banded and (samples := self._drawn):
            band = band_of(samples.log_odds, samples.hazard.total, self.confidence)
        return figure_of(float(nominal.log_odds), float(nominal.hazard.total), band)

    def clear_of(self, classes: Iterable[Hashable]) -> float:
        """The nominal B of these classes together."""
        log_odds = joint_log_odds(self._nominal.by_class[name] for name in classes)
        return figure_of(float(log_odds), 0.0, None).reliability

    def ceiling(self) -> Figure:
        """What the known faults allow, however many tests are passed."""
        samples = self._drawn
        band = band_of(np.inf, samples.hazard.total, self.confidence) if samples else None
        return figure_of(np.inf, float(self._nominal.hazard.total), band)

    def log_samples(self) -> Samples | None:
        """The logarithm of the reliability in each sample; None if no input is a range."""
        if (samples := self._drawn) is None:
            return None
        return np.broadcast_to(log_reliability(samples.log_odds, samples.hazard.total), SAMPLES)


@dataclass(frozen=True)
class Replay:
    start: Figure
    points: list[Figure]
    open_faults: dict[str, Estimate]
    ledger: Any = field(default=None, compare=False, repr=False)  # As the last event left it.

    @property
    def final(self) -> Figure:
        return self.points[-1] if self.points else self.start


def replay(
    prior: Estimate,
    events: Sequence[Event],
    *,
    confidence: float = 0.9,
    band_at: Container[int] | None = None,
    sampled: bool = True,
    classes: Classes | None = None,
) -> Replay:
    """Give the figure at the start and after each event.

    Once a range has entered, the start, the last event and the positions in `band_at` (counted
    from 0; None for all) get a band. `sampled=False` gives nominal values only.
    """
    ledger = Ledger(prior, classes=classes, confidence=confidence, sampled=sampled)
    start = ledger.figure()
    ledger, points = ledger.through(events, band_at)
    return Replay(start, points, ledger.open_faults, ledger)
