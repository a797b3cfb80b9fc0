"""A real Celery worker and its schedule, on threads of the server process."""

import logging
import threading
import time
from typing import Any

from celery.app.trace import setup_worker_optimizations
from django.conf import settings

from praca.celery import app

log = logging.getLogger(__name__)


def start_worker() -> threading.Thread:
    app.loader.import_default_modules()
    # Without these three, a worker outside Celery's own command runs no task.
    app.finalize()
    app.set_default()
    setup_worker_optimizations(app)
    worker = app.WorkController(
        pool_cls="solo",
        concurrency=1,
        prefetch_multiplier=0,
        without_heartbeat=True,
        without_mingle=True,
        without_gossip=True,
    )
    thread = threading.Thread(target=worker.start, name="worker", daemon=True)
    thread.start()
    for entry in settings.CELERY_BEAT_SCHEDULE.values():
        threading.Thread(target=_repeat, args=(entry,), name="schedule", daemon=True).start()
    return thread


def _repeat(entry: dict[str, Any]) -> None:
    while True:
        try:
            app.tasks[entry["task"]].apply_async(**entry["options"])
        except Exception:
            log.exception("Could not schedule %s", entry["task"])
        time.sleep(entry["schedule"])
