"""A replay for a chart, which goes on from the last one if events were only added."""

import math
import threading
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any

from growth.methods.ledger import Classes, Event, Pass, Replay, replay
from growth.methods.mission import Part
from growth.methods.mission_track import MissionReplay, StepEvents, replay_missions
from praca.estimates import Estimate

# Beyond this many steps, most passes get no band of their own: percentiles are the costly part.
BANDED_STEPS = 1000
_BANDS_IN_A_LONG_TRACK = 250
_MOST_KEPT = 8


def _stride(count: int) -> int:
    """A power of two, so that it seldom changes as a track grows."""
    return 1 if count <= BANDED_STEPS else 1 << math.ceil(math.log2(count / _BANDS_IN_A_LONG_TRACK))


def drawn_positions(events: Sequence[Event]) -> set[int]:
    """Where a chart needs a band: at intervals, and at each failure and fix."""
    turns = (place for place, event in enumerate(events) if not isinstance(event, Pass))
    return {*range(0, len(events), _stride(len(events))), *turns}


@dataclass(frozen=True)
class _Kept:
    inputs: Any
    events: list[Event]
    result: Replay


class Replays:
    """Remembers a few. It compares every input and event, so it can never serve a stale one."""

    def __init__(self) -> None:
        self._kept: dict[Hashable, _Kept] = {}
        self._missions: dict[Hashable, MissionReplay] = {}
        self._lock = threading.Lock()

    def of(
        self,
        name: Hashable,
        prior: Estimate,
        events: list[Event],
        confidence: float,
        classes: Classes,
    ) -> Replay:
        inputs = prior, confidence, list(classes.items()), _stride(len(events))
        kept, drawn = self._kept.get(name), drawn_positions(events)
        if kept and kept.inputs == inputs and events[: len(kept.events)] == kept.events:
            result = _extended(kept.result, events[len(kept.events) :], drawn)
        else:
            result = replay(prior, events, confidence=confidence, band_at=drawn, classes=classes)
        self._remember(self._kept, name, _Kept(inputs, events, result))
        return result

    def of_missions(
        self,
        name: Hashable,
        parts: Mapping[Hashable, Part],
        steps: Sequence[StepEvents],
        confidence: float,
    ) -> MissionReplay:
        result = replay_missions(parts, steps, confidence, self._missions.get(name))
        self._remember(self._missions, name, result)
        return result

    def _remember(self, kept: dict[Hashable, Any], name: Hashable, value: object) -> None:
        with self._lock:
            kept.pop(name, None)
            kept[name] = value
            if len(kept) > _MOST_KEPT:
                del kept[next(iter(kept))]


def _extended(earlier: Replay, more: list[Event], drawn: set[int]) -> Replay:
    points = list(earlier.points)
    if more and points and len(points) - 1 not in drawn:
        points[-1] = replace(points[-1], band=None)  # It had one only for being the last.
    ledger, added = earlier.ledger.through(more, drawn)
    return Replay(earlier.start, points + added, ledger.open_faults, ledger)
