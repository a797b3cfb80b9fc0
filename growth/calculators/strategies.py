"""The calculators that weigh subsystem tests against system tests."""

from typing import Any

from growth.calculators.calculator import Answer, Calculator
from growth.calculators.combining import MOST_PARTS, named
from growth.calculators.common import GOAL, NAME
from growth.calculators.fields import Amount, Count, InputError, Probability, Values
from growth.calculators.lists import Group, Many, Rows
from growth.calculators.outputs import Listing, Output, chance
from growth.calculators.pictures import RELIABILITY
from growth.drawing.plots import Axis, Picture, Plot, Series, chances
from growth.methods import strategy
from growth.methods.percent import percent
from growth.methods.strategy import MOST_TESTS, Stage

_PRIOR = Probability("prior", "Probability, before its tests, of no fault.", zero=False)
_TEST = (
    Probability("effectiveness", "Probability that one test finds a fault that is there."),
    Amount("cost", "Of one test.", zero=True),
)
_TESTS = Count("tests", "Tests to be passed.", most=MOST_TESTS)
_BOUNDS = (
    Count("least", "Fewest tests allowed.", most=MOST_TESTS, required=False, default=0),
    Count("most", "Most tests allowed.", most=MOST_TESTS, required=False, default=MOST_TESTS),
)
_INTERFACES = Probability(
    "interface_prior",
    "Probability of no fault between the subsystems. Only system tests improve it.",
    zero=False,
    required=False,
    default=1,
)
_CEILING = Probability(
    "ceiling",
    "What none of these tests improves, such as 1 − s for a known fault. It multiplies the result.",
    required=False,
    default=1,
)
_COST = Output("cost", "Cost", "cost")
_RESULT = (
    chance("reliability", RELIABILITY),
    _COST,
    Output("system.tests", "System tests"),
    chance("before_system_tests", "Before the system tests"),
    Listing(
        "subsystems",
        "Subsystems",
        (
            Output("name", "Name", "text"),
            Output("tests", "Tests"),
            _COST,
            chance("reliability", "Figure"),
        ),
    ),
)
_METHOD = (
    "The subsystems' figures and the interface prior multiply into the prior of the system tests. "
    "Every test is assumed to pass, and to be independent of the others."
)


def _stage(row: Values, prior: float, path: str) -> Stage:
    least, most = row.get("least", 0), row.get("most", MOST_TESTS)
    if least > most:
        raise InputError(f"{path}.least", f"must not be more than most, {most}")
    return Stage(prior, row["effectiveness"], row["cost"], least, most)


def _stages(values: Values) -> tuple[list[Stage], Stage]:
    rows = enumerate(values["subsystems"])
    subsystems = [_stage(row, row["prior"], f"subsystems[{at}]") for at, row in rows]
    return subsystems, _stage(values["system"], values["interface_prior"], "system")


def _outcome(values: Values, tests: list[int], system_tests: int) -> Answer:
    answer = strategy.outcome(*_stages(values), tests, system_tests)
    for row, name in zip(
        answer["subsystems"], named(values["subsystems"], "Subsystem"), strict=True
    ):
        row["name"] = name
    for figure in ("reliability", "before_system_tests"):
        answer[figure] *= values["ceiling"]
    return answer


def _strategy(values: Values) -> Answer:
    rows, others = values["subsystems"], values["alternatives"] or []
    compared = []
    for place, (name, other) in enumerate(zip(named(others, "Alternative"), others, strict=True)):
        if len(other["tests"]) != len(rows):
            message = f"must hold one count for each of the {len(rows)} subsystems"
            raise InputError(f"alternatives[{place}].tests", message)
        result = _outcome(values, other["tests"], other["system_tests"])
        compared.append(
            {"name": name, "cost": result["cost"], "reliability": result["reliability"]}
        )
    answer = _outcome(values, [row["tests"] for row in rows], values["system"]["tests"])
    return answer | {"alternatives": compared}


def _cheapest(values: Values) -> Answer:
    subsystems, system = _stages(values)
    goal, ceiling = values["goal"], values["ceiling"]
    if goal < ceiling and (found := strategy.cheapest(subsystems, system, goal / ceiling)):
        return _outcome(values, *found)
    best = _outcome(values, [stage.most for stage in subsystems], system.most)["reliability"]
    if goal >= ceiling:
        raise InputError(
            "goal", f"is out of reach: it must be below the ceiling, {percent(ceiling)}"
        )
    reached = percent(best, goal=goal)
    raise InputError("goal", f"is out of reach: the most tests allowed give {reached}")


def _plots(values: Values, answer: Answer) -> list[Picture]:
    others = answer.get("alternatives", [])
    dearest = max(each["cost"] for each in (answer, *others))
    good = strategy.frontier(*_stages(values), up_to=1.3 * dearest)
    for each in good:
        each["reliability"] *= values["ceiling"]

    def series(label: str, points: list[Any], look: str) -> Series:
        costs, figures = ([point[key] for point in points] for key in ("cost", "reliability"))
        return Series(label, costs, figures, look, names=[p["name"] for p in points if "name" in p])

    drawn = [
        series("Good strategies", good, "line"),
        series("The cheapest" if "goal" in values else "This strategy", [answer], "chosen"),
        series("Alternatives", others, "dots"),
    ]
    up = chances(RELIABILITY, [each["reliability"] for each in (*good, answer)])
    return [Plot("Cost against reliability", Axis("Cost"), up, drawn, {"Goal": values.get("goal")})]


_EXAMPLE = {"prior": 0.7, "effectiveness": 0.5, "cost": 20}

STRATEGY = Calculator(
    name="strategy",
    title="Compare test strategies",
    summary="The cost and reliability of given numbers of subsystem and system tests.",
    fields=(
        Rows("subsystems", "In series.", members=(NAME, _PRIOR, *_TEST, _TESTS), most=MOST_PARTS),
        Group("system", "Tests of the whole system.", members=(*_TEST, _TESTS)),
        _INTERFACES,
        _CEILING,
        Rows(
            "alternatives",
            "Other counts to compare it with.",
            members=(
                NAME,
                Many("tests", "One count for each subsystem.", each=_TESTS, most=MOST_PARTS),
                Count("system_tests", "System tests.", most=MOST_TESTS),
            ),
            least=0,
            most=20,
            required=False,
        ),
    ),
    example={
        "subsystems": [{"name": name, **_EXAMPLE, "tests": 3} for name in ("Engine", "Tanks")],
        "system": {"effectiveness": 0.5, "cost": 100, "tests": 3},
        "alternatives": [
            {"name": "System tests only", "tests": [0, 0], "system_tests": 6},
            {"name": "Subsystem tests only", "tests": [6, 6], "system_tests": 0},
        ],
    },
    run=_strategy,
    steps=lambda values: (
        1 + len(values["subsystems"]) * (1 + len(values["alternatives"] or ())) // 5
    ),
    outputs=(
        *_RESULT,
        Listing(
            "alternatives",
            "Alternatives",
            (Output("name", "Name", "text"), _COST, chance("reliability", "Figure")),
        ),
    ),
    plots=_plots,
    method=_METHOD,
    story="Three tests of each of two subsystems and three of the system, beside two extremes.",
)

CHEAPEST_STRATEGY = Calculator(
    name="cheapest-strategy",
    title="Cheapest test strategy",
    summary="The numbers of subsystem and system tests that reach a goal at the least cost.",
    fields=(
        Rows("subsystems", "In series.", members=(NAME, _PRIOR, *_TEST, *_BOUNDS), most=MOST_PARTS),
        Group("system", "Tests of the whole system.", members=(*_TEST, *_BOUNDS)),
        _INTERFACES,
        _CEILING,
        GOAL,
    ),
    example={
        "subsystems": [{"name": name, **_EXAMPLE} for name in ("Engine", "Tanks")],
        "system": {"effectiveness": 0.5, "cost": 100, "least": 1},
        "interface_prior": 0.97,
        "goal": 0.99,
    },
    run=_cheapest,
    steps=lambda values: 25 * len(values["subsystems"]),
    outputs=_RESULT,
    plots=_plots,
    method=f"{_METHOD} The search is exact: no allowed strategy reaches the goal for less.",
    story="Two cheap subsystem tests, a dear system test that must run once, and a 99% goal.",
)
