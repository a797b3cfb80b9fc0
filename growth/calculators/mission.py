"""The calculator of mission reliability."""

from growth.calculators.calculator import Answer, Calculator
from growth.calculators.common import FAULT, FIX_EFFECTIVENESS, NEW_SHARE, counts_to, not_open
from growth.calculators.fields import Amount, InputError, Judged, Name, Probability, Records, Values
from growth.calculators.lists import ByName
from growth.calculators.outputs import Listing, Output, chance
from growth.drawing.plots import Axis, Picture, Plot, Series
from growth.methods.ledger import FaultNotOpen
from growth.methods.mission import (
    FailedRun,
    FailureWithNoRun,
    MissionEvent,
    MissionHistory,
    Part,
    PassedRun,
    Replacement,
    VerifiedFix,
)
from growth.methods.mission_figures import mission_figure

MOST_EVENTS = 20_000
MOST_PARTS = 100
MOST_CHANGES = 50
WHOLE = "whole"

_MISSIONS = Amount(
    "missions", "What the run is worth, in missions.", zero=True, required=False, default=1
)
_TESTED = Name("tested", "The part that the run exposes; all, if left out.", required=False)
_HOLDS_FAULT = Name(
    "part",
    "Where the fault lies. If left out: the part tested, or else the least exposed.",
    required=False,
)
_EVENT_FIELDS = {
    "pass": (_MISSIONS, _TESTED),
    "fail": (FAULT, _MISSIONS, _TESTED, _HOLDS_FAULT),
    "found": (
        FAULT,
        Judged("severity", "Probability that this fault, seen in no run, fails a mission."),
        _HOLDS_FAULT,
    ),
    "fix": (FAULT, FIX_EFFECTIVENESS),
    "change": (NEW_SHARE, Name("part", "The part redesigned; all, if left out.", required=False)),
}


def _history(values: Values, count: int) -> MissionHistory:
    """After that many of the events."""
    shares = values["parts"] or {WHOLE: 1.0}
    total = sum(shares.values())
    history = MissionHistory({n: Part(each / total, values["reach"]) for n, each in shares.items()})
    for place, record in enumerate(values["events"][:count]):
        for name in ("tested", "part"):
            if record.get(name) not in (None, *values["parts"]):
                raise InputError(f"events[{place}].{name}", "must be one of the names in parts")
        try:
            history.apply(_event(record, history))
        except FaultNotOpen as error:
            raise not_open(error) from None
    return history


def _event(record: Values, history: MissionHistory) -> MissionEvent:
    tested, part, every_part = record.get("tested"), record.get("part"), tuple(history.parts)
    exposes = (tested,) if tested else every_part
    if record["event"] == "pass":
        return PassedRun(record["missions"], exposes)
    if record["event"] == "fix":
        return VerifiedFix(record["fault"], record["effectiveness"].nominal)
    if record["event"] == "change":
        return Replacement(record["share"], (part,) if part else every_part)
    lies_in = part or tested or history.least_exposed
    if record["event"] == "found":
        return FailureWithNoRun(record["fault"], record["severity"].nominal, lies_in)
    return FailedRun(record["missions"], exposes, record["fault"], lies_in)


def _count(values: Values, *kinds: str) -> int:
    return sum(record["event"] in kinds for record in values["events"])


def _mission(values: Values) -> Answer:
    if _count(values, "change") > MOST_CHANGES:
        raise InputError("events", f"must hold at most {MOST_CHANGES} design changes")
    history = _history(values, len(values["events"]))
    return {
        **mission_figure(history, values["confidence"]).as_json(),
        "confidence": values["confidence"],
        "parts": [
            {"name": name, "share": part.share, "missions": history.exposure[name]}
            for name, part in history.parts.items()
        ],
        "untested": history.untested,
    }


def _steps(values: Values) -> int:
    pieces = max(len(values["parts"]), 1) * (1 + _count(values, "change"))
    return 1 + len(values["events"]) // 200 + (pieces + _count(values, "fix") // 4) // 4


def _plots(values: Values, answer: Answer) -> list[Picture]:
    counts = counts_to(len(values["events"]), max(min(2000 // _steps(values), 60), 2))
    figures = [mission_figure(_history(values, count), values["confidence"]) for count in counts]
    series = [
        Series("Mission reliability", counts, [each.reliability for each in figures]),
        Series("Mission bound", counts, [each.lower_bound for each in figures], "dashed"),
    ]
    across, up = Axis("Events", "count"), Axis("Chance of success", "percent")
    return [Plot("Mission reliability against events", across, up, series)]


MISSION = Calculator(
    name="mission",
    title="Mission reliability",
    summary="The chance that the next mission succeeds, from runs, failures and verified fixes.",
    fields=(
        Records(
            "events",
            "The history, oldest first.",
            tag="event",
            kinds=_EVENT_FIELDS,
            most=MOST_EVENTS,
        ),
        ByName(
            "parts",
            "Fault classes or subsystems that are tested apart.",
            key=Name("part", "Its name."),
            each=Amount("weight", "Its share of the faults, against the other parts’."),
            most=MOST_PARTS,
            required=False,
            default={},
        ),
        Probability(
            "reach",
            "Share of the faults that the tests can show at all.",
            zero=False,
            required=False,
            default=1,
        ),
        Probability(
            "confidence",
            "One-sided confidence of the bound.",
            least=0.5,
            most=0.999,
            required=False,
            default=0.9,
        ),
    ),
    example={
        "events": [
            {"event": "pass", "missions": 4},
            {"event": "fail", "fault": "valve"},
            {"event": "fix", "fault": "valve", "effectiveness": 0.8},
            {"event": "pass", "missions": 20},
            {"event": "change", "share": 0.3},
            {"event": "pass", "missions": 5},
        ]
    },
    run=_mission,
    steps=_steps,
    outputs=(
        chance("reliability", "Mission reliability"),
        chance("lower_bound", "Mission bound, one-sided"),
        Listing(
            "parts",
            "Exposure. A part with none gives a bound of 0",
            (Output("name", "Part", "text"), Output("missions", "Missions")),
        ),
    ),
    plots=_plots,
    method="Faults have hazards from a gamma process, and a fix is believed only as far as later "
    "runs bear it out. The bound is never above the binomial bound of the least exposed part. No "
    "method copes with faults that no test reaches.",
    story="A valve fails and is fixed. Twenty missions later, 30% of the design is replaced.",
)
