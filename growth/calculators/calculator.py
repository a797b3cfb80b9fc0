"""What a calculator declares about itself."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from growth.calculators.fields import Field, Values

# A step is about the cost of one passed test with its band.
MOST_STEPS = 10_000


def _one_step(values: Values) -> int:
    return 1


@dataclass(frozen=True)
class Calculator:
    name: str
    title: str
    summary: str
    fields: tuple[Field, ...]
    example: dict[str, Any]
    run: Callable[[Values], dict[str, Any]]
    steps: Callable[[Values], int] = _one_step
