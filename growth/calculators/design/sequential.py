"""The calculators for Wald's sequential test, on a clock and on passes and failures."""

from collections.abc import Callable, Sequence
from dataclasses import asdict

from growth.calculators.calculator import Answer, Calculator
from growth.calculators.fields import Amount, Choice, Count, Outcomes, Probability, Values
from growth.calculators.lifetimes import MOST_FAILURES, end_of
from growth.calculators.lists import Times
from growth.calculators.outputs import Listing, Output, chance
from growth.drawing.plots import Axis, Picture, Plot, Series
from growth.methods import operating, sequential
from growth.methods.limits import NoEstimate
from growth.methods.sequential import Lines

MOST_TRIALS = 500_000
TABLE_ROWS = 15
DECISIONS = {"accept": "Accept", "reject": "Reject", "continue": "Continue testing"}
_TOO_LONG = "Too long a test to work out exactly"


def _answer(
    lines: Lines, failures: Sequence[float], end: float | None, level: Callable[[float], float]
) -> Answer:
    """`level` turns a failure rate into an MTBF or a reliability."""
    points = operating.curve(lines)
    bad, good = (points[operating.POWERS.index(power)] for power in (-1, 1))
    return {
        "earliest_accept": lines.accepts_at(0),
        "slope": lines.slope,
        "accept_intercept": lines.accept_intercept,
        "reject_intercept": lines.reject_intercept,
        "truncate_at": lines.truncate_at,
        "failure_limit": lines.failure_limit,
        "true_producer_risk": None if good.accept is None else 1 - good.accept,
        "true_consumer_risk": bad.accept,
        "expected_length_at_accept": good.length,
        "expected_length_at_reject": bad.length,
        "wald_length_at_accept": good.wald_length,
        "wald_length_at_reject": bad.wald_length,
        **_progress(lines, failures, end),
        "boundaries": _boundaries(lines),
        "curve": [{"level": level(point.rate), **asdict(point)} for point in points],
    }


def _progress(lines: Lines, failures: Sequence[float], end: float | None) -> Answer:
    names = ("decision", "length", "failures", "crossing", "more_to_accept", "failures_to_reject")
    found: Answer = dict.fromkeys(names)
    if end is None:
        return found
    count = len(failures)
    found |= {"length": end, "failures": count}
    if crossing := sequential.first_crossing(lines, failures, end):
        return found | {"decision": crossing.decision, "crossing": asdict(crossing)}
    return found | {
        "decision": "continue",
        "more_to_accept": lines.accepts_at(count) - end,
        "failures_to_reject": sequential.failures_to_reject(lines, count, end),
    }


def _boundaries(lines: Lines) -> list[Answer]:
    rows = []
    for count in range(min(TABLE_ROWS, lines.failure_limit or TABLE_ROWS) + 1):
        until = min(lines.rejects_until(count), lines.truncate_at or float("inf"))
        possible = until >= (count if lines.trials else 0) and count > 0
        rows.append(
            {
                "failures": count,
                "reject_until": until if possible else None,
                "accept_from": None if count == lines.failure_limit else lines.accepts_at(count),
            }
        )
    return rows


def _mtbf_lines(values: Values) -> Lines:
    return sequential.for_mtbf(
        values["mtbf_accept"],
        values["mtbf_reject"],
        values["producer_risk"],
        values["consumer_risk"],
        values["truncate_at"],
        whole=values["clock"] == "cycles",
    )


def _mtbf(values: Values) -> Answer:
    lines, times = _mtbf_lines(values), values["times"] or []
    end = end_of(values | {"times": times})
    return _answer(lines, times, times[-1] if end is None and times else end, lambda rate: 1 / rate)


def _failed_at(values: Values) -> list[float]:
    if "outcomes" not in values:
        return list(values["times"] or ())
    return [trial for trial, failed in enumerate(values["outcomes"] or (), 1) if failed]


def _trial_lines(values: Values) -> Lines:
    return sequential.for_trials(
        values["reliability_accept"],
        values["reliability_reject"],
        values["producer_risk"],
        values["consumer_risk"],
        values["truncate_at"],
    )


def _pass_fail(values: Values) -> Answer:
    lines = _trial_lines(values)
    end = None if values["outcomes"] is None else len(values["outcomes"])
    return _answer(lines, _failed_at(values), end, lambda rate: max(0.0, 1 - rate))


def _effort(lines_of: Callable[[Values], Lines], values: Values) -> int:
    try:
        return operating.effort(lines_of(values))
    except NoEstimate:  # Running it says why.
        return 1


def _unit(values: Values) -> str:
    return str(values.get("clock", "trials")).capitalize()


def chart(values: Values, answer: Answer) -> Plot:
    slope, low, high = (answer[k] for k in ("slope", "accept_intercept", "reject_intercept"))
    end, limit = answer["length"] or 0, answer["failure_limit"]
    reach = 1.15 * max(2 * answer["earliest_accept"], end + (answer["more_to_accept"] or 0))
    last = answer["truncate_at"] or reach
    accept = [(-low / slope, 0), (last, low + slope * last)]
    reject = [(0, high), (last, high + slope * last)]
    if limit:
        accept.append((last, limit))
        bend = min(max((limit - high) / slope, 0), last)
        reject = [(0, min(high, limit)), (bend, limit), (last, limit)]
    series = [
        Series("Reject on or above", [x for x, _ in reject], [y for _, y in reject], "dashed"),
        Series("Accept on or below", [x for x, _ in accept], [y for _, y in accept], "dotted"),
    ]
    if answer["decision"]:
        across = [0, *(at for at in _failed_at(values) for _ in range(2)), end]
        series.append(Series("The test", across, [step // 2 for step in range(len(across))]))
    if crossing := answer["crossing"]:
        look = "chosen" if crossing["decision"] == "accept" else "failures"
        label = f"{crossing['decision'].capitalize()}ed here"
        series.append(Series(label, [crossing["length"]], [crossing["failures"]], look))
    axes = Axis(_unit(values), "count" if "outcomes" in values else "linear")
    return Plot("Accept, reject or continue", axes, Axis("Failures", "count"), series)


def _plots(values: Values, answer: Answer) -> list[Picture]:
    points, trials = answer["curve"], "outcomes" in values
    name = "reliability" if trials else "mtbf"
    across = Axis("True reliability", "percent") if trials else Axis("True MTBF", "log")
    marks = {f"{k.capitalize()} level": values[f"{name}_{k}"] for k in ("reject", "accept")}

    def both(what: str) -> list[Series]:
        levels = [point["level"] for point in points]
        wald = Series("Wald’s, untruncated", levels, [p[f"wald_{what}"] for p in points], "dashed")
        exact = Series("Exact", levels, [point[what] for point in points])
        return [wald] if points[0][what] is None else [exact, wald]

    accepting, length = Axis("Chance of accepting", "percent"), Axis(_unit(values))
    return [
        chart(values, answer),
        Plot("Operating characteristic", across, accepting, both("accept"), marks=marks),
        Plot("Expected length", across, length, both("length"), marks=marks, from_zero=True),
    ]


def _risk(name: str, meaning: str) -> Probability:
    return Probability(name, meaning, least=1e-6, most=0.5, required=False, default=0.1)


RISKS = (
    _risk("producer_risk", "The chance of rejecting an item that is at the accept level."),
    _risk("consumer_risk", "The chance of accepting an item that is at the reject level."),
)
PROGRESS = (
    Output("decision", "Decision", words=DECISIONS),
    Output("crossing.length", "Reached at"),
    Output("crossing.failures", "Failures by then"),
    Output(
        "crossing.by_truncation", "Decided by", words={True: "The truncation", False: "Wald’s line"}
    ),
    Output("more_to_accept", "More without a failure would accept"),
    Output("failures_to_reject", "Failures straight away would reject"),
)
PLAN = (
    Output("earliest_accept", "Earliest acceptance, with no failure"),
    Output("failure_limit", "Failures that reject at any point"),
    chance("true_producer_risk", "True producer’s risk", _TOO_LONG),
    chance("true_consumer_risk", "True consumer’s risk", _TOO_LONG),
    Output("expected_length_at_accept", "Expected length at the accept level"),
    Output("expected_length_at_reject", "Expected length at the reject level"),
    Output("wald_length_at_accept", "Wald’s approximate length at the accept level"),
    Output("wald_length_at_reject", "Wald’s approximate length at the reject level"),
    Output("slope", "Slope of both lines"),
    Output("accept_intercept", "Accept line starts at"),
    Output("reject_intercept", "Reject line starts at"),
    Listing(
        "boundaries",
        "Where the test stops",
        (
            Output("failures", "Failures"),
            Output("reject_until", "Reject at or before", absent="–"),
            Output("accept_from", "Accept at", absent="–"),
        ),
    ),
)
_METHOD = (
    "Wald’s probability ratio test accepts when the likelihood of the reject level over that of "
    "the accept level falls to b / (1 − a), and rejects when it reaches (1 − b) / a, where a is "
    "the producer’s risk and b the consumer’s. The first crossing stands. "
    "At a truncation the likelier level wins, which changes the risks: the true "
    "ones are summed over every path. "
)

SEQUENTIAL = Calculator(
    name="sequential",
    title="Sequential test of MTBF",
    summary="Accept, reject or continue, with the test’s true risks and expected length.",
    fields=(
        Amount("mtbf_accept", "The MTBF that should be accepted: the higher one."),
        Amount("mtbf_reject", "The MTBF that should be rejected: the lower one."),
        *RISKS,
        Amount("truncate_at", "The total time at which the test must end.", required=False),
        Choice(
            "clock",
            "Cycles are whole, so only a completed one can accept.",
            options=("hours", "cycles"),
            required=False,
            default="hours",
        ),
        Times(
            "times",
            "The total time on test at each failure so far, in order.",
            each=Amount("time", "", zero=True),
            most=MOST_FAILURES,
            required=False,
        ),
        Amount(
            "end", "The total time so far, if past the last failure.", zero=True, required=False
        ),
    ),
    example={
        "mtbf_accept": 2000,
        "mtbf_reject": 1000,
        "producer_risk": 0.1,
        "consumer_risk": 0.1,
        "times": [900, 3100, 5200],
        "end": 7000,
    },
    run=_mtbf,
    steps=lambda values: _effort(_mtbf_lines, values) + len(values["times"] or ()) // 20,
    outputs=(*PROGRESS, *PLAN),
    plots=_plots,
    method=_METHOD + "The failure rate is taken as constant.",
    story="2,000 hours against 1,000, with three invented failures in 7,000 hours so far.",
)


def _reliability(name: str, meaning: str) -> Probability:
    return Probability(name, meaning, least=0.001, most=0.999999999)


PASS_FAIL = Calculator(
    name="sequential-pass-fail",
    title="Sequential test of passes and failures",
    summary="Accept, reject or continue after each trial, with the true risks and expected length.",
    fields=(
        _reliability("reliability_accept", "The reliability that should be accepted: the higher."),
        _reliability("reliability_reject", "The reliability that should be rejected: the lower."),
        *RISKS,
        Count(
            "truncate_at",
            "The trial at which the test must end.",
            least=1,
            most=10**12,
            required=False,
        ),
        Outcomes("outcomes", "The trials so far, in order.", most=MOST_TRIALS, required=False),
    ),
    example={
        "reliability_accept": 0.95,
        "reliability_reject": 0.8,
        "producer_risk": 0.1,
        "consumer_risk": 0.1,
        "outcomes": "SSSSSSFSSSSSSSSSSS",
    },
    run=_pass_fail,
    steps=lambda values: _effort(_trial_lines, values) + len(values["outcomes"] or ()) // 1000,
    outputs=(*PROGRESS, *PLAN),
    plots=_plots,
    method=_METHOD + "Trials are taken as independent, each with the same chance of passing.",
    story="95% against 80%, with one failure in 18 invented trials so far.",
)

CALCULATORS: tuple[Calculator, ...] = (SEQUENTIAL, PASS_FAIL)
