"""Force two writes to overlap, on connections of their own, in a chosen order."""

import threading
from concurrent.futures import ThreadPoolExecutor

from django.db import connection, transaction

from tests.processes.process import eventually

_BLOCKED = "SELECT count(*) FROM pg_locks WHERE pg_backend_pid() = ANY(pg_blocking_pids(pid))"


def race(first, second):
    """Make `first`'s write, and commit it only once `second` is waiting for it.

    So `second` begins on the records as they were. Gives what it returned or raised.
    """
    begun = threading.Event()

    def noting_begin(execute, sql, *arguments):
        if sql.startswith("BEGIN"):
            begun.set()
        return execute(sql, *arguments)

    def follow():
        try:
            with connection.execute_wrapper(noting_begin):
                return second()
        finally:
            connection.close()

    def waiting():
        if connection.vendor == "sqlite":  # BEGIN is what takes its one lock.
            return begun.is_set()
        with connection.cursor() as cursor:
            return cursor.execute(_BLOCKED).fetchone()[0]

    with ThreadPoolExecutor(1) as other, transaction.atomic():
        first()
        follower = other.submit(follow)
        eventually(lambda: waiting() or follower.done(), "the second write to wait", pause=0.005)
        assert not follower.done(), f"It did not wait: {follower.exception()!r}"
    return follower.exception() or follower.result()
