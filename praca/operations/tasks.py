from praca.celery import app
from praca.operations import vitals


@app.task
def note_sweep() -> None:
    """Scheduled with the sweeps, so it shows that beat reaches a worker."""
    vitals.show(vitals.SWEEP)
