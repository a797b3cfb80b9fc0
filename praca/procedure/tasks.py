"""It may run twice, late or not at all: only the notices depend on it."""

from praca.celery import app
from praca.procedure.escalation import tell_of_missed_deadlines


@app.task
def find_missed_deadlines() -> None:
    tell_of_missed_deadlines()
