"""When the workers were last seen, and which tasks raised an error the last time that they ran.

This is kept beside the jobs: in Redis, or in the memory of a server that runs its own. In the
database it would wait behind every long write, and could not say that the database is down.
Losing it costs nothing, since the sweep runs each task again.
"""

import datetime
import json
import re
import threading
import time
from collections import defaultdict
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from dataclasses import asdict, dataclass
from functools import cache
from typing import Any

from django.conf import settings
from redis import Redis, RedisError

from praca.common.job_kinds import key_of
from praca.operations.logs import without_secrets

SWEEP = "sweep"
SHOW_EVERY_SECONDS = 5
_ERRORS_KEPT_SECONDS = 24 * 3600
_SEEN, _ERRORS = "praca:seen", "praca:errors"


class _Memory:
    """The commands of Redis that are used here."""

    def __init__(self) -> None:
        self.hashes: dict[str, dict[str, str]] = defaultdict(dict)

    def hset(self, name: str, key: str, value: str) -> None:
        self.hashes[name][key] = value

    def hget(self, name: str, key: str) -> str | None:
        return self.hashes[name].get(key)

    def hdel(self, name: str, key: str) -> None:
        self.hashes[name].pop(key, None)

    def hgetall(self, name: str) -> dict[str, str]:
        return self.hashes[name].copy()


@cache
def _store_at(url: str) -> Any:
    if url.startswith("memory:"):
        return _Memory()
    # Three things that Celery spells in its own way.
    url = url.replace("redis+socket://", "unix://").replace("virtual_host=", "db=")
    url = re.sub("(?<=ssl_cert_reqs=)CERT_([A-Z]+)", lambda found: found[1].lower(), url)
    return Redis.from_url(url, decode_responses=True, socket_connect_timeout=1, socket_timeout=1)


def _store() -> Any:
    return _store_at(settings.CELERY_BROKER_URL)


def _moment(seconds: float) -> datetime.datetime:
    return datetime.datetime.fromtimestamp(seconds, datetime.UTC)


def show(name: str) -> None:
    """Note that the sweep, or a worker on the queue of this name, is alive now."""
    with suppress(RedisError):  # Celery logs an outage, and readers find it for themselves.
        _store().hset(_SEEN, name, str(time.time()))


def keep_showing(queues: Iterable[str], alive: Callable[[], bool] = lambda: True) -> None:
    """From a thread, so that a worker in a long job is not taken for dead."""

    def repeat() -> None:
        while alive():
            for queue in queues:
                show(queue)
            time.sleep(SHOW_EVERY_SECONDS)

    threading.Thread(target=repeat, name="vitals", daemon=True).start()


def last_seen() -> dict[str, datetime.datetime]:
    """Raises RedisError if Redis does not answer."""
    return {name: _moment(float(at)) for name, at in _store().hgetall(_SEEN).items()}


@dataclass(frozen=True)
class TaskError:
    task: str
    arguments: list[Any]
    cause: str
    count: int
    first: float
    last: float

    @property
    def key(self) -> str:
        return key_of(self.task, self.arguments)

    @property
    def since(self) -> datetime.datetime:
        return _moment(self.first)


def note_error(task: str, arguments: Sequence[Any], error: BaseException) -> None:
    key, now = key_of(task, arguments), time.time()
    cause = without_secrets(f"{type(error).__name__}: {error}")[:500]
    cause = "".join(char if char.isprintable() else " " for char in cause)
    with suppress(RedisError):
        earlier = json.loads(_store().hget(_ERRORS, key) or "{}")
        count, first = earlier.get("count", 0) + 1, earlier.get("first", now)
        noted = TaskError(task, list(arguments), cause, count, first, now)
        _store().hset(_ERRORS, key, json.dumps(asdict(noted), default=str))


def note_success(task: str, arguments: Sequence[Any]) -> None:
    with suppress(RedisError):
        _store().hdel(_ERRORS, key_of(task, arguments))


def errors() -> dict[str, TaskError]:
    """By key; none while Redis is down. One that has not come again for a day is dropped."""
    found = {}
    with suppress(RedisError):
        for key, text in _store().hgetall(_ERRORS).items():
            error = TaskError(**json.loads(text))
            if error.last < time.time() - _ERRORS_KEPT_SECONDS:
                _store().hdel(_ERRORS, key)
            else:
                found[key] = error
    return found
