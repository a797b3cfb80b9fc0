"""Strength against stress."""

import numpy as np

from growth.calculators.calculator import Answer, Calculator
from growth.calculators.common import LEVEL
from growth.calculators.fields import Amount, Choice, Count, InputError, Signed, Values, join
from growth.calculators.lists import Group
from growth.calculators.outputs import Output, chance
from growth.drawing.plots import Axis, Picture, Plot, Series
from growth.methods import interference, margin
from growth.methods.interference import LOGNORMAL, NORMAL, WEIBULL, Normal, Spread
from growth.methods.limits import NoEstimate

_MOMENTS = ("mean", "sd")
_OWN = {LOGNORMAL: ("log_mean", "log_sd"), WEIBULL: ("beta", "eta")}
_SPREAD = (
    Choice(
        "distribution", "Its shape.", options=interference.SHAPES, required=False, default=NORMAL
    ),
    Signed("mean", "Its mean.", required=False),
    Amount("sd", "Its standard deviation.", required=False),
    Signed(
        "log_mean",
        "Lognormal, in place of the mean: that of its natural logarithm.",
        most=50,
        required=False,
    ),
    Amount(
        "log_sd",
        "With that, its logarithm’s standard deviation.",
        least=1e-4,
        most=5,
        required=False,
    ),
    Amount(
        "beta",
        "Weibull, in place of mean and deviation: its shape.",
        least=0.1,
        most=1e4,
        required=False,
    ),
    Amount("eta", "With that, its scale.", required=False),
)


def _spread(values: Values, name: str) -> Spread:
    given, shape = values[name], values[name]["distribution"]
    named = tuple(each.name for each in _SPREAD[1:] if given[each.name] is not None)
    if named == _OWN.get(shape):
        kind = interference.Lognormal if shape == LOGNORMAL else interference.Weibull
        return kind(*(given[each] for each in named))
    if named != _MOMENTS:
        pairs = ", or ".join(" and ".join(pair) for pair in (_MOMENTS, _OWN.get(shape)) if pair)
        raise InputError(name, f"is {shape}, so it must have just {pairs}")
    try:
        return interference.with_moments(shape, given["mean"], given["sd"])
    except NoEstimate as error:
        raise NoEstimate(join(name, error.field), error.needs) from None


def _interfere(values: Values) -> Answer:
    return interference.interfere(_spread(values, "stress"), _spread(values, "strength"))


def _edges(*spreads: Spread) -> np.ndarray:
    """Fine across each of them, however far apart they lie."""
    ends = [each.at(np.array([-3.6, 3.6 if isinstance(each, Normal) else 3])) for each in spreads]
    spans = [*ends, (np.min(ends), np.max(ends))]
    edges = np.unique(np.concatenate([np.linspace(low, high, 160) for low, high in spans]))
    return edges[np.append(True, np.diff(edges) > 1e-9 * np.abs(edges[1:]))]


def overlap(stress: Spread, strength: Spread, across: str) -> Plot:
    edges = _edges(stress, strength)
    x, curves = _middles(edges), [each.density(edges) for each in (stress, strength)]
    series = [
        Series("Stress", x, curves[0].tolist(), "dashed"),
        Series("Strength", x, curves[1].tolist()),
        Series("Overlap", x, [0] * len(x), "band", np.minimum(*curves).tolist()),
    ]
    title = "Failures come from where the two overlap"
    return Plot(title, Axis(across), Axis("Probability density"), series, from_zero=True)


def _middles(edges: np.ndarray) -> list[float]:
    return list((edges[1:] + edges[:-1]) / 2)


def _overlap(values: Values, answer: Answer) -> list[Picture]:
    across = values.get("measured_in") or "Stress and strength"
    return [overlap(_spread(values, "stress"), _spread(values, "strength"), across)]


STRESS_STRENGTH = Calculator(
    name="stress-strength",
    title="Stress and strength",
    summary="The chance that a strength exceeds a stress, when both vary.",
    fields=(
        Group("stress", "The load.", members=_SPREAD),
        Group("strength", "The load at which it fails, in the same units.", members=_SPREAD),
    ),
    example={
        "stress": {"distribution": "lognormal", "mean": 310, "sd": 45},
        "strength": {"distribution": "weibull", "mean": 480, "sd": 50},
    },
    run=_interfere,
    steps=lambda values: (
        1 if {each["distribution"] for each in values.values()} == {NORMAL} else 50
    ),
    outputs=(
        chance("reliability", "Reliability"),
        Output("unreliability", "Unreliability"),
        Output("margin", "Safety margin, in standard deviations", absent="Beyond 35"),
    ),
    plots=_overlap,
    method="Stress and strength are independent. If both are normal, the margin is the difference "
    "of their means over the root of the sum of their variances. Otherwise the chance is summed "
    "numerically, and the margin is the normal one with that chance. Far tails rest on the shape "
    "that you assume, not on data.",
    story="An invented bracket: its peak stress and its strength, in megapascals.",
)


def _safety_margin(values: Values) -> Answer:
    sign = 1 if values["fails"] == "below" else -1
    observed = sign * (values["mean"] - values["boundary"]) / values["sd"]
    shown = margin.demonstrated(observed, values["samples"], values["confidence"])
    required = values["required"]
    return {
        "observed": observed,
        "demonstrated": shown,
        "observed_reliability": interference.chances(observed)["reliability"],
        **interference.chances(shown),
        "confidence": values["confidence"],
        "limits": f"{100 * values['confidence']:g}% one-sided",
        "meets": None if required is None else shown >= required,
        "observed_needed": None
        if required is None
        else margin.needed(required, values["samples"], values["confidence"]),
    }


def _against_boundary(values: Values, answer: Answer) -> list[Picture]:
    sample = Normal(values["mean"], values["sd"])
    sign = 1 if values["fails"] == "below" else -1
    least = Normal(values["boundary"] + sign * answer["demonstrated"] * sample.sd, sample.sd)
    edges = _edges(sample, least)
    series = [
        Series("As observed", _middles(edges), sample.density(edges).tolist()),
        Series(
            "With the demonstrated margin", _middles(edges), least.density(edges).tolist(), "dashed"
        ),
    ]
    axes = Axis(values.get("measured_in") or "Strength"), Axis("Probability density")
    marks = {"Boundary": values["boundary"]}
    return [Plot("Strength against the boundary", *axes, series, marks=marks, from_zero=True)]


SAFETY_MARGIN = Calculator(
    name="safety-margin",
    title="Safety margin",
    summary="The margin that a few samples, tested to failure, demonstrate at a confidence.",
    fields=(
        Signed("mean", "The mean level at which the samples failed."),
        Amount("sd", "The sample standard deviation of those levels."),
        Signed("boundary", "The worst level expected in service."),
        Count("samples", "How many were tested to failure.", least=2, most=margin.MOST_SAMPLES),
        LEVEL,
        Choice(
            "fails",
            "A unit fails in service if its level is below the boundary; or, as for cold, above.",
            options=("below", "above"),
            required=False,
            default="below",
        ),
        Amount("required", "The margin required.", zero=True, most=50, required=False),
    ),
    example={"mean": 21.5, "sd": 1.9, "boundary": 12, "samples": 8, "required": 3},
    run=_safety_margin,
    steps=lambda values: 5,
    outputs=(
        Output("observed", "Observed margin, in standard deviations"),
        Output("demonstrated", "Demonstrated margin"),
        Output("limits", "Confidence", "text"),
        chance("observed_reliability", "Reliability as observed"),
        chance("reliability", "Reliability demonstrated"),
        Output("meets", "Requirement", words={True: "Demonstrated", False: "Not demonstrated"}),
        Output("observed_needed", "Observed margin that it takes"),
    ),
    plots=_against_boundary,
    method="The observed margin is the distance from the boundary to the mean, in standard "
    "deviations. The demonstrated margin is its lower limit, from the noncentral t distribution. "
    "Strength is taken as normal, with one failure mode.",
    story="Eight invented relays, shaken until they chattered. The flight level is 12 g.",
)

CALCULATORS = (STRESS_STRENGTH, SAFETY_MARGIN)
