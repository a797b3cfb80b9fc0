import datetime
from unittest import mock

from django.contrib.sessions.models import Session
from django.db import OperationalError
from django.db.migrations.recorder import MigrationRecorder
from django.test import Client
from django.utils import timezone

from praca.accounts.tasks import prune
from praca.celery import app
from praca.common.models import Receipt
from praca.operations import readiness, tasks, views, worker_health, workers
from tests.world import api, browser


def readyz():
    views._verdict_during.cache_clear()
    response = Client().get("/readyz")
    return response.status_code, response.text.strip()


def all_alive():
    worker_health.show("praca")
    worker_health.show("praca-long")
    tasks.note_sweep()


def test_a_missing_or_silent_worker_degrades_the_site(world):
    def troubled():
        parts = api(world.root).get("/api/v1/readiness/").json()["parts"]
        return [part["name"] for part in parts if part["trouble"]]

    worker_health.show("praca")
    assert (readyz(), troubled()) == ((200, "degraded"), ["praca-long", "sweep"])
    all_alive()
    assert (readyz(), troubled()) == ((200, "ready"), [])
    later = timezone.now() + datetime.timedelta(days=3)
    with mock.patch.object(readiness, "timezone", now=lambda: later):
        assert troubled() == ["praca", "praca-long", "sweep"]


def test_a_dead_redis_degrades_it_and_only_an_administrator_learns_why(world, dead_redis, caplog):
    assert readyz() == readyz() == (200, "degraded")
    assert caplog.text.count("Redis: Jobs wait") == 1
    page = browser(world.root).get("/jobs/").text
    assert "Jobs wait until it answers" in page
    assert "hunter2" not in page + caplog.text


def test_the_database_makes_it_unready_and_the_file_store_only_degraded(db, settings, tmp_path):
    all_alive()
    with mock.patch.object(MigrationRecorder, "has_table", side_effect=OperationalError("gone")):
        assert readyz() == (503, "unready")
    usable, settings.ATTACHMENTS = settings.ATTACHMENTS, tmp_path / "a file"
    settings.ATTACHMENTS.touch()
    assert readyz() == (200, "degraded")
    settings.ATTACHMENTS = usable
    assert readyz() == (200, "ready")
    MigrationRecorder.Migration.objects.filter(app="sessions").delete()
    assert readyz() == (503, "unready")


def test_a_worker_waits_until_the_database_is_migrated(caplog):
    with (
        mock.patch.object(readiness, "database_trouble", side_effect=["Down", "Old", "Old", ""]),
        mock.patch.object(workers, "time") as clock,
    ):
        workers.start_when_the_database_is_ready()
    assert clock.sleep.call_count == 3
    assert [line.split()[-1] for line in caplog.messages if "waits" in line] == ["Down", "Old"]


def test_long_jobs_have_a_queue_of_their_own_and_a_plain_worker_takes_both():
    def queue_of(task):
        assert task in app.tasks
        return app.amqp.router.route({}, task)["queue"].name

    app.loader.import_default_modules()
    assert queue_of("growth.tasks.refresh") == queue_of("growth.tasks.sweep") == "praca"
    assert queue_of("praca.imports.tasks.work") == "praca-long"
    assert queue_of("growth.status.tasks.render") == "praca-long"
    assert set(app.amqp.queues.consume_from) == {"praca", "praca-long"}


def test_expired_sessions_are_pruned_and_an_idempotency_key_never(world):
    now, day = timezone.now(), datetime.timedelta(days=1)
    for key, expiry in {"old": now - day, "live": now + day}.items():
        Session.objects.create(session_key=key, expire_date=expiry)
    Receipt.objects.create(user=world.root, key="run-118")
    Receipt.objects.update(created_at=now - 4000 * day)
    prune()
    assert list(Session.objects.values_list("pk", flat=True)) == ["live"]
    assert Receipt.objects.count() == 1
