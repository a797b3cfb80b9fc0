"""Mission reliability and its bound, from a gamma process of faults: docs/methods/mission.md."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator
from dataclasses import dataclass
from functools import cached_property, lru_cache
from itertools import count

import numpy as np
from numpy.typing import NDArray

from growth.methods.limits import special
from growth.methods.mission import MissionHistory, PassedRun, Piece, StandingFix
from growth.methods.sampling import BELOW_ONE, SAMPLES, Samples, uniforms

# A value for each cell of the grid. Its axes are the starting hazard, the mass and the trust.
Grid = NDArray[np.float64]

_HAZARD = np.geomspace(0.001, 3, 30).reshape(-1, 1, 1)
_MASS = np.geomspace(3, 300, 12).reshape(1, -1, 1)
_TRUST = np.array([1, 0.75, 0.5]).reshape(1, 1, -1)
_RATE = _MASS / _HAZARD
_SHAPE = np.broadcast_shapes(_RATE.shape, _TRUST.shape)
# The bound is the mean of the samples within this share of the tail from it, which steadies it.
_SMOOTHING = 0.1


@dataclass(frozen=True)
class MissionFigure:
    reliability: float
    lower_bound: float

    def as_json(self) -> dict[str, float]:
        return {"reliability": self.reliability, "lower_bound": self.lower_bound}


def mission_figure(history: MissionHistory, confidence: float) -> MissionFigure:
    posterior = _Posterior(history)
    bound = exposure_cap(history, confidence)
    if bound:
        bound = min(bound, math.exp(-_upper_quantile(posterior.hazards(), confidence)))
    mean, most = min(posterior.mean(), BELOW_ONE), ceiling(history)
    return MissionFigure(mean * most, bound * most)


def ceiling(history: MissionHistory) -> float:
    """What the open failures with no run allow, however many tests are passed."""
    still_open = (seen for fault, seen in history.elsewhere.items() if fault not in history.fixes)
    return math.prod(1 - seen.severity for seen in still_open)


def exposure_cap(history: MissionHistory, confidence: float) -> float:
    """The binomial bound of the least exposed part, had it never failed.

    A long run may have failed at its very start, so here it is worth half a mission.
    """
    missions = min(each - history.assumed[name] for name, each in history.exposure.items())
    return min(math.exp(math.log1p(-confidence) / missions), BELOW_ONE) if missions > 0 else 0.0


def chance_of_passing(history: MissionHistory, runs: list[PassedRun]) -> float:
    """That all of these runs pass: the likelihood of the history with them, over that without."""
    later = history.after(runs)
    before, after = _Posterior(history), _Posterior(later)
    chances = before.weights * np.exp(after.log_weight - before.log_weight)
    for fault, (part, severity) in history.elsewhere.items():
        missed = (1 - severity) ** (later.exposure[part] - history.exposure[part])
        there = before.still_there.get(fault, 1.0)
        chances = chances * (1 - there + there * missed)
    return min(float(chances.sum()), 1.0)


def _upper_quantile(samples: Samples, confidence: float) -> float:
    tail = (1 - confidence) * SAMPLES
    places = SAMPLES - tail + np.linspace(-1, 1, 21) * _SMOOTHING * min(tail, SAMPLES - tail)
    return float(np.interp(places, np.arange(SAMPLES) + 0.5, np.sort(samples)).mean())


class _Posterior:
    """Leaves out open failures with no run, which only multiply the result."""

    def __init__(self, history: MissionHistory) -> None:
        self.history = history
        self.rates = {piece: _RATE + history.exposure_of(piece) for piece in history.shares}
        # Of each piece's gamma: its unseen faults, and then its open ones.
        self.shapes: dict[Piece, Grid] = {
            piece: history.parts[piece.part].reach * share * _MASS
            for piece, share in history.shares.items()
        }
        self.unreached = sum((1 - part.reach) * part.share for part in history.parts.values())
        self.log_weight = np.zeros(_SHAPE) + 0.5 * np.log(_HAZARD)
        # For each fixed fault, the chance that it is there all the same.
        self.not_removed: dict[Hashable, Grid] = {}
        # The same, for each fixed failure with no run.
        self.still_there: dict[Hashable, Grid] = {}
        self._weigh_exposure()
        self._weigh_faults()

    def _weigh_exposure(self) -> None:
        history = self.history
        in_use = [(p.part, share, history.exposure_of(p)) for p, share in history.shares.items()]
        for name, share, missions in (*in_use, *history.replaced):
            mass = history.parts[name].reach * share * _MASS
            self.log_weight -= mass * np.log1p(missions / _RATE)

    def _weigh_faults(self) -> None:
        history, open_runs = self.history, Counter[Piece]()
        self.log_weight += len(history.in_runs) * np.log(_MASS)
        for fault, (piece, runs) in history.in_runs.items():
            if fix := history.fixes.get(fault):
                self.not_removed[fault] = self._weigh_fixed(piece, runs, fix)
            else:
                open_runs[piece] += runs
        for piece, runs in open_runs.items():
            self.log_weight -= runs * np.log(self.rates[piece])
            self.shapes[piece] = self.shapes[piece] + runs
        for effectiveness in history.broken_fixes:
            self.log_weight += np.log1p(-_TRUST * effectiveness)
        for fault, (part, severity) in history.elsewhere.items():
            if fix := history.fixes.get(fault):
                removed = _TRUST * fix.effectiveness
                there = (1 - removed) * (1 - severity) ** (history.exposure[part] - fix.in_part)
                self.still_there[fault] = there / (there + removed)

    def _weigh_fixed(self, piece: Piece, runs: int, fix: StandingFix) -> Grid:
        removed = _TRUST * fix.effectiveness
        rate_then = _RATE + fix.in_piece
        there = (1 - removed) * (rate_then / self.rates[piece]) ** runs
        self.log_weight += np.log(there + removed) - runs * np.log(rate_then)
        return np.asarray(there / (there + removed))

    @cached_property
    def weights(self) -> Grid:
        weights: Grid = np.exp(self.log_weight - self.log_weight.max())
        return np.asarray(weights / weights.sum())

    def mean(self) -> float:
        history = self.history
        per_shape = {piece: np.log1p(1 / rate) for piece, rate in self.rates.items()}
        hazard = self.unreached * _MASS * np.log1p(1 / _RATE)
        hazard = hazard + sum(self.shapes[piece] * each for piece, each in per_shape.items())
        chances = self.weights * np.exp(-hazard)
        for fault, there in self.not_removed.items():
            piece, runs = history.in_runs[fault]
            chances *= 1 + there * np.expm1(-runs * per_shape[piece])
        for fault, there in self.still_there.items():
            chances *= 1 - there * history.elsewhere[fault].severity
        return float(chances.sum())

    def hazards(self) -> Samples:
        """Each draw inverts a fixed quasi-random number, so a small change moves it little."""
        history, dimensions = self.history, count()
        cells = _draw_cells(self.weights, dimensions)

        def drawn(values: Grid) -> Samples:
            return np.broadcast_to(values, _SHAPE).ravel()[cells]

        scores = {piece: (next(dimensions), next(dimensions)) for piece in self.shapes}
        hazards = np.zeros(SAMPLES)
        if self.unreached:
            unreached = _gamma(drawn(self.unreached * _MASS), next(dimensions), next(dimensions))
            hazards += unreached / drawn(_RATE)
        shapes = {piece: drawn(shape) for piece, shape in self.shapes.items()}
        for fault, there in self.not_removed.items():
            piece, runs = history.in_runs[fault]
            shapes[piece] += runs * (uniforms(next(dimensions)) < drawn(there))
        for piece, shape in shapes.items():
            hazards += _gamma(shape, *scores[piece]) / drawn(self.rates[piece])
        for fault, there in self.still_there.items():
            # A fatal fault has a finite hazard here, so that samples can be interpolated.
            hazard = -math.log1p(-min(history.elsewhere[fault].severity, BELOW_ONE))
            hazards += hazard * (uniforms(next(dimensions)) < drawn(there))
        return hazards


def _draw_cells(weights: Grid, dimensions: Iterator[int]) -> NDArray[np.intp]:
    """Places in the flattened grid, drawn one axis at a time."""
    cells = np.zeros(SAMPLES, dtype=np.intp)
    for axis, size in enumerate(_SHAPE):
        rows = weights.reshape(math.prod(_SHAPE[:axis]), size, -1).sum(axis=2) + 1e-300
        # Row r runs from r to r + 1, so that one search serves every row.
        ends = rows.cumsum(axis=1) / rows.sum(axis=1, keepdims=True) + np.arange(len(rows))[:, None]
        cells = np.searchsorted(ends.ravel(), cells + uniforms(next(dimensions)))
    return cells


def _gamma(shapes: Samples, first: int, second: int) -> Samples:
    """Gamma(a) is Gamma(a + 1) times U^(1/a), and Wilson and Hilferty's cube gives the former."""
    ninth = 1 / (9 * (shapes + 1))
    root = np.maximum(1 - ninth + _normals(first) * np.sqrt(ninth), 0)
    with np.errstate(under="ignore"):
        shrunk = uniforms(second) ** (1 / np.maximum(shapes, 1e-300))
    return np.asarray((shapes + 1) * root * root * root * shrunk)


@lru_cache(maxsize=64)
def _normals(dimension: int) -> Samples:
    return np.asarray(special().ndtri(uniforms(dimension)))
