"""The mission figure along a history, going on from the last replay if events were only added."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass

from growth.methods.mission import MissionEvent, MissionHistory, Part, Replacement, VerifiedFix
from growth.methods.mission_figures import MissionFigure, mission_figure

# A figure takes about as long as its parts and fixes are many, so a long track gets fewer.
_WORK = 20_000
_MOST_FIGURES = 512
_FEWEST_FIGURES = 16

# The events of one step of a track. A step may have none.
StepEvents = tuple[MissionEvent, ...]


@dataclass(frozen=True)
class MissionReplay:
    inputs: tuple[object, ...]
    steps: Sequence[StepEvents]
    history: MissionHistory
    figures: list[MissionFigure | None]  # After each step.


def replay_missions(
    parts: Mapping[Hashable, Part],
    steps: Sequence[StepEvents],
    confidence: float,
    earlier: MissionReplay | None = None,
) -> MissionReplay:
    """Figures stand at intervals, at each design change and the step before it."""
    stride = _stride(len(parts), steps)
    inputs = list(parts.items()), confidence, stride
    if earlier and earlier.inputs == inputs and steps[: len(earlier.steps)] == earlier.steps:
        history, figures = earlier.history.after(()), list(earlier.figures)
    else:
        history, figures = MissionHistory(parts), []
    for place in range(len(figures), len(steps)):
        changes = any(isinstance(event, Replacement) for event in steps[place])
        if changes and figures and figures[-1] is None:
            figures[-1] = mission_figure(history, confidence)
        for event in steps[place]:
            history.apply(event)
        drawn = changes or place % stride == 0
        figures.append(mission_figure(history, confidence) if drawn else None)
    return MissionReplay(inputs, steps, history, figures)


def _stride(parts: int, steps: Sequence[StepEvents]) -> int:
    """A power of two, so that it seldom changes as a track grows."""
    fixes = sum(isinstance(event, VerifiedFix) for events in steps for event in events)
    most = min(max(_WORK // (2 * parts + fixes), _FEWEST_FIGURES), _MOST_FIGURES)
    if len(steps) <= most:
        return 1
    return 1 << math.ceil(math.log2(len(steps) / max(most // 4, _FEWEST_FIGURES)))
