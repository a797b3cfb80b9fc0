"""The figures read off a ledger's state."""

import math
import sys
from dataclasses import dataclass
from typing import Any

import numpy as np

from growth.methods.sampling import BELOW_ONE, SAMPLES, Samples, Value

PERCENTILES = (5, 25, 50, 75, 95)

# Sorted sample i stands for the centre of the i-th equal slice of probability.
_RANKS = (np.arange(SAMPLES) + 0.5) / SAMPLES


@dataclass(frozen=True)
class Band:
    mean: float
    percentiles: dict[str, float]
    lower_bound: float
    lower_bound_unreliability: float


@dataclass(frozen=True)
class Figure:
    """Nominal values, each with its complement: 1 - x loses a small x's digits."""

    reliability: float
    unreliability: float
    no_unknown_faults: float
    unknown_faults: float
    band: Band | None = None

    def as_json(self) -> dict[str, Any]:
        band = self.band
        return {
            "reliability": self.reliability,
            "unreliability": self.unreliability,
            "no_unknown_faults": self.no_unknown_faults,
            "unknown_faults": self.unknown_faults,
            "mean": band.mean if band else None,
            "percentiles": dict(band.percentiles) if band else None,
            "lower_bound": band.lower_bound if band else None,
            "lower_bound_unreliability": band.lower_bound_unreliability if band else None,
        }


def figure_of(log_odds: float, hazard: float, band: Band | None) -> Figure:
    lesser_odds = math.exp(-abs(log_odds))
    greater, lesser = 1 / (1 + lesser_odds), lesser_odds / (1 + lesser_odds)
    clear, faulty = (greater, lesser) if log_odds >= 0 else (lesser, greater)
    sure = log_odds == math.inf
    return Figure(
        *_settled(
            clear * math.exp(-hazard),
            faulty - clear * math.expm1(-hazard),
            certain=sure and hazard == 0,
        ),
        *_settled(clear, faulty, certain=sure),
        band,
    )


def band_of(log_odds: Value, hazard: Value, confidence: float) -> Band:
    certain = bool(np.all(log_odds == math.inf) and np.all(hazard == 0))
    with np.errstate(over="ignore"):
        clear, faulty = 1 / (1 + np.exp(-log_odds)), 1 / (1 + np.exp(log_odds))
    successes = _sorted(clear * np.exp(-hazard))
    failures = _sorted(faulty - clear * np.expm1(-hazard))[::-1]
    levels = [*(level / 100 for level in PERCENTILES), 1 - confidence]
    *percentiles, lower_bound = (
        _settled(success, failure, certain=certain)
        for success, failure in zip(
            np.interp(levels, _RANKS, successes), np.interp(levels, _RANKS, failures), strict=True
        )
    )
    return Band(
        _settled(successes.mean(), failures.mean(), certain=certain)[0],
        {str(level): pair[0] for level, pair in zip(PERCENTILES, percentiles, strict=True)},
        *lower_bound,
    )


def _sorted(value: Value) -> Samples:
    return np.sort(value) if isinstance(value, np.ndarray) else np.full(SAMPLES, value)


def _settled(success: float, failure: float, *, certain: bool) -> tuple[float, float]:
    """Trust the smaller of two complements, and keep 1 and 0 for true certainty."""
    if certain:
        return 1.0, 0.0
    if success < failure:
        return float(success), float(1 - success)
    return min(float(1 - failure), BELOW_ONE), max(float(failure), sys.float_info.min)
