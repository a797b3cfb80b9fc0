"""Whether the runs contradict the judged inputs. See docs/guide/verdict.md."""

import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import NamedTuple

from growth.methods.ledger import Classes, Event, Failure, Pass, quietly
from growth.methods.sampling import Midpoints
from growth.methods.state import LedgerState
from praca.estimates import Estimate

# If the ledger's claims are right, the ratio ever reaches this with a chance of at most 1 in 20.
LIMIT = 20.0
HIGHEST = 1e12


class Surprising(NamedTuple):
    """A failure that the ledger thought less likely than the earlier runs did."""

    position: int
    claimed: float
    seen: float

    @property
    def ratio(self) -> float:
        return self.seen / self.claimed if self.claimed * HIGHEST > self.seen else HIGHEST


@dataclass(frozen=True)
class Check:
    surprise: float
    failures: list[Surprising]  # Those up to the peak, the most surprising first.

    @property
    def contradicted(self) -> bool:
        return round(self.surprise, 9) >= LIMIT


def check_inputs(
    prior: Estimate, events: Iterable[tuple[Event, Pass | None]], classes: Classes | None = None
) -> Check:
    """Each event comes with the credit of its run, had that passed; or None, to be left out."""
    runs = failures = 0
    log_ratio = log_peak = 0.0
    surprising: list[Surprising] = []
    by_the_peak = 0
    with quietly():
        state = LedgerState(prior, Midpoints(), classes)
        for position, (event, credit) in enumerate(events):
            failed = isinstance(event, Failure)
            if credit and not (isinstance(event, Failure) and event.fault in state.open_faults):
                claimed = _claimed(state, credit)
                seen = (failures + 0.5) / (runs + 1)
                if seen > claimed and failed:
                    surprising.append(Surprising(position, claimed, seen))
                    log_ratio += _log_ratio(seen, claimed)
                elif seen > claimed:
                    log_ratio += math.log1p(-seen) - math.log1p(-claimed)
                if log_ratio > log_peak:
                    log_peak, by_the_peak = log_ratio, len(surprising)
                runs, failures = runs + 1, failures + failed
            state.apply(event)
    surprise = math.exp(log_peak) if log_peak < math.log(HIGHEST) else HIGHEST
    return Check(surprise, sorted(surprising[:by_the_peak], key=lambda each: -each.ratio))


def _claimed(state: LedgerState, credit: Pass) -> float:
    """The ledger's chance that the run shows a new fault."""
    log_odds = float(state.by_class[credit.fault_class])
    faulty = math.exp(-log_odds) if log_odds > 700 else 1 / (1 + math.exp(log_odds))
    return faulty * credit.effectiveness.nominal * credit.coverage


def _log_ratio(seen: float, claimed: float) -> float:
    return math.log(seen) - math.log(claimed) if claimed else math.inf
