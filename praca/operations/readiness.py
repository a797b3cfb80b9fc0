"""Whether each part of the installation works now."""

import datetime
from dataclasses import dataclass
from functools import cache

from django.conf import settings
from django.db import Error, connection
from django.db.migrations.loader import MigrationLoader
from django.db.migrations.recorder import MigrationRecorder
from django.utils import timezone
from redis import RedisError

from praca.operations import checks, worker_health

READY, DEGRADED, UNREADY = "ready", "degraded", "unready"
_SILENCE_SECONDS = 6 * worker_health.SHOW_EVERY_SECONDS
_WORKERS = {
    "praca": "Worker for figures, mail and webhooks",
    "praca-long": "Worker for imports and status reports",
}


@dataclass(frozen=True)
class Part:
    name: str
    label: str
    trouble: str
    essential: bool = False  # Without the others, people can still read and write.
    last_seen: datetime.datetime | None = None


def parts() -> list[Part]:
    return [
        Part("database", "Database", database_trouble(), essential=True),
        Part("files", "File store", checks.store_trouble(), essential=False),
        *_of_jobs(),
    ]


def verdict(found: list[Part]) -> str:
    troubled = [part for part in found if part.trouble]
    if any(part.essential for part in troubled):
        return UNREADY
    return DEGRADED if troubled else READY


@cache
def _newest_migrations() -> set[tuple[str, str]]:
    return set(MigrationLoader(None).graph.leaf_nodes())


def database_trouble() -> str:
    try:
        applied = MigrationRecorder(connection).applied_migrations()
    except Error as error:
        return checks.one_line(error)
    if _newest_migrations() <= applied.keys():
        return ""
    return "It is not migrated to this release yet. `praca serve` or `praca migrate` does that."


def _of_jobs() -> list[Part]:
    try:
        seen = worker_health.last_seen()
    except RedisError as error:
        return [Part("redis", "Redis", f"Jobs wait until it answers. {checks.one_line(error)}")]

    def heard(name: str, label: str, within: float, advice: str) -> Part:
        at = seen.get(name)
        lately = at and (timezone.now() - at).total_seconds() <= within
        return Part(name, label, "" if lately else advice, last_seen=at)

    if apart := not settings.CELERY_BROKER_URL.startswith("memory:"):
        no_worker = "Not running. Start `celery -A praca worker --queues {}`."
        no_sweep = "Not running. It needs `celery -A praca beat`, and a worker with time for it."
    else:
        no_worker = "Not running. Restart `praca serve`."
        no_sweep = "Late. It runs when the server has finished its present job."
    return [
        *([Part("redis", "Redis", "")] if apart else []),
        *(
            heard(queue, label, _SILENCE_SECONDS, no_worker.format(queue))
            for queue, label in _WORKERS.items()
        ),
        heard(
            worker_health.SWEEP, "Sweep", _SILENCE_SECONDS + 2 * settings.SWEEP_SECONDS, no_sweep
        ),
    ]
