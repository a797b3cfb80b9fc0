"""It may run twice, late or not at all: only the notices depend on it."""

from praca.celery import app
from praca.suppliers.notices import tell_of_overdue_requests


@app.task
def find_overdue_requests() -> None:
    tell_of_overdue_requests()
