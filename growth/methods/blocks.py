"""Reliability block diagrams.

Everything is a hazard, −ln(reliability): it adds up in series, and stays exact near both 0 and 1.
"""

import math
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property, partial
from itertools import accumulate

import numpy as np

SERIES, PARALLEL, K_OF_N, STANDBY = "series", "parallel", "k_of_n", "standby"
MOST_REDUNDANT = 50

# A unit with this hazard lasts for no part of the mission that a float could show.
_AT_ONCE = 1e18


def hazard_of(reliability: float) -> float:
    return abs(math.log(reliability)) if reliability else math.inf


def reliability_of(hazard: float) -> float:
    """1 only for certainty."""
    return min(math.exp(-hazard), math.nextafter(1, 0)) if hazard else 1.0


def unreliability_of(hazard: float) -> float:
    return -math.expm1(-hazard)


@dataclass(frozen=True)
class Rule:
    """How a group's members combine."""

    kind: str = SERIES
    needed: int = 1  # The k of k of n.
    switch: float = 1  # The chance that each changeover to a standby works.

    def combine(self, hazards: Sequence[float], steady: bool = False) -> float:
        """`steady` if each member fails at a constant rate, and only while it runs."""
        if self.kind == SERIES:
            return sum(hazards)
        if self.kind == STANDBY:
            works, fails = (_cold_standby if steady else _in_turn)(hazards, self.switch)
        else:
            works, fails = _at_least(self.needed if self.kind == K_OF_N else 1, hazards)
        fails = max(fails, math.ulp(0)) if all(hazards) else fails  # Tiny, but no certainty.
        return abs(math.log1p(-fails)) if fails < 0.5 else hazard_of(works)


def _at_least(needed: int, hazards: Sequence[float]) -> tuple[float, float]:
    working = np.ones(1)  # The chance of each count.
    for hazard in hazards:
        working = np.convolve(working, [unreliability_of(hazard), math.exp(-hazard)])
    return float(working[needed:].sum()), float(working[:needed].sum())


def _in_turn(hazards: Sequence[float], switch: float) -> tuple[float, float]:
    """Each one that is called on takes its whole risk, however late that is."""
    works, fails, reached = 0.0, 0.0, 1.0
    for place, hazard in enumerate(hazards):
        if place:
            fails, reached = fails + reached * (1 - switch), reached * switch
        works, reached = works + reached * math.exp(-hazard), reached * unreliability_of(hazard)
    return works, fails + reached


def _cold_standby(hazards: Sequence[float], switch: float) -> tuple[float, float]:
    """A Markov chain whose state is the unit in use. No term is negative, so none cancels."""
    count = len(hazards)
    leaving = np.append(np.minimum(hazards, _AT_ONCE), 0)
    halvings = max(math.frexp(leaving.max())[1] + 1, 0)
    rates = np.ldexp(leaving, -halvings)
    shifted = np.diag(rates.max() - rates) + np.diag(rates[:-1] * switch, 1)
    shifted[:-1, -1] += rates[:-1] * (1 - switch)
    moves = term = np.eye(count + 1)
    for power in range(1, count + 18):
        term = term @ shifted / power
        moves = moves + term
    moves *= math.exp(-rates.max())
    for done in range(1, halvings + 1):
        moves = moves @ moves
        np.fill_diagonal(moves, np.exp(-np.ldexp(rates, done)))  # Or its rounding would double.
    return min(float(moves[0, :-1].sum()), 1.0), float(moves[0, -1])


@dataclass(frozen=True, eq=False)
class Block:
    """A leaf has its `own` hazard. A group has `parts`, each there `copies` times."""

    name: str = ""
    own: float = 0
    rated: bool = False  # Whether `own` comes from a constant failure rate.
    parts: tuple["Block", ...] = ()
    rule: Rule = Rule()
    copies: int = 1

    @cached_property
    def hazard(self) -> float:
        return self.given([part.hazard for part in self.parts]) if self.parts else self.own

    @cached_property
    def steady(self) -> bool:
        """Whether it fails at a constant rate."""
        return self.rule.kind == SERIES and self.steady_parts if self.parts else self.rated

    @cached_property
    def steady_parts(self) -> bool:
        return all(part.steady for part in self.parts)

    @property
    def members(self) -> int:
        return len(self.parts) * self.copies

    def given(self, hazards: Sequence[float]) -> float:
        """Its hazard, were these those of its parts."""
        if self.rule.kind == SERIES:
            return self.copies * sum(hazards)
        return self.rule.combine([*hazards] * self.copies, self.steady_parts)

    @property
    def arrangement(self) -> str:
        if self.rule.kind == K_OF_N:
            return f"{self.rule.needed} of {self.members}"
        words = {SERIES: "in series", PARALLEL: "in parallel", STANDBY: "on standby"}
        return f"{self.members:,} {words[self.rule.kind]}"


def importances(system: Block) -> dict[Block, float]:
    """For each block within, the share of the unreliability that goes if it is perfect."""
    risk = unreliability_of(system.hazard)
    return {
        block: max(1 - unreliability_of(left) / risk, 0) if risk else 0
        for block, left in _if_perfect(system, lambda hazard: hazard)
    }


def _if_perfect(group: Block, system: Callable[[float], float]) -> Iterator[tuple[Block, float]]:
    """`system` gives the whole's hazard from this group's."""
    hazards = [part.hazard for part in group.parts]
    before, after = [0, *accumulate(hazards)], [0, *accumulate(hazards[::-1])][::-1]

    def through(place: int, hazard: float) -> float:
        if group.rule.kind == SERIES:
            return system(group.given([before[place], hazard, after[place + 1]]))
        return system(group.given([*hazards[:place], hazard, *hazards[place + 1 :]]))

    for place, part in enumerate(group.parts):
        yield part, through(place, 0)
        yield from _if_perfect(part, partial(through, place))
