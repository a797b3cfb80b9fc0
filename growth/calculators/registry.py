"""The one list of calculators, and the one way to run them."""

from typing import Any

from growth.calculators import (
    combining,
    counting,
    crow,
    heritage,
    ledger,
    lifetimes,
    mission,
    planning,
    strategies,
)
from growth.calculators.calculator import MOST_STEPS, Calculator
from growth.calculators.design import life, maintenance, margins, prediction, sequential
from growth.calculators.fields import WHOLE_INPUT, InputError, Values, join, read_object
from growth.methods.limits import NoEstimate

__all__ = ["CALCULATORS", "MOST_ENTRIES", "Calculator", "InputError", "calculate", "find"]

MOST_ENTRIES = 1_000

GROUPS = {
    "Demonstrated reliability": (
        ledger.DEMONSTRATED,
        ledger.TRACK,
        ledger.SENSITIVITY,
        combining.FAULT_CLASSES,
        combining.ROLL_UP,
        combining.GRADING,
        heritage.HERITAGE_PRIOR,
    ),
    "Planning": (
        planning.TESTS_NEEDED,
        strategies.STRATEGY,
        strategies.CHEAPEST_STRATEGY,
        planning.POISSON_FAULTS,
        planning.LATENT_DEFECTS,
    ),
    "Passes and failures": (
        mission.MISSION,
        counting.BINOMIAL,
        counting.FORECAST,
        crow.CROW_DISCRETE,
    ),
    "Hours and cycles": (
        lifetimes.MTBF,
        lifetimes.FAILURE_RATE,
        lifetimes.TREND,
        lifetimes.DUANE,
        crow.CROW_AMSAA,
        crow.CROW_GROUPED,
        crow.CROW_EXTENDED,
    ),
    "Design": (*prediction.CALCULATORS, *margins.CALCULATORS),
    "Life, repair and acceptance": (
        *life.CALCULATORS,
        *maintenance.CALCULATORS,
        *sequential.CALCULATORS,
    ),
}
CALCULATORS: dict[str, Calculator] = {
    each.name: each for group in GROUPS.values() for each in group
}


def find(name: str) -> Calculator:
    if name not in CALCULATORS:
        raise InputError(
            "calculator", f"must be one of: {', '.join(CALCULATORS)} (not {name[:60]!r})"
        )
    return CALCULATORS[name]


def calculate(name: str, data: object) -> dict[str, Any] | list[dict[str, Any]]:
    """Answer an object with an object, and a list of objects with a list."""
    calculator = find(name)
    # Everything is checked first, so that a refusal does not wait on the entries before it.
    answers = _answers(calculator, _checked(calculator, data)[0])
    return answers if isinstance(data, list) else answers[0]


def steps_of(name: str, data: object) -> int:
    """How much work `calculate` would have."""
    return _checked(find(name), data)[1]


def _checked(calculator: Calculator, data: object) -> tuple[dict[str, Values], int]:
    entries = {"": data}
    if isinstance(data, list):
        if len(data) > MOST_ENTRIES:
            raise InputError(WHOLE_INPUT, f"must be a list of at most {MOST_ENTRIES:,} objects")
        entries = {f"[{index}]": entry for index, entry in enumerate(data)}
    checked: dict[str, Values] = {}
    steps = 0
    for path, entry in entries.items():
        checked[path] = read_object(calculator.fields, entry, path)
        steps += calculator.steps(checked[path])
        if steps > MOST_STEPS:
            raise InputError(
                path or WHOLE_INPUT,
                f"takes this call past {MOST_STEPS:,} steps of work in all; send less at a time",
            )
    return checked, steps


def _answers(calculator: Calculator, checked: dict[str, Values]) -> list[dict[str, Any]]:
    answers = []
    for path, values in checked.items():
        try:
            answers.append(calculator.run(values))
        except InputError as error:
            raise InputError(join(path, error.field), error.message) from None
        except NoEstimate as error:
            raise InputError(join(path, error.field), f"must give {error.needs}") from None
    return answers
