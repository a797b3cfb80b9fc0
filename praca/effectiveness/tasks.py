"""It may run twice, late or not at all: only the notice depends on it."""

from praca.celery import app
from praca.effectiveness.notices import tell_of_due_checks


@app.task
def find_due_checks() -> None:
    tell_of_due_checks()
