"""A prior from what like hardware has done. The rule is our own; see docs/guide/verdict.md."""

from growth.methods import binomial
from growth.methods.classes import graded
from praca.estimates import Estimate

# What the starter scale gives a design with no heritage.
NEW_DESIGN = Estimate(0.2, 0.45)
LEVEL = 0.9


def from_count(missions: int, failures: int) -> Estimate:
    """From the one-sided binomial bound to Laplace's estimate."""
    bound = binomial.lower_bound(missions, failures, LEVEL) or 0.0
    return Estimate(bound, (missions - failures + 1) / (missions + 2))


def carried_over(earlier: Estimate, new_share: float) -> Estimate:
    """As a design change lowers a ledger, but never below the prior of a wholly new design."""
    ends = (
        max(then * new**new_share, min(then, new))
        for then, new in ((earlier.low, NEW_DESIGN.low), (earlier.high, NEW_DESIGN.high))
    )
    return graded([(Estimate(*ends), 1)])
