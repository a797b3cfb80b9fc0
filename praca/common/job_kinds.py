"""What an app lists as `KINDS` in its `backlog.py`, for the administrator's jobs page."""

import datetime
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Any

from django.db import models


def key_of(task: str, arguments: Sequence[Any]) -> str:
    return f"{task}({', '.join(map(str, arguments))})"


class JobState(models.TextChoices):
    """In the order in which they are listed."""

    FAILED = "failed"
    RUNNING = "running"
    WAITING = "waiting"


@dataclass(frozen=True)
class Job:
    key: str  # Tells it from the others of its kind.
    title: str
    state: str
    since: datetime.datetime | None
    cause: str = ""
    project: str = ""
    url: str = ""
    can_retry: bool = False
    task: str = ""  # From `key_of`: an error in that task is shown as this job's.
    kind: str = ""


@dataclass(frozen=True)
class JobKind:
    name: str
    find: Callable[[], Iterable[Job]]
    retry: Callable[[Any, Job], object] | None = None  # Given the user who asks.
