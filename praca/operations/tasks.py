"""Housekeeping. Receipts are never pruned: an idempotency key may come again at any time."""

from django.contrib.sessions.models import Session
from django.utils import timezone

from praca.celery import app
from praca.operations import vitals


@app.task
def note_sweep() -> None:
    """Scheduled with the sweeps, so it shows that beat reaches a worker."""
    vitals.show(vitals.SWEEP)


@app.task
def prune_sessions() -> None:
    expired = Session.objects.filter(expire_date__lt=timezone.now())
    if expired.exists():  # On SQLite, even deleting nothing waits for the other writers.
        expired.delete()
