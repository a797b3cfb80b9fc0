"""The example files repeat things that the code decides."""

import re
from pathlib import Path

from django.conf import settings

from praca.attachments.body_limits import UPLOAD_ROUTES
from praca.operations.draining import GRACE_SECONDS

ROOT = Path(__file__).parents[3]


def found(pattern, name):
    return re.findall(pattern, (ROOT / name).read_text())


def test_nginx_knows_the_upload_routes_and_the_servers():
    assert found(r"location ~ \^(.*)\$ \{", "deploy/nginx.conf") == [UPLOAD_ROUTES.pattern]
    ports = found(r"praca-web@(\d+)", "deploy/systemd/praca.target")
    assert found(r"server 127.0.0.1:(\d+)", "deploy/nginx.conf") == ports


def test_every_queue_has_a_worker():
    queues = list(settings.CELERY_TASK_QUEUES)
    assert found(r"--queues (\S+)", "compose.yaml") == queues
    assert found(r"praca-worker@(\S+)\.service", "deploy/systemd/praca.target") == queues


def test_nothing_kills_a_server_that_is_finishing_its_requests():
    (compose,) = found(r"stop_grace_period: (\d+)s", "compose.yaml")
    (unit,) = found(r"TimeoutStopSec=(\d+)", "deploy/systemd/praca-.service.d/common.conf")
    assert min(int(compose), int(unit)) > GRACE_SECONDS
