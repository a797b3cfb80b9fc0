"""What can happen to a ledger."""

from collections.abc import Hashable
from dataclasses import dataclass

from praca.estimates import Estimate


@dataclass(frozen=True)
class Pass:
    """A run that found nothing, or `count` such runs taken as one step.

    Passes with the same `draw` share one random draw of effectiveness; None shares with nothing.
    """

    effectiveness: Estimate
    coverage: float = 1.0
    draw: Hashable | None = None
    acceptance: float = 1.0
    count: int = 1
    fault_class: Hashable = None

    def __post_init__(self) -> None:
        if not 0 <= self.coverage <= 1:
            raise ValueError("coverage must be between 0 and 1")
        if not 0 < self.acceptance <= 1:
            raise ValueError("acceptance must be above 0 and at most 1")
        if self.count < 1:
            raise ValueError("count must be at least 1")


@dataclass(frozen=True)
class Failure:
    fault: str
    severity: Estimate


@dataclass(frozen=True)
class Fix:
    """A verified fix. An effectiveness of exactly 0 accepts the risk and leaves the fault open.

    `also` names further classes that saw the fault, each with its extended effectiveness or None.
    """

    fault: str
    effectiveness: Estimate
    extended_effectiveness: Estimate | None = None
    fault_class: Hashable = None
    also: tuple[tuple[Hashable, Estimate | None], ...] = ()

    @property
    def classes(self) -> list[tuple[Hashable, Estimate | None]]:
        return [(self.fault_class, self.extended_effectiveness), *self.also]


@dataclass(frozen=True)
class Merge:
    """From here on these classes are one with `into`, whose tests then speak for them all."""

    classes: tuple[Hashable, ...]
    into: Hashable = None


@dataclass(frozen=True)
class Redesign:
    """A design change. This share of what these classes cover goes back to their priors."""

    share: float
    classes: tuple[Hashable, ...] = (None,)

    def __post_init__(self) -> None:
        if not 0 < self.share <= 1:
            raise ValueError("share must be above 0 and at most 1")


Event = Pass | Failure | Fix | Merge | Redesign
