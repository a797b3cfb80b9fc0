"""Bounds on what requests may wait for, so that they never take all of a server's threads.

The bounds are a process's own. Jobs and commands are under none: they wait for as long as it takes.
"""

import threading
import time
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from contextvars import ContextVar
from typing import Any

MOST_WAITING_WRITERS = 4  # For one lock.
MOST_HEAVY_REQUESTS = 4  # One works, and the others wait for it.
MOST_LARGE_EXPORTS = 3
STALLED_AFTER_SECONDS = 3.0

_bounded = ContextVar("bounded", default=False)
_working_hard = ContextVar("working_hard", default=False)


class Busy(Exception):
    """The request was turned away, and can be sent again as it is."""

    retry_after = 10


@contextmanager
def bounded(on: bool = True) -> Iterator[None]:
    """Applies this module's limits to the code inside the block."""
    before = _bounded.set(on)
    try:
        yield
    finally:
        _bounded.reset(before)


class LockQueue:
    """The writers that wait for one lock. While it changes hands, any number may take a turn."""

    def __init__(self) -> None:
        self._changed = threading.Condition()
        self._waiting, self._moved_at = 0, 0.0

    @contextmanager
    def place(self) -> Iterator[None]:
        with self._changed:
            while self._waiting >= MOST_WAITING_WRITERS:
                left = self._moved_at + STALLED_AFTER_SECONDS - time.monotonic()
                if left <= 0:
                    raise Busy(
                        "Other writes are already waiting for a long one, such as an import."
                    )
                self._changed.wait(left)
            self._move(+1)
        try:
            yield
        finally:
            with self._changed:
                self._move(-1)
                self._changed.notify()

    def _move(self, step: int) -> None:
        self._waiting += step
        self._moved_at = time.monotonic()


_queues: dict[object, LockQueue] = {}


def waiting_for(lock: object) -> Any:
    """Put this round the one statement that waits for the lock. It may raise `Busy`."""
    return _queues.setdefault(lock, LockQueue()).place() if _bounded.get() else nullcontext()


_heavy_requests = threading.BoundedSemaphore(MOST_HEAVY_REQUESTS)
_one_at_a_time = threading.Lock()


@contextmanager
def heavy_work() -> Iterator[None]:
    """For seconds of work, or much memory. It may raise `Busy`. Take no database lock inside."""
    if not _bounded.get() or _working_hard.get():
        yield
        return
    if not _heavy_requests.acquire(blocking=False):
        raise Busy("Other long calculations or files are already waiting their turn.")
    before = _working_hard.set(True)
    try:
        with _one_at_a_time:
            yield
    finally:
        _working_hard.reset(before)
        _heavy_requests.release()


_large_exports = threading.BoundedSemaphore(MOST_LARGE_EXPORTS)


@contextmanager
def large_export() -> Iterator[None]:
    """Limits concurrent exports, or raises `Busy`.

    It is separate from `heavy_work`, since an export lasts as long as the download.
    """
    if not _large_exports.acquire(blocking=False):
        raise Busy("Other large exports are under way.")
    try:
        yield
    finally:
        _large_exports.release()
