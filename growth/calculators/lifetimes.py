"""The calculators for failures against a clock that fit no growth model by likelihood."""

import math
from dataclasses import replace

from growth.calculators.calculator import Answer, Calculator
from growth.calculators.common import LEVEL, LEVEL_SHOWN, SIDES, level_of
from growth.calculators.fields import Amount, Choice, Count, InputError, Values
from growth.calculators.lists import Times
from growth.calculators.outputs import Output, number
from growth.drawing.plots import Axis, Picture, Plot, Series, Span, Spans
from growth.methods import lifetimes

MOST_FAILURES = 10_000
TIMES = Times(
    "times",
    "The time of each failure since the start of the test, in order.",
    each=Amount("time", ""),
    most=MOST_FAILURES,
)
END = Amount(
    "end", "When the test ended. Leave it out if the last failure ended it.", required=False
)
EXAMPLE = {"times": [4, 19, 33, 71, 118, 190, 265, 420, 610, 880], "end": 1000}
STORY = "Ten invented failures in 1,000 hours, further and further apart."


def end_of(values: Values, last: float | None = None) -> float | None:
    end: float | None = values["end"]
    last = last or max(values.get("times", ()), default=0.0)
    if end is not None and end < last:
        raise InputError("end", f"must not be before the last failure, at {last:g}")
    return end


def clock_of(values: Values) -> str:
    """A campaign says which its times are."""
    return str(values.get("clock", "time")).capitalize()


def rate_of(values: Values) -> str:
    return f"Failures per {values.get('clock', 'unit of time').removesuffix('s')}"


def steps_of(values: Values) -> int:
    return 10 + len(values["times"]) // 20


def _mtbf(values: Values) -> Answer:
    limits = lifetimes.mtbf(
        values["time"],
        values["failures"],
        values["confidence"],
        values["sides"],
        ended_by_failure=values["terminated"] == "failure",
    )
    verdict = lifetimes.against_target(limits, values["target"])
    return {**limits, "target": values["target"], "verdict": verdict, **level_of(values)}


def mtbf_picture(answers: dict[str, Answer], clock: str) -> Picture:
    rows = [
        Span(name, each["lower"], each["upper"], each["mtbf"] or each["lower"])
        for name, each in answers.items()
    ]
    first = next(iter(answers.values()))
    what = "MTBF with its" if first["mtbf"] else "With no failure there is only the lower of the"
    title = f"{what} {first['limits']} limits"
    return Spans(title, Axis(f"{clock} between failures"), rows, {"Target": first["target"]})


VERDICTS = {
    "met": "Met: the lower limit reaches it",
    "missed": "Missed: the upper limit is below it",
    "undecided": "Undecided: it lies above the lower limit",
}

MTBF = Calculator(
    name="mtbf",
    title="MTBF",
    summary="Mean time between failures with its chi-square limits, against a target.",
    fields=(
        Amount("time", "Total time on test, over all units."),
        Count("failures", "Failures in that time.", most=10**9),
        LEVEL,
        SIDES,
        Choice(
            "terminated",
            "Whether a set time or a failure ended the test.",
            options=("time", "failure"),
            required=False,
            default="time",
        ),
        Amount("target", "The MTBF required.", required=False),
    ),
    example={"time": 5000, "failures": 4, "confidence": 0.9, "target": 600},
    run=_mtbf,
    outputs=(
        Output("mtbf", "MTBF", absent="No estimate without a failure"),
        LEVEL_SHOWN,
        Output("lower", "Lower limit"),
        Output("upper", "Upper limit", absent="None without a failure"),
        Output("target", "Target"),
        Output("verdict", "Against the target", words=VERDICTS),
    ),
    plots=lambda values, answer: [mtbf_picture({"MTBF": answer}, clock_of(values))],
    method="Twice the time over a chi-square with 2r degrees of freedom, or 2r + 2 for the lower "
    "limit of a time-terminated test. The failure rate is taken as constant.",
    story="Four failures in 5,000 hours, against a target of 600.",
)


def _rate_plots(values: Values, answer: Answer) -> list[Picture]:
    points, clock = answer["points"], clock_of(values)
    at = [point["time"] for point in points]
    series = [
        Series(f"In a window of {number(answer['window'])}", at, [p["running"] for p in points]),
        Series("Since the start", at, [point["cumulative"] for point in points], "dashed"),
    ]
    return [Plot("Running-average failure rate", Axis(clock), Axis(rate_of(values)), series)]


FAILURE_RATE = Calculator(
    name="failure-rate",
    title="Running-average failure rate",
    summary="The failure rate in a window of time that slides along the test.",
    fields=(
        TIMES,
        END,
        Amount("window", "Its length. A quarter of the test if left out.", required=False),
        Amount("step", "How far it moves each time. A sixth of it if left out.", required=False),
    ),
    example={**EXAMPLE, "window": 300, "step": 50},
    run=lambda values: lifetimes.failure_rates(
        values["times"], end_of(values), values["window"], values["step"]
    ),
    steps=lambda values: 20 + steps_of(values),
    outputs=(
        Output("failure_rate", "Rate over the whole test"),
        Output("running", "Rate in the last window"),
        Output("window", "Length of the window"),
    ),
    plots=_rate_plots,
    method="The failures in the window over its length, drawn at the window's end.",
    story=STORY,
)


def _trend_plots(values: Values, answer: Answer) -> list[Picture]:
    times = values["times"]
    end = values["end"] or times[-1]
    series = [
        Series("Failures", times, range(1, len(times) + 1), "dots"),
        Series("A constant rate", [0, end], [0, len(times)], "dashed"),
    ]
    across, up = Axis(clock_of(values)), Axis("Failures so far", "count")
    return [Plot("Cumulative failures", across, up, series)]


TREND = Calculator(
    name="trend",
    title="Laplace trend test",
    summary="Whether failures are coming more slowly, more quickly, or show no trend.",
    fields=(TIMES, END, replace(LEVEL, help="Confidence needed to call it a trend, two-sided.")),
    example=EXAMPLE,
    run=lambda values: lifetimes.laplace(values["times"], end_of(values), values["confidence"]),
    steps=steps_of,
    outputs=(
        Output(
            "trend",
            "Trend",
            words={"improving": "Improving", "worsening": "Worsening", "none": "None shown"},
        ),
        Output("laplace", "Laplace statistic (below 0 is growth)"),
        Output("p_value", "p-value, two-sided"),
    ),
    plots=_trend_plots,
    method="The mean failure time is compared with the middle of the test. A failure that ended "
    "the test is left out. The p-value is a normal approximation, rough below four failures.",
    story=STORY,
)


def cumulative_mtbf(times: list[float]) -> Series:
    observed = [time / count for count, time in enumerate(times, 1)]
    return Series("Observed cumulative", times, observed, "dots")


def power_law(values: Values, answer: Answer, slope: float, title: str) -> Plot:
    """Both lines pass through the answer's MTBFs at the end of the test."""
    times = values["times"]
    ends = [times[0], values["end"] or times[-1]]
    back = (ends[0] / ends[1]) ** slope if slope > -10 else math.nan  # Too steep to draw.
    series = [
        cumulative_mtbf(times),
        Series("Fitted cumulative", ends, [answer["cumulative_mtbf"] * k for k in (back, 1)]),
        Series("Instantaneous", ends, [answer["mtbf"] * k for k in (back, 1)], "dashed"),
    ]
    return Plot(
        title,
        Axis(clock_of(values), "log"),
        Axis("MTBF", "log"),
        series,
        {"Target": values.get("target")},
    )


DUANE = Calculator(
    name="duane",
    title="Duane",
    summary="The growth slope and present MTBF, from a straight line on log-log axes.",
    fields=(TIMES, END),
    example=EXAMPLE,
    run=lambda values: lifetimes.duane(values["times"], end_of(values)),
    steps=steps_of,
    outputs=(
        Output("alpha", "Growth slope, alpha"),
        Output("mtbf", "Instantaneous MTBF at the end"),
        Output("cumulative_mtbf", "Cumulative MTBF at the end"),
        Output("r_squared", "R²"),
    ),
    plots=lambda values, answer: [power_law(values, answer, answer["alpha"], "Duane plot")],
    method="Least squares of log cumulative MTBF on log time. The instantaneous MTBF is the "
    "cumulative one over 1 − alpha. The points are not independent, so it gives no limits.",
    story=STORY,
)
