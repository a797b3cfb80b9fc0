"""Replays a campaign's events into demonstrated reliability. See docs/method.md."""

from collections.abc import Container, Sequence
from dataclasses import dataclass

import numpy as np

from growth.methods.events import Event, Failure, Fix, Pass
from growth.methods.figures import Band, Figure, band_of, figure_of
from growth.methods.sampling import Midpoints, Sampler
from growth.methods.state import State
from praca.estimates import Estimate

__all__ = ["Band", "Event", "Failure", "FaultNotOpen", "Figure", "Fix", "Pass", "Replay", "replay"]


class FaultNotOpen(ValueError):
    def __init__(self, fault: str, position: int) -> None:
        super().__init__(f"fault {fault!r} cannot be fixed, as it is not open at that point")
        self.fault = fault
        self.position = position


@dataclass(frozen=True)
class Replay:
    start: Figure
    points: list[Figure]
    open_faults: dict[str, Estimate]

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
) -> Replay:
    """Give the figure at the start and after each event.

    Once a range has entered, the start, the last event and the positions in `band_at` (counted
    from 0; None for all) get a band. `sampled=False` gives nominal values only.
    """
    if not 0 < confidence < 1:
        raise ValueError("confidence must be above 0 and below 1")
    with np.errstate(divide="ignore", under="ignore"):
        sampler = Sampler()
        nominal = State(prior, Midpoints())
        samples = State(prior, sampler) if sampled else None

        def figure(banded: bool) -> Figure:
            band = None
            if banded and samples and sampler.has_drawn:
                band = band_of(samples.log_odds, samples.hazard.total, confidence)
            return figure_of(float(nominal.log_odds), float(nominal.hazard.total), band)

        start, points = figure(banded=True), []
        for position, event in enumerate(events):
            if isinstance(event, Fix) and event.fault not in nominal.open_faults:
                raise FaultNotOpen(event.fault, position)
            nominal.apply(event)
            if samples:
                samples.apply(event)
            last = position == len(events) - 1
            points.append(figure(banded=last or band_at is None or position in band_at))
    return Replay(start, points, nominal.open_faults)
