"""Queues jobs whose need is already in the database. A sweep makes up for lost messages."""

import logging
import threading
from collections.abc import Hashable
from concurrent.futures import ThreadPoolExecutor
from functools import partial

from django.db import transaction

from praca.celery import app

log = logging.getLogger(__name__)

# One thread talks to the broker, so that a dead or silent broker never holds up a write.
_publisher = ThreadPoolExecutor(max_workers=1, thread_name_prefix="publisher")
_waiting: set[tuple[str, tuple[Hashable, ...]]] = set()
_waiting_lock = threading.Lock()


def enqueue_after_commit(task: str, *arguments: Hashable) -> None:
    transaction.on_commit(partial(_enqueue, task, arguments))


def _enqueue(task: str, arguments: tuple[Hashable, ...]) -> None:
    if app.conf.task_always_eager:
        if task not in app.tasks:  # No worker has started here to import it.
            app.loader.import_default_modules()
        app.tasks[task].apply(arguments, throw=True)
        return
    with _waiting_lock:
        if (task, arguments) in _waiting:
            return
        _waiting.add((task, arguments))
    _publisher.submit(_publish, task, arguments)


def _publish(task: str, arguments: tuple[Hashable, ...]) -> None:
    with _waiting_lock:
        _waiting.discard((task, arguments))
    try:
        # By name: a server that runs no jobs has not imported every task.
        app.signature(task, arguments).apply_async()
    except Exception as error:
        log.warning("The broker did not take %s, so it waits for the sweep: %s", task, error)
