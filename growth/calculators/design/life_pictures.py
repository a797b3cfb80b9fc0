"""The probability plot, and risk against age."""

import math

import numpy as np

from growth.calculators.calculator import Answer
from growth.calculators.fields import Values
from growth.calculators.lifetimes import clock_of
from growth.drawing.plots import Axis, Picture, Plot, Series
from growth.methods import mission_risk
from growth.methods.median_ranks import median_ranks
from growth.methods.weibull import Fit

_POINTS = 80
# How far the lines run beyond the times in the data, as a factor.
_REACH = 30


def probability_plot(fit: Fit, values: Values, answer: Answer) -> Plot:
    failures, suspensions = values["failures"] or [], values["suspensions"] or []
    points = median_ranks(failures, suspensions)
    times = [*failures, *suspensions]
    first = min([0.01, *(share / 2 for _, share in points[:1])])
    last = max([0.95, *(share for _, share in points[-1:])])
    hazards = np.geomspace(-math.log1p(-first), -math.log1p(-last), _POINTS)
    shares = [-math.expm1(-hazard) for hazard in hazards]
    lives = list(zip(fit.calibrated_lives(hazards.tolist()), shares, strict=True))

    def line(label: str, key: str, look: str) -> Series:
        near = [
            (age, share)
            for life, share in lives
            if (age := life[key]) and min(times) / _REACH <= age <= max(times) * _REACH
        ]
        return Series(label, [age for age, _ in near], [share for _, share in near], look)

    series = [
        line("Fit" if failures else "If a failure is imminent", "life", "line"),
        line("Lower limit on life", "lower", "dashed"),
        line("Upper limit on life", "upper", "dotted"),
        Series("Failures", [time for time, _ in points], [at for _, at in points], "failures"),
    ]
    title = f"Weibull probability plot, with {answer['limits']} limits"
    across, up = Axis(clock_of(values), "log"), Axis("Share failed", "weibull")
    marks: dict[str, float | None] = {"Longest time": max(times)}
    return Plot(title, across, up, series, marks=marks, height=4.4)


def risk_plot(fit: Fit, values: Values) -> Picture:
    ages, mission = values["ages"] or [0.0], values["mission"]
    along = [float(age) for age in np.linspace(0, 1.25 * max(*ages, 4 * mission), _POINTS)]

    def risks(at: list[float]) -> list[float | None]:
        return [mission_risk.risk(fit, [age], mission)["risk"] for age in at]

    series = [Series("Risk", along, risks(along)), Series("Units", ages, risks(ages), "dots")]
    across, up = Axis("Age at the start of the mission"), Axis("Risk", "percent")
    return Plot("Risk on the next mission against age", across, up, series, from_zero=True)
