from typing import Any

from django.db.backends.base.base import BaseDatabaseWrapper
from django.db.backends.signals import connection_created

from praca.common import features


def _tune(connection: BaseDatabaseWrapper, **kwargs: Any) -> None:
    if connection.vendor == "postgresql":
        # Compiling a query, or starting helpers for it, takes longer than most pages do.
        connection.connection.execute("SET jit = off; SET max_parallel_workers_per_gather = 0")


class CommonConfig(features.FeatureConfig):
    name = "praca.common"
    unjournalled = {"common.receipt": "Answers kept for retries"}

    def ready(self) -> None:
        connection_created.connect(_tune)
