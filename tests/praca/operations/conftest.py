import socket

import pytest

from praca.operations import views, worker_health


@pytest.fixture(autouse=True)
def forgetting():
    for remembering in (worker_health._store_at, views._verdict_during, views._log_once):
        remembering.cache_clear()


@pytest.fixture
def dead_redis(settings):
    """A port of this test's own, on which nothing listens."""
    with socket.socket() as held:
        held.bind(("127.0.0.1", 0))
        settings.CELERY_BROKER_URL = f"redis://:hunter2@127.0.0.1:{held.getsockname()[1]}/0"
        yield
