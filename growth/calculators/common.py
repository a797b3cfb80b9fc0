"""Inputs and outputs that several calculators share."""

from growth.calculators.fields import Choice, Count, InputError, Judged, Name, Probability, Values
from growth.calculators.outputs import Output, chance
from growth.methods.ledger import FaultNotOpen

PRIOR = Judged("prior", "Probability, before any test, that there is no fault.", zero=False)
EFFECTIVENESS = Judged("effectiveness", "Probability that one test finds a fault that is there.")
TESTS = Count("tests", "Tests passed, with no failure.", most=1_000_000)
REPEAT_COVERAGE = Probability(
    "repeat_coverage", "Share of each test after the first that is new.", required=False, default=1
)
ACCEPTANCE = Probability(
    "acceptance",
    "Probability that a fault-free item passes.",
    zero=False,
    required=False,
    default=1,
)
GOAL = Probability("goal", "The reliability to be demonstrated.", zero=False, one=False)
CONFIDENCE = Probability(
    "confidence",
    "Share of the inputs’ range that lies above the lower bound.",
    zero=False,
    one=False,
    required=False,
    default=0.9,
)
LEVEL = Probability(
    "confidence",
    "Confidence of the limits.",
    least=0.01,
    most=0.999999,
    required=False,
    default=0.9,
)
SIDES = Choice(
    "sides",
    "With 1, each limit holds at that confidence by itself. With 2, they hold together.",
    options=(1, 2),
    required=False,
    default=1,
)
FAULT = Name("fault", "Name that ties a fault's failures to its fix.")
FIX_EFFECTIVENESS = Judged(
    "effectiveness", "Probability that the fix removed the cause; 0 accepts the risk."
)
NEW_SHARE = Probability("share", "Share of the design that is new.", zero=False)
NAME = Name("name", "For the answer.", required=False)

FIGURE = (
    chance("reliability", "Demonstrated reliability"),
    chance(
        "lower_bound", "Judged lower bound, from the inputs’ ranges", "None: no input is a range"
    ),
    chance("mean", "Mean over the ranges"),
    Output("unreliability", "Unreliability"),
)
LEVEL_SHOWN = Output("limits", "Limits", "text")


def level_of(values: Values) -> Values:
    """Every answer with limits says how they are meant."""
    confidence, sides = values["confidence"], values["sides"]
    words = f"{100 * confidence:g}% {'one' if sides == 1 else 'two'}-sided"
    return {"confidence": confidence, "sides": sides, "limits": words}


def not_open(error: FaultNotOpen) -> InputError:
    return InputError(
        f"events[{error.position}].fault",
        f"must name a fault that has failed and is not yet fixed, unlike {error.fault!r}",
    )


def counts_to(most: int, points: int = 60) -> list[int]:
    """From 0 to `most`, evenly, for a curve."""
    return sorted({round(most * step / points) for step in range(points + 1)})
