import io
import tempfile
from contextlib import contextmanager, nullcontext
from pathlib import Path

from django.core.management import call_command
from django.db import connection


@contextmanager
def _one_at_a_time():
    """A restore takes most of a default PostgreSQL's table of locks, which the workers share."""
    import fcntl

    with Path(tempfile.gettempdir(), "praca-test-restore.lock").open("a") as lock:
        fcntl.flock(lock, fcntl.LOCK_EX)
        yield


def praca(*arguments):
    """Run a command in this process, and give what it printed."""
    output = io.StringIO()
    restoring = arguments[0] == "restore" and connection.vendor == "postgresql"
    with _one_at_a_time() if restoring else nullcontext():
        call_command(*map(str, arguments), stdout=output, stderr=output)
    return output.getvalue()
