"""What Celery's worker and beat do as they start, and around each task."""

import logging
import socket
import time
from contextvars import ContextVar
from logging.handlers import WatchedFileHandler
from typing import Any

from celery import signals
from django.conf import settings
from django.db import connection

from praca.operations import checks, readiness, worker_health
from praca.operations.logs import current_task

log = logging.getLogger("praca.jobs")

_started: ContextVar[float] = ContextVar("started")
_SCHEDULED = {entry["task"] for entry in settings.CELERY_BEAT_SCHEDULE.values()}
_RETRY_SECONDS = 2


@signals.setup_logging.connect
def keep_our_log_format(loglevel: int, logfile: str | None, **kwargs: Any) -> None:
    """Celery leaves logging to a receiver of this signal, its own two options included."""
    root = logging.getLogger()
    if loglevel != logging.WARNING:  # Its default.
        root.setLevel(loglevel)
    if logfile:
        handler = WatchedFileHandler(logfile, encoding="utf-8")
        handler.setFormatter(root.handlers[0].formatter)
        root.handlers = [handler]


@signals.celeryd_init.connect
def start_when_the_database_is_ready(**kwargs: Any) -> None:
    checks.enforce([*checks.of_settings(), *checks.of_folders()])
    said = ""
    while trouble := _database_trouble():
        if trouble != said:
            log.warning("The worker waits for the database. %s", said := trouble)
        time.sleep(_RETRY_SECONDS)


def _database_trouble() -> str:
    try:
        return readiness.database_trouble()
    finally:
        connection.close()  # The pool's processes must not inherit it.


@signals.worker_ready.connect
def show_that_it_lives(sender: Any, **kwargs: Any) -> None:
    queues = list(sender.app.amqp.queues.consume_from)
    log.info("A worker on %s takes jobs from: %s", socket.gethostname(), ", ".join(queues))
    worker_health.keep_showing(queues)


@signals.task_prerun.connect
def before_task(task: Any, task_id: str, **kwargs: Any) -> None:
    current_task.set({"task": task.name, "task_id": task_id})
    _started.set(time.perf_counter())


@signals.task_failure.connect
def note_error(sender: Any, args: Any, exception: BaseException, **kwargs: Any) -> None:
    """Also sent, by the pool's parent, when the process that ran the task was killed."""
    worker_health.note_error(sender.name, args or (), exception)


@signals.task_postrun.connect
def after_task(task: Any, args: Any, state: str | None, **kwargs: Any) -> None:
    if state == "SUCCESS":
        worker_health.note_success(task.name, args or ())
    level = logging.DEBUG if task.name in _SCHEDULED else logging.INFO
    took = round(1000 * (time.perf_counter() - _started.get()), 1)
    fields = {"state": (state or "failure").lower(), "duration_ms": took}
    log.log(level, "Ran", extra={"fields": fields})
    current_task.set(None)
