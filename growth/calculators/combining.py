"""The calculators that combine several judgements or ledgers into one."""

from growth.calculators.calculator import Answer, Calculator
from growth.calculators.common import CONFIDENCE, EFFECTIVENESS, FIGURE, NAME, PRIOR, TESTS
from growth.calculators.fields import Amount, Judged, Name, Probability, Values
from growth.calculators.lists import Group, Rows
from growth.calculators.outputs import Listing, Output, chance
from growth.calculators.pictures import RELIABILITY
from growth.drawing.plots import Axis, Picture, Span, Spans
from growth.methods.classes import graded, overlap_bounds
from growth.methods.ledger import Classes, Event, Failure, Ledger, Merge, Pass

MOST_PARTS = 50


def named(rows: list[Values], noun: str) -> list[str]:
    return [row["name"] or f"{noun} {place}" for place, row in enumerate(rows, 1)]


def _classes(values: Values) -> Answer:
    pairs = [(row["reliability"], row["overlap_group"] or "") for row in values["classes"]]
    lower, upper = overlap_bounds(pairs)
    return {"reliability": lower, "upper": upper}


def _class_plots(values: Values, answer: Answer) -> list[Picture]:
    classes = zip(named(values["classes"], "Class"), values["classes"], strict=True)
    rows = [Span(name, None, None, row["reliability"]) for name, row in classes]
    whole = Span("All together", answer["reliability"], answer["upper"], answer["reliability"])
    return [Spans("The classes and their bounds", Axis(RELIABILITY, "percent"), [*rows, whole])]


FAULT_CLASSES = Calculator(
    name="fault-classes",
    title="Fault classes",
    summary="One figure from those of several classes of fault, with bounds where they overlap.",
    fields=(
        Rows(
            "classes",
            "Each class of fault that has tests of its own.",
            members=(
                NAME,
                Probability("reliability", "Demonstrated for that class."),
                Name("overlap_group", "The same word on classes that overlap.", required=False),
            ),
            most=MOST_PARTS,
        ),
    ),
    example={
        "classes": [
            {"name": "Design", "reliability": 0.97, "overlap_group": "hardware"},
            {"name": "Workmanship", "reliability": 0.95, "overlap_group": "hardware"},
            {"name": "Software", "reliability": 0.99},
        ]
    },
    run=_classes,
    outputs=(chance("reliability", "Product: the lower bound"), chance("upper", "Upper bound")),
    plots=_class_plots,
    method="The product is exact if no classes overlap. The upper bound keeps only the highest "
    "class of each overlap group.",
    story="Design and workmanship tests find some of the same faults; software stands alone.",
)


def _roll_up(values: Values) -> Answer:
    rows, system, confidence = values["subsystems"], values["system"], values["confidence"]
    events: list[Event] = []
    subsystems = []
    for place, (name, row) in enumerate(zip(named(rows, "Subsystem"), rows, strict=True)):
        fault = [Failure(str(place), row["open_severity"])]
        events += [*_passes(row, place), *fault]
        alone = Ledger(row["prior"], confidence=confidence).after([*_passes(row, None), *fault])
        subsystems.append({"name": name, **alone.figure().headline()})
    priors: Classes = {place: row["prior"] for place, row in enumerate(rows)}
    ledger = Ledger(values["interface_prior"], classes=priors, confidence=confidence)
    before = ledger.after([*events, Merge(tuple(priors))])
    return {
        **before.after(_passes(system, None)).figure().as_json(),
        "before_system_tests": before.figure().headline(),
        "subsystems": subsystems,
    }


def _passes(row: Values, place: int | None) -> list[Pass]:
    tests = row["tests"]
    return [Pass(row["effectiveness"], count=tests, fault_class=place)] if tests else []


def _roll_up_plots(values: Values, answer: Answer) -> list[Picture]:
    whole: Answer = answer | {"name": "System"}
    before: Answer = answer["before_system_tests"] | {"name": "System, before its tests"}
    rows = [
        Span(each["name"], each["lower_bound"], each["reliability"], each["reliability"])
        for each in (*answer["subsystems"], before, whole)
    ]
    return [Spans("From each lower bound to its figure", Axis(RELIABILITY, "percent"), rows)]


ROLL_UP = Calculator(
    name="roll-up",
    title="Roll-up to the system",
    summary="The system's figure from its subsystems' tests, their known faults and its own tests.",
    fields=(
        Rows(
            "subsystems",
            "In series: the system needs them all.",
            members=(
                NAME,
                PRIOR,
                EFFECTIVENESS,
                TESTS,
                Judged("open_severity", "Of a known, unfixed fault.", required=False, default=0),
            ),
            most=MOST_PARTS,
        ),
        Judged(
            "interface_prior",
            "Probability of no fault between the subsystems.",
            zero=False,
            required=False,
            default=1,
        ),
        Group("system", "Tests of the whole system.", members=(EFFECTIVENESS, TESTS)),
        CONFIDENCE,
    ),
    example={
        "subsystems": [
            {"name": "Engine", "prior": [0.6, 0.8], "effectiveness": 0.5, "tests": 3},
            {
                "name": "Tanks",
                "prior": 0.7,
                "effectiveness": 0.5,
                "tests": 3,
                "open_severity": 0.02,
            },
        ],
        "interface_prior": 0.95,
        "system": {"effectiveness": [0.4, 0.6], "tests": 3},
    },
    run=_roll_up,
    steps=lambda values: 3 * len(values["subsystems"]),
    outputs=(
        *FIGURE,
        chance("before_system_tests.reliability", "Before the system tests"),
        Listing(
            "subsystems",
            "Subsystems",
            (
                Output("name", "Name", "text"),
                chance("reliability", "Figure"),
                chance("lower_bound", "Lower bound", "–"),
            ),
        ),
    ),
    plots=_roll_up_plots,
    method="The subsystems' B and the interface prior multiply into the prior of the system tests. "
    "Known faults multiply into the result, and no test removes them.",
    story="Two subsystems, one with a slight open fault, and the system pass three tests each.",
)


def _grading(values: Values) -> Answer:
    result = graded((row["grade"], row["weight"]) for row in values["factors"])
    return {"range": result.as_json(), "low": result.low, "high": result.high}


def _grading_plots(values: Values, answer: Answer) -> list[Picture]:
    factors = zip(named(values["factors"], "Factor"), values["factors"], strict=True)
    rows = [
        Span(n, row["grade"].low, row["grade"].high, row["grade"].nominal) for n, row in factors
    ]
    result = Span("Result", answer["low"], answer["high"], (answer["low"] + answer["high"]) / 2)
    return [Spans("The grades and their mean", Axis("Judged value", "percent"), [*rows, result])]


GRADING = Calculator(
    name="grading",
    title="Grading a judged input",
    summary="A range for a prior or an effectiveness, from graded factors.",
    fields=(
        Rows(
            "factors",
            "What the judgement rests on.",
            members=(
                NAME,
                Judged("grade", "The range that its grade stands for."),
                Amount("weight", "Against the other factors.", required=False, default=1),
            ),
            most=MOST_PARTS,
        ),
    ),
    example={
        "factors": [
            {"name": "Heritage", "grade": [0.6, 0.8], "weight": 2},
            {"name": "Design review", "grade": [0.3, 0.5]},
        ]
    },
    run=_grading,
    outputs=(Output("range", "Range", "estimate"),),
    plots=_grading_plots,
    method="The weighted mean of the low ends, and of the high ends, to three digits.",
    story="A design with good heritage, which counts double, and a light review.",
)
