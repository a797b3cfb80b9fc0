"""A child process whose output is kept, and waiting without a fixed sleep."""

import os
import signal
import socket
import subprocess
import time
from collections.abc import Callable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any, TypeVar

T = TypeVar("T")

# Only a failing test waits this long.
PATIENCE = 300


def eventually(probe: Callable[[], T | None], what: str, pause: float = 0.05) -> T:
    """The first true answer of `probe`."""
    deadline = time.monotonic() + PATIENCE
    while time.monotonic() < deadline:
        if found := probe():
            return found
        time.sleep(pause)
    raise TimeoutError(f"Gave up waiting for {what}.")


def free_port() -> int:
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        return int(probe.getsockname()[1])


class Process:
    def __init__(
        self, command: Sequence[str], environment: dict[str, str], log: Path, **options: Any
    ) -> None:
        self.log = log
        with log.open("w") as output:
            self.child = subprocess.Popen(
                command,
                env=environment,
                cwd=log.parent,
                stdin=subprocess.DEVNULL,
                stdout=output,
                stderr=subprocess.STDOUT,
                # A group of its own, so that a kill takes a worker's pool with it.
                process_group=0,
                **options,
            )

    @property
    def output(self) -> str:
        return self.log.read_text(encoding="utf-8", errors="replace")

    def wait_for(self, text: str) -> None:
        def printed() -> bool:
            running = self.child.poll() is None
            found = text in self.output
            assert found or running, f"It ended without printing {text!r}:\n{self.output}"
            return found

        eventually(printed, f"{text!r} in {self.log}")

    def stop(self, how: signal.Signals = signal.SIGTERM) -> int:
        self.child.send_signal(how)
        return self.child.wait(PATIENCE)

    def kill(self) -> None:
        if self.child.poll() is None:
            with suppress(ProcessLookupError):
                os.killpg(self.child.pid, signal.SIGKILL)
            self.child.wait(PATIENCE)
