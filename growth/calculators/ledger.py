"""The calculators that run the ledger: `demonstrated` and `track`."""

from typing import Any

from growth.calculators.calculator import MOST_STEPS, Calculator
from growth.calculators.fields import Count, InputError, Judged, Name, Probability, Records, Values
from growth.methods.ledger import Event, Failure, FaultNotOpen, Fix, Pass, replay

_PRIOR = Judged("prior", "Probability, before any test, that there is no fault.", zero=False)
_EFFECTIVENESS = Judged("effectiveness", "Probability that one test finds a fault that is there.")
_CONFIDENCE = Probability(
    "confidence",
    "One-sided confidence of the lower bound.",
    zero=False,
    one=False,
    required=False,
    default=0.9,
)
_FAULT = Name("fault", "Name that ties a fault's failures to its fix.")
_EVENT_FIELDS = {
    "pass": (
        _EFFECTIVENESS,
        Probability("coverage", "Share of this run that is new.", required=False, default=1),
        Name("type", "Test type. Its passes share one draw of effectiveness.", required=False),
        Probability(
            "acceptance",
            "Probability that a fault-free item passes.",
            zero=False,
            required=False,
            default=1,
        ),
    ),
    "fail": (
        _FAULT,
        Judged(
            "severity", "Probability that the fault causes a failure.", required=False, default=1
        ),
    ),
    "fix": (
        _FAULT,
        Judged("effectiveness", "Probability that the fix removed the cause; 0 accepts the risk."),
        Judged(
            "extended_effectiveness",
            "Effectiveness of a wider search for other faults, made with the fix.",
            required=False,
        ),
    ),
}


def _demonstrated(values: Values) -> dict[str, Any]:
    effectiveness, tests = values["effectiveness"], values["tests"]
    passes = [Pass(effectiveness, draw="test")] if tests else []
    if tests > 1:
        passes.append(Pass(effectiveness, values["repeat_coverage"], "test", count=tests - 1))
    result = replay(values["prior"], passes, confidence=values["confidence"], band_at=())
    return {**result.final.as_json(), "confidence": values["confidence"]}


def _track(values: Values) -> dict[str, Any]:
    records = values["events"]
    events = [_event(record) for record in records]
    try:
        result = replay(values["prior"], events, confidence=values["confidence"])
    except FaultNotOpen as error:
        raise InputError(
            f"events[{error.position}].fault",
            f"must name a fault that has failed and is not yet fixed, unlike {error.fault!r}",
        ) from None
    return {
        **result.final.as_json(),
        "confidence": values["confidence"],
        "open_faults": {name: fault.as_json() for name, fault in result.open_faults.items()},
        "start": result.start.as_json(),
        "points": [
            {"event": record["event"], **point.as_json()}
            for record, point in zip(records, result.points, strict=True)
        ],
    }


def _track_steps(values: Values) -> int:
    # Failures and fixes draw new samples, which passes of a known type do not.
    return sum(1 if record["event"] == "pass" else 3 for record in values["events"]) or 1


def _event(record: Values) -> Event:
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
        _PRIOR,
        _EFFECTIVENESS,
        Count("tests", "Tests passed, with no failure.", most=1_000_000),
        Probability(
            "repeat_coverage",
            "Share of each test after the first that is new.",
            required=False,
            default=1,
        ),
        _CONFIDENCE,
    ),
    example={"prior": 0.5, "effectiveness": [0.4, 0.6], "tests": 5},
    run=_demonstrated,
)

TRACK = Calculator(
    name="track",
    title="Reliability track",
    summary="Demonstrated reliability after each pass, failure and fix of a history.",
    fields=(
        _PRIOR,
        Records(
            "events",
            f"The history, oldest first. A call may take {MOST_STEPS:,} steps in all: "
            "1 for a pass, 3 for a failure or a fix.",
            tag="event",
            kinds=_EVENT_FIELDS,
            most=MOST_STEPS,
        ),
        _CONFIDENCE,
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
)
