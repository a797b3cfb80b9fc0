"""The chance that a stress exceeds a strength."""

import math
from abc import ABC, abstractmethod
from dataclasses import dataclass
from typing import Any

import numpy as np

from growth.methods.limits import NoEstimate, root, special

NORMAL, LOGNORMAL, WEIBULL = "normal", "lognormal", "weibull"
SHAPES = (NORMAL, LOGNORMAL, WEIBULL)

# As far into each tail as a float can follow.
_FARTHEST = 37.5
_STEP = 0.002
_SPREADS = (1e-4, 100)


class Spread(ABC):
    """A distribution, seen through the standard normal value that has the same percentile."""

    @abstractmethod
    def at(self, scores: Any) -> Any: ...

    @abstractmethod
    def score(self, values: Any) -> Any: ...

    def density(self, edges: Any) -> Any:
        """Its mean between each pair of edges."""
        with np.errstate(all="ignore"):
            return np.diff(special().ndtr(self.score(edges))) / np.diff(edges)


@dataclass(frozen=True)
class Normal(Spread):
    mean: float
    sd: float

    def at(self, scores: Any) -> Any:
        return self.mean + self.sd * scores

    def score(self, values: Any) -> Any:
        return (values - self.mean) / self.sd


@dataclass(frozen=True)
class Lognormal(Spread):
    log_mean: float
    log_sd: float

    def at(self, scores: Any) -> Any:
        return np.exp(self.log_mean + self.log_sd * scores)

    def score(self, values: Any) -> Any:
        return (np.log(np.maximum(values, 0)) - self.log_mean) / self.log_sd


@dataclass(frozen=True)
class Weibull(Spread):
    beta: float
    eta: float

    def at(self, scores: Any) -> Any:
        return self.eta * (-special().log_ndtr(-scores)) ** (1 / self.beta)

    def score(self, values: Any) -> Any:
        return -special().ndtri_exp(-((np.maximum(values, 0) / self.eta) ** self.beta))


def with_moments(shape: str, mean: float, sd: float) -> Spread:
    if shape == NORMAL:
        return Normal(mean, sd)
    if mean <= 0:
        raise NoEstimate("mean", f"a value above 0, since no {shape} variable is negative")
    if not _SPREADS[0] <= sd / mean <= _SPREADS[1]:
        raise NoEstimate("sd", "from {:g} to {:g} times the mean".format(*_SPREADS))
    log_variance = math.log1p((sd / mean) ** 2)
    if shape == LOGNORMAL:
        return Lognormal(math.log(mean) - log_variance / 2, math.sqrt(log_variance))
    inverse = root(lambda x: math.lgamma(1 + 2 * x) - 2 * math.lgamma(1 + x) - log_variance, 0, 20)
    return Weibull(1 / inverse, mean / math.gamma(1 + inverse))


def interfere(stress: Spread, strength: Spread) -> dict[str, float | None]:
    """`margin` is the normal value that has this reliability: None if beyond a float's reach."""
    if isinstance(stress, Normal) and isinstance(strength, Normal):
        margin = (strength.mean - stress.mean) / math.hypot(stress.sd, strength.sd)
    else:
        fails, holds = _exceeds(stress, strength), _exceeds(strength, stress)
        margin = float(-special().ndtri(fails) if fails < holds else special().ndtri(holds))
        if abs(margin) > _FARTHEST - 2.5:
            return {**chances(margin), "margin": None}
    return {**chances(margin), "margin": margin}


def chances(margin: float) -> dict[str, float]:
    reliability, risk = special().ndtr([margin, -margin]).tolist()
    # Tails that never end always overlap.
    return {"reliability": min(reliability, math.nextafter(1, 0)), "unreliability": risk}


def _exceeds(upper: Spread, lower: Spread) -> float:
    """Summed over the percentiles of both, so that neither can step between two points."""
    ndtr, scores = special().ndtr, np.arange(-_FARTHEST, _FARTHEST, _STEP)
    with np.errstate(all="ignore"):
        values = np.unique(np.concatenate([upper.at(scores), lower.at(scores)]))
        own, below = upper.score(values), ndtr(lower.score(values))
    # Each tail is taken from its own end, where it is exact.
    shares = np.where(own[1:] < 0, np.diff(ndtr(own)), -np.diff(ndtr(-own)))
    return float(np.sum(shares * (below[1:] + below[:-1]) / 2))
