"""The safety margin that a test to failure demonstrates, by the noncentral t distribution."""

import math

from growth.methods.limits import NoEstimate, root, special

WIDEST = 200
MOST_SAMPLES = 10_000


def demonstrated(observed: float, samples: int, confidence: float) -> float:
    """The lower limit of the population's margin. Both are in standard deviations."""
    if abs(observed) > WIDEST:
        raise NoEstimate(
            "sd", f"a margin within {WIDEST} standard deviations of the boundary: check its units"
        )
    size = math.sqrt(samples)

    def excess(margin: float) -> float:
        return _below(observed * size, samples - 1, margin * size) - confidence

    reach = 6 * (abs(observed) + 1) / math.sqrt(samples - 1)
    return root(excess, observed - reach, observed + reach)


def needed(margin: float, samples: int, confidence: float) -> float:
    """The margin that must be observed to demonstrate this one."""
    size = math.sqrt(samples)
    return float(special().nctdtrit(samples - 1, margin * size, confidence)) / size


def _below(t: float, freedom: int, centre: float) -> float:
    chance = float(special().nctdtr(freedom, centre, t))
    # scipy gives up only far out in a tail.
    return float(t > centre) if math.isnan(chance) else chance


def in_words(margin: float) -> str:
    """Rounded down, so that one just short of its requirement does not look equal to it."""
    return f"{math.floor(round(100 * margin, 9)) / 100:,.2f}"
