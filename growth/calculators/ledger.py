"""The calculators that run one ledger."""

from typing import Any

from growth.calculators import pictures
from growth.calculators.calculator import MOST_STEPS, Answer, Calculator
from growth.calculators.common import (
    ACCEPTANCE,
    CONFIDENCE,
    EFFECTIVENESS,
    FAULT,
    FIGURE,
    FIX_EFFECTIVENESS,
    NEW_SHARE,
    PRIOR,
    REPEAT_COVERAGE,
    TESTS,
    counts_to,
    not_open,
)
from growth.calculators.fields import Judged, Name, Probability, Records, Values
from growth.calculators.outputs import Listing, Output, chance
from growth.drawing.plots import Picture
from growth.methods import uncertainty
from growth.methods.ledger import (
    Event,
    Failure,
    FaultNotOpen,
    Fix,
    Ledger,
    Pass,
    Redesign,
    Replay,
    replay,
)
from growth.methods.planning import Series
from growth.methods.state import Input
from growth.methods.surprise import check_inputs

_COVERAGE = Probability("coverage", "Share of this run that is new.", required=False, default=1)
_TYPE = Name("type", "Test type. Its passes share one draw of effectiveness.", required=False)
_EVENT_FIELDS = {
    "pass": (EFFECTIVENESS, _COVERAGE, _TYPE, ACCEPTANCE),
    "fail": (
        FAULT,
        Judged(
            "severity", "Probability that the fault causes a failure.", required=False, default=1
        ),
        Judged(
            "effectiveness",
            "That of the run. Without it, the check of the inputs leaves this failure out.",
            required=False,
        ),
        _COVERAGE,
        _TYPE,
    ),
    "fix": (
        FAULT,
        FIX_EFFECTIVENESS,
        Judged(
            "extended_effectiveness",
            "Effectiveness of a wider search for other faults, made with the fix.",
            required=False,
        ),
    ),
    "change": (NEW_SHARE,),
}


def series_of(values: Values) -> Series:
    first = Pass(values["effectiveness"], draw="test", acceptance=values["acceptance"])
    return Series(first, values["repeat_coverage"])


def _after(values: Values, tests: int) -> Ledger:
    ledger = Ledger(values["prior"], confidence=values["confidence"])
    return ledger.after(series_of(values).of(tests))


def _demonstrated(values: Values) -> dict[str, Any]:
    figure = _after(values, values["tests"]).figure()
    return {**figure.as_json(), "confidence": values["confidence"]}


def _demonstrated_plots(values: Values, answer: Answer) -> list[Picture]:
    counts = counts_to(values["tests"])
    figures = [_after(values, count).figure().as_json() for count in counts]
    spread = uncertainty.distribution(_after(values, values["tests"]))
    return [pictures.growth("Tests passed", counts, figures), *pictures.spread(spread, answer)]


def _replayed(values: Values, band_at: Any = None) -> Replay:
    events = [_event(record) for record in values["events"]]
    try:
        return replay(values["prior"], events, confidence=values["confidence"], band_at=band_at)
    except FaultNotOpen as error:
        raise not_open(error) from None


def _track(values: Values) -> dict[str, Any]:
    records, result = values["events"], _replayed(values)
    check = check_inputs(values["prior"], ((_event(each), _credit(each)) for each in records))
    return {
        **result.final.as_json(),
        "surprise": check.surprise,
        "contradicted": check.contradicted,
        "confidence": values["confidence"],
        "open_faults": {name: fault.as_json() for name, fault in result.open_faults.items()},
        "start": result.start.as_json(),
        "points": [
            {"event": record["event"], **point.as_json()}
            for record, point in zip(records, result.points, strict=True)
        ],
    }


def _track_plots(values: Values, answer: Answer) -> list[Picture]:
    figures = [answer["start"], *answer["points"]]
    return [pictures.growth("Events", range(len(figures)), figures)]


def _sensitivity(values: Values) -> Answer:
    result = _replayed(values, band_at=())
    swings = uncertainty.swings(values["prior"], [_event(record) for record in values["events"]])
    return {
        **result.final.as_json(),
        "distribution": uncertainty.distribution(result.ledger),
        "inputs": [swing.as_json(_label(swing.draw)) for swing in swings],
    }


def _label(draw: Any) -> str:
    if not isinstance(draw, Input):
        return f"Effectiveness of {draw}" if isinstance(draw, str) else f"Tests rated {draw}"
    return "Prior" if draw.kind == "prior" else f"{uncertainty.WORDS[draw.kind]} of {draw.of}"


def _track_steps(values: Values) -> int:
    # Failures and fixes draw new samples, which passes of a known type do not.
    return sum(1 if record["event"] == "pass" else 3 for record in values["events"]) or 1


def _credit(record: Values) -> Pass | None:
    if record["event"] in ("pass", "fail") and record["effectiveness"] is not None:
        return Pass(record["effectiveness"], record["coverage"])
    return None


def _event(record: Values) -> Event:
    if record["event"] == "change":
        return Redesign(record["share"])
    if record["event"] == "fail":
        return Failure(record["fault"], record["severity"])
    if record["event"] == "fix":
        return Fix(record["fault"], record["effectiveness"], record["extended_effectiveness"])
    # Untyped passes with equal ranges are taken as one type, as `demonstrated` takes its tests.
    draw = record["type"] or record["effectiveness"]
    return Pass(record["effectiveness"], record["coverage"], draw, record["acceptance"])


DEMONSTRATED = Calculator(
    name="demonstrated",
    title="Demonstrated reliability",
    summary="The probability that no fault remains after a number of passed tests of one type.",
    fields=(
        PRIOR,
        EFFECTIVENESS,
        TESTS,
        REPEAT_COVERAGE,
        ACCEPTANCE,
        CONFIDENCE,
    ),
    example={"prior": 0.5, "effectiveness": [0.4, 0.6], "tests": 5},
    run=_demonstrated,
    outputs=FIGURE,
    plots=_demonstrated_plots,
    method="Each pass takes B to B / (B + (1 − B) q), where q is the chance that the test misses a "
    "fault. Ranges are read as uniform, and all the tests share one draw of effectiveness.",
    story="An item at even odds passes five tests, each about 50% effective.",
)

TRACK = Calculator(
    name="track",
    title="Reliability track",
    summary="Demonstrated reliability after each pass, failure and fix of a history.",
    fields=(
        PRIOR,
        Records(
            "events",
            f"The history, oldest first. A call may take {MOST_STEPS:,} steps in all: "
            "1 for a pass, 3 for any other event.",
            tag="event",
            kinds=_EVENT_FIELDS,
            most=MOST_STEPS,
        ),
        CONFIDENCE,
    ),
    example={
        "prior": 0.5,
        "events": [
            {"event": "pass", "effectiveness": 0.5},
            {"event": "fail", "fault": "valve", "severity": 0.5},
            {"event": "fix", "fault": "valve", "effectiveness": [0.7, 0.9]},
        ],
    },
    run=_track,
    steps=_track_steps,
    outputs=(
        *FIGURE,
        chance("no_unknown_faults", "No faults but the known ones (B)"),
        Output("surprise", "Surprise"),
        Output("contradicted", "Inputs contradicted", words={True: "Yes", False: "No"}),
    ),
    plots=_track_plots,
    method="The figure is B times (1 − s) for each open fault. A pass raises B, a failure opens a "
    "fault, and a fix closes it and multiplies B by 1 − (1 − c) s. A design change of share x "
    "multiplies B by the prior to the power x. A surprise of 20 contradicts the inputs.",
    story="A pass, a valve failure, and a fix that is 70% to 90% sure.",
)

SENSITIVITY = Calculator(
    name="sensitivity",
    title="Uncertainty and sensitivity",
    summary="How a history's figure is spread, and which judged input it leans on most.",
    fields=TRACK.fields,
    example={
        "prior": [0.3, 0.7],
        "events": [
            {"event": "pass", "effectiveness": [0.3, 0.6], "type": "hot fire"},
            {"event": "fail", "fault": "valve", "severity": [0.4, 0.8]},
            {"event": "fix", "fault": "valve", "effectiveness": [0.7, 0.9]},
            {"event": "pass", "effectiveness": [0.3, 0.6], "type": "hot fire"},
        ],
    },
    run=_sensitivity,
    steps=lambda values: 10 + _track_steps(values),
    outputs=(
        *FIGURE,
        Listing(
            "inputs",
            "Inputs, by how far they move reliability",
            (
                Output("input", "Input", "text"),
                Output("value", "Value", "estimate"),
                chance("at_low", "Reliability at its low end"),
                chance("at_high", "At its high end"),
            ),
        ),
    ),
    plots=lambda values, answer: [
        *pictures.spread(answer["distribution"], answer),
        *pictures.tornado(answer["inputs"], answer["reliability"]),
    ],
    method="Each input in turn goes to the ends of its range, with the others at their midpoints. "
    "An input given as one number has its odds halved and doubled instead.",
    story="Two hot fires with a fixed valve failure between them, and every input a range.",
)
