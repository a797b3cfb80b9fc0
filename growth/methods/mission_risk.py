"""The chance that units which have reached their ages fail in the next mission."""

import math
from collections import Counter
from collections.abc import Sequence

import numpy as np

from growth.methods.weibull import Array, Fit

# A Weibull promises neither success nor failure, however a float rounds.
_LEAST, _MOST = 1e-300, math.nextafter(1, 0)


def known(beta: float, eta: float) -> Fit:
    """A Weibull that is given, and so has no limits."""
    return Fit(beta, 0.0, math.log(eta), 0, np.empty(0), np.empty(0))


def risk(fit: Fit, ages: Sequence[float], mission: float) -> dict[str, float | None]:
    """That any of them fails. They fail independently, but share the fit's uncertainty."""
    betas, levels = np.append(fit.betas, fit.beta), np.append(fit.levels, fit.level)
    hazards = np.zeros(len(betas))
    for age, count in Counter(ages).items():
        hazards += count * _hazard(betas, levels, fit.log_longest, age, mission)
    *_, best = risks = np.clip(-np.expm1(-hazards), _LEAST, _MOST)
    edge = risks[:-1]
    return {
        "risk": float(best),
        "lower": float(edge.min()) if fit.failures else None,
        "upper": float(edge.max()) if len(edge) else None,
        "reliability": min(max(math.exp(-hazards[-1]), _LEAST), _MOST),
    }


def _hazard(betas: Array, levels: Array, log_longest: float, age: float, mission: float) -> Array:
    """H(age + mission) - H(age), in a form that keeps its digits when the mission is short."""
    at_end = levels + betas * (math.log(age + mission) - log_longest)
    share = -np.expm1(-betas * math.log1p(mission / age)) if age else 1.0
    return np.exp(np.minimum(at_end + np.log(share), 600))
