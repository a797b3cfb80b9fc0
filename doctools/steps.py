"""The steps of a report, from the table that the services obey."""

from collections.abc import Iterator

from doctools.markdown import table
from praca.problems.workflow import STEPS


def blocks() -> Iterator[str]:
    rows = (
        (step.label, ", ".join(step.states), step.who, step.needs, "Yes" if step.signed else "")
        for step in STEPS.values()
    )
    yield table(("Step", "In state", "Who", "Needs", "Signed"), rows)
