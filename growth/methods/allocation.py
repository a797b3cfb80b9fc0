"""Sharing a goal among the members of a group, as hazards."""

import math
from collections.abc import Callable, Sequence

from growth.methods.blocks import unreliability_of
from growth.methods.limits import NoEstimate, root

EQUAL, ARINC, AGREE = "equal", "arinc", "agree"
METHODS = (EQUAL, ARINC, AGREE)

_LOG_SCALES = (-600.0, 600.0)


def in_series(budget: float, weights: Sequence[float]) -> list[float]:
    total = math.fsum(weights)
    return [budget * (weight / total) for weight in weights]


def in_group(
    budget: float, weights: Sequence[float], combined: Callable[[list[float]], float]
) -> list[float] | None:
    """Hazards in proportion to the weights that, `combined`, use the whole budget; if any do."""

    def scaled(log_scale: float) -> list[float]:
        return in_series(math.exp(log_scale), weights)

    def excess(log_scale: float) -> float:
        return min(combined(scaled(log_scale)) / budget, 2) - 1

    if not budget or not excess(_LOG_SCALES[0]) < 0 < excess(_LOG_SCALES[1]):
        return None
    return scaled(root(excess, *_LOG_SCALES))


def with_importance(share: float, importance: float) -> float:
    """AGREE: an item may fail more often if only some of its failures fail the system."""
    if importance == 1:
        return share
    risk = unreliability_of(share)
    if risk >= importance:
        raise NoEstimate(
            "importance",
            f"more than the item’s share of the risk, {risk:.3g}: with less, it could fail on "
            "every mission and the goal would still be met",
        )
    return -math.log1p(-risk / importance)
