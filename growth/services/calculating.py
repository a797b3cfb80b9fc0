"""Running a calculator for a request. Past a small budget it takes its turn, in a subprocess."""

from typing import Any

from growth.calculators.registry import calculate, steps_of
from praca.common.subprocesses import in_subprocess

MOST_STEPS_IN_PROCESS = 100


def is_heavy(name: str, data: object) -> bool:
    return steps_of(name, data) > MOST_STEPS_IN_PROCESS


def calculate_for_request(name: str, data: object) -> Any:
    return in_subprocess(calculate, name, data) if is_heavy(name, data) else calculate(name, data)
