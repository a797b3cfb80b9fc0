"""What a calculator declares about itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from growth.calculators.fields import Field, Values
from growth.calculators.outputs import Listing, Output
from growth.drawing.plots import Picture

# A step is about the cost of one passed test with its band.
MOST_STEPS = 10_000

Answer = dict[str, Any]


def _one_step(values: Values) -> int:
    return 1


def _no_plots(values: Values, answer: Answer) -> list[Picture]:
    return []


@dataclass(frozen=True)
class Calculator:
    name: str
    title: str
    summary: str
    fields: tuple[Field, ...]
    example: dict[str, Any]
    run: Callable[[Values], dict[str, Any]]
    steps: Callable[[Values], int] = _one_step
    outputs: tuple[Output | Listing, ...] = ()
    plots: Callable[[Values, Answer], list[Picture]] = _no_plots
    method: str = ""  # The formula and what it assumes.
    story: str = ""  # What the example is.
