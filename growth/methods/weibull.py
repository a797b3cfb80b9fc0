"""The two-parameter Weibull by maximum likelihood, with likelihood-ratio and calibrated limits.

Times are taken as logs of their ratio to the longest, so their unit cannot matter and no power
overflows. The cumulative hazard is exp(level + beta * log(time / longest)).
"""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from growth.methods.conditional_limits import ConditionalLimits
from growth.methods.limits import NoEstimate, root, special

MOST_SHAPE = 1e6
LARGEST_LOG = 690.0
# An upper limit this far above its estimate says only that the data set none.
_FARTHEST = math.log(1e6)
# Along each side of the confidence region. Limits come within 1e-4 of their distance out.
_EDGE_POINTS = 400

Array = Any


@dataclass(frozen=True)
class Fit:
    """`betas` and `levels` run round the confidence region: a limit is the extreme along it.

    With a fitted shape and few failures those limits miss too often; `conditional` gives calibrated
    ones. With an assumed shape it is None, and the two kinds are the same.
    """

    beta: float
    level: float
    log_longest: float
    failures: int
    betas: Array
    levels: Array
    conditional: ConditionalLimits | None = None

    def __post_init__(self) -> None:
        if self.log_longest - self.level / self.beta > LARGEST_LOG:
            raise NoEstimate("failures", "more failures: these put the life beyond any number")

    def life(self, hazard: float) -> dict[str, float | None]:
        """The age at which the cumulative hazard reaches this. At 1 it is eta."""
        edge = self.log_longest + (math.log(hazard) - self.levels) / self.betas
        return self._life_within(hazard, edge.min(), edge.max())

    def calibrated_lives(self, hazards: Sequence[float]) -> list[dict[str, float | None]]:
        """As `life` for each, with calibrated limits. They always enclose the estimate."""
        if self.conditional is None:
            return [self.life(hazard) for hazard in hazards]
        lower, upper = (self.log_longest + x for x in self.conditional.log_lives(hazards))
        best = [self._log_life(hazard) for hazard in hazards]
        lower, upper = np.minimum(lower, best), np.maximum(upper, best)
        return list(map(self._life_within, hazards, lower, upper))

    def calibrated_shape(self) -> tuple[float, float] | tuple[None, None]:
        """The lower and upper limit on a fitted shape."""
        if self.conditional is None:
            return None, None
        lower, upper = self.conditional.shape()
        return min(lower, self.beta), max(upper, self.beta)

    def _log_life(self, hazard: float) -> float:
        return self.log_longest + (math.log(hazard) - self.level) / self.beta

    def _life_within(self, hazard: float, lower: float, upper: float) -> dict[str, float | None]:
        """The limits are given as logs."""
        best = self._log_life(hazard)
        bounded = self.failures and upper < min(best + _FARTHEST, LARGEST_LOG)
        return {
            "life": math.exp(best),
            "lower": math.exp(min(lower, LARGEST_LOG)),
            "upper": math.exp(upper) if bounded else None,
        }


def log_times(failures: Sequence[float], suspensions: Sequence[float]) -> tuple[Array, float]:
    """The failures come first."""
    times = np.array([*failures, *suspensions], dtype=float)
    longest = float(times.max())
    return np.log(times / longest), math.log(longest)


def fit(failures: Sequence[float], suspensions: Sequence[float], tail: float) -> Fit:
    """`tail` is the probability beyond each limit, at most a half."""
    _require_estimate(failures, suspensions)
    every, log_longest = log_times(failures, suspensions)
    count, mean = len(failures), float(every[: len(failures)].mean())
    logs, repeats = np.unique(every, return_counts=True)

    def slope(log_beta: float) -> float:
        weights = repeats * np.exp(math.exp(log_beta) * logs)
        return math.exp(-log_beta) + mean - float((weights * logs).sum() / weights.sum())

    def level(beta: float) -> float:
        return math.log(count / float((repeats * np.exp(beta * logs)).sum()))

    def profile(beta: float, best_level: float) -> float:
        """The log likelihood for each failure, less a constant."""
        return math.log(beta) + beta * mean + best_level

    if slope(math.log(MOST_SHAPE)) > 0:
        raise NoEstimate(
            "failures", "times that differ by more than rounding, or an assumed shape (beta)"
        )
    log_beta = root(slope, -12, math.log(MOST_SHAPE))
    beta = math.exp(log_beta)
    floor = profile(beta, level(beta)) - float(special().ndtri(tail)) ** 2 / (2 * count)

    def room(log_beta: float) -> float:
        return profile(math.exp(log_beta), level(math.exp(log_beta))) - floor

    low, high = (_crossing(room, log_beta, step) for step in (-1.0, 1.0))
    # Closer together at the ends, where the edge turns.
    along = (1 - np.cos(np.linspace(0, math.pi, _EDGE_POINTS))) / 2
    betas = np.exp(low + (high - low) * along)
    levels = np.array([level(each) for each in betas])
    below, above = _either_side(np.log(betas) + betas * mean + levels - floor)
    edge = np.concatenate([levels + below, levels + above])
    conditional = ConditionalLimits(every[:count], logs, repeats, beta, tail)
    return Fit(beta, level(beta), log_longest, count, np.tile(betas, 2), edge, conditional)


def _require_estimate(failures: Sequence[float], suspensions: Sequence[float]) -> None:
    """The likelihood has a peak just when some failure is before the longest time."""
    if not failures:
        raise NoEstimate("failures", "at least one failure, or an assumed shape (beta)")
    if min(failures) < max([*failures, *suspensions]):
        return
    cause = (
        "the only failure is the longest time"
        if len(failures) == 1
        else "all the failures are tied and nothing outlived them"
    )
    raise NoEstimate(
        "failures",
        f"a failure before the longest time, or an assumed shape (beta): {cause}, "
        "so the shape has no finite estimate",
    )


def _crossing(room: Callable[[float], float], start: float, step: float) -> float:
    if room(start) <= 0:
        return start
    while room(start + step) > 0:
        step *= 2
    return root(room, *sorted((start, start + step)))


def _either_side(room: Array) -> tuple[Array, Array]:
    """Both roots of exp(x) - 1 - x = room: how far the level can move at a given shape."""
    room = np.maximum(room, 1e-20)
    start = np.sqrt(2 * room)
    roots = np.array([-start - room, start])
    for _ in range(30):  # Newton's method, which closes on a convex function from outside.
        roots -= (np.expm1(roots) - roots - room) / np.expm1(roots)
    return roots[0], roots[1]
