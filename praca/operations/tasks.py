from praca.celery import app
from praca.operations import worker_health


@app.task
def note_sweep() -> None:
    """Scheduled with the sweeps, so it shows that beat reaches a worker."""
    worker_health.show(worker_health.SWEEP)
