from typing import Any

from praca.common.orm.related import children, with_related
from praca.effectiveness.timing import Timing, timing_of
from praca.problems.models import Problem


def in_full(checks: Any) -> Any:
    related = ("authors", "occurrence_of__authors", "project")
    return with_related(checks, "project", "owner", *(f"problem__{each}" for each in related))


def checks_of(problem: Problem) -> list[Timing]:
    return [timing_of(check) for check in children(problem, "effectiveness_checks")]


def due_among(checks: Any) -> list[Timing]:
    """With those that are overdue."""
    timings = map(timing_of, in_full(checks.running()))
    return [timing for timing in timings if timing.is_due]
