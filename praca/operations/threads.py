"""Reads and writes have threads of their own, so that no crowd of writers holds up a page."""

from typing import Any

from waitress.task import ThreadedTaskDispatcher

from praca.common.capacity import MOST_HEAVY_REQUESTS, MOST_WAITING_WRITERS

READING_THREADS = 8
# Two are left over, to sign people in and to turn the rest away.
WRITING_THREADS = MOST_WAITING_WRITERS + MOST_HEAVY_REQUESTS + 2


class Dispatcher(ThreadedTaskDispatcher):
    """Takes the place of waitress's own, which it keeps for the reads."""

    def __init__(self, reads: ThreadedTaskDispatcher) -> None:
        super().__init__()
        self.reads = reads
        self.set_thread_count(WRITING_THREADS)

    def add_task(self, task: Any) -> None:
        # One that could not be parsed has no method.
        if getattr(task.requests[0], "command", None) in ("GET", "HEAD"):
            self.reads.add_task(task)
        else:
            super().add_task(task)
