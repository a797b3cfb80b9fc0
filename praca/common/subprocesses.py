"""Runs a function in a process of its own, for work that is long or takes much memory.

A thread would slow the server's others down, and its memory would not go back to the system.
"""

import os
import pickle
import subprocess
import sys
import traceback
from collections.abc import Callable
from pathlib import Path
from typing import Any, TypeVar

from praca.common.capacity import heavy_work

Result = TypeVar("Result")

_enabled = False
_WITH_DJANGO = "--django"


def enable() -> None:
    """For a server. A worker or a command holds nobody up, and does the work itself."""
    global _enabled
    _enabled = True


def in_subprocess(function: Callable[..., Result], *arguments: Any, django: bool = False) -> Result:
    """The call and its result are pickled. With `django`, it has a connection of its own."""
    with heavy_work():
        if not _enabled:
            return function(*arguments)
        # -P, or a file in the working directory could stand in for a module.
        command = [sys.executable, "-P", "-m", __name__]
        if django:
            command.append(_WITH_DJANGO)
        path = [str(Path(__file__).parents[2]), *filter(None, [os.environ.get("PYTHONPATH")])]
        ended = subprocess.run(
            command,
            input=pickle.dumps((function, arguments)),
            stdout=subprocess.PIPE,
            env=os.environ | {"PYTHONPATH": os.pathsep.join(path)},
            # Ctrl+C reaches a terminal's whole group, and the server finishes what has begun.
            start_new_session=True,
            check=True,
        )
        result: Result
        result, error = pickle.loads(ended.stdout)
    if error:
        raise error
    return result


def _answer() -> None:
    if hasattr(os, "nice"):
        os.nice(5)  # Pages come first.
    # Whatever a library prints must stay out of the answer.
    answer = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    if _WITH_DJANGO in sys.argv:
        import django

        django.setup()
    function, arguments = pickle.load(sys.stdin.buffer)
    outcome: tuple[Any, Exception | None]
    try:
        outcome = function(*arguments), None
    except Exception as error:
        error.add_note(f"In a subprocess:\n{traceback.format_exc()}")
        outcome = None, error
    with answer:
        pickle.dump(outcome, answer)
    os._exit(0)  # Taking a large heap apart would only keep the server waiting.


if __name__ == "__main__":
    _answer()
