"""The share of time that an item is up, as more and more kinds of downtime are counted."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any


@dataclass(frozen=True)
class Task:
    """Preventive maintenance, due after each `interval` of operation."""

    interval: float
    duration: float
    delay: float = 0.0


def availability(
    mtbf: float, mttr: float, delay: float | None = None, tasks: Sequence[Task] = ()
) -> dict[str, Any]:
    """`delay` is the mean wait at a failure. While it is unknown, so is the operational figure."""
    # All of these are for one hour of operation.
    actions = 1 / mtbf + sum(1 / task.interval for task in tasks)
    working = mttr / mtbf + sum(task.duration / task.interval for task in tasks)
    waiting = (delay or 0) / mtbf + sum(task.delay / task.interval for task in tasks)
    return {
        "inherent": _availability_from(mttr / mtbf),
        "achieved": _availability_from(working),
        "operational": None if delay is None else _availability_from(working + waiting),
        "mdt": None if delay is None else mttr + delay,
        "mtbm": 1 / actions,
        "mean_maintenance_time": working / actions,
        "preventive_tasks": len(tasks),
    }


def _availability_from(down: float) -> float:
    """Any downtime at all keeps it below 1."""
    return min(1 / (1 + down), math.nextafter(1, 0)) if down else 1.0
