"""Jobs are eager here and start on commit, so in most tests a write leaves its figure pending."""

import threading
from concurrent.futures import ThreadPoolExecutor
from unittest import mock

import pytest
from django.db import connection, transaction

from growth import tasks
from growth.models import Run, Track
from praca.celery import app
from praca.common import jobs
from praca.common.database import consistent_reads
from tests.world import api


@pytest.fixture
def campaign(world):
    campaign = world.campaign()
    tasks.refresh(campaign.pk)
    return campaign


@pytest.fixture
def figure(world, campaign):
    """(current, failed, reliability), as the API gives them."""
    client = api(world.viewer)

    def read():
        answer = client.get("/api/v1/projects/LV/campaigns/QUAL/reliability/").json()
        return answer["current"], answer["failed"], pytest.approx(answer["reliability"])

    return read


@pytest.fixture
def compute():
    with mock.patch.object(tasks, "compute_track", wraps=tasks.compute_track) as spy:
        yield spy


def during_next(compute, meanwhile):
    """Let something happen after the next job has read its records."""

    def once(records):
        compute.side_effect = None
        meanwhile()
        return mock.DEFAULT

    compute.side_effect = once


def test_the_old_figure_stays_but_is_not_current_until_the_job_runs(
    world, campaign, figure, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks(execute=True):
        world.run(campaign)
        assert figure() == (False, False, 0.5)
    assert figure() == (True, False, 2 / 3)


def test_a_write_that_is_rolled_back_starts_no_job(
    world, campaign, figure, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks() as started, transaction.atomic():
        world.run(campaign)
        transaction.set_rollback(True)
    assert started == []
    assert figure() == (True, False, 0.5)


def test_a_repeated_job_changes_nothing(campaign, compute):
    before = Track.objects.values().get()
    tasks.refresh(campaign.pk)
    assert Track.objects.values().get() == before
    assert compute.call_count == 0


def test_the_jobs_of_many_writes_cost_one_replay(
    world, campaign, figure, compute, django_capture_on_commit_callbacks
):
    with django_capture_on_commit_callbacks(execute=True):
        for _ in range(3):
            world.run(campaign)
    assert compute.call_count == 1
    assert figure() == (True, False, 8 / 9)


def test_a_write_during_a_job_leaves_the_figure_pending(world, campaign, figure, compute):
    world.run(campaign)
    during_next(compute, lambda: world.run(campaign))
    tasks.refresh(campaign.pk)
    assert figure() == (False, False, 2 / 3)


def test_a_slow_job_does_not_overwrite_a_newer_result(world, campaign, figure, compute):
    def overtake():
        world.run(campaign)
        tasks.refresh(campaign.pk)

    world.run(campaign)
    during_next(compute, overtake)
    tasks.refresh(campaign.pk)
    assert compute.call_count == 2
    assert figure() == (True, False, 0.8)


def test_an_error_marks_the_track_failed_and_the_sweep_retries(world, campaign, figure, compute):
    world.run(campaign)
    compute.side_effect = MemoryError
    with pytest.raises(MemoryError):
        tasks.refresh(campaign.pk)
    assert figure() == (False, True, 0.5)

    compute.side_effect = None
    tasks.sweep()
    assert figure() == (True, False, 2 / 3)
    assert not Track.objects.get().failed


def test_a_slow_job_that_fails_does_not_mark_a_newer_result(world, campaign, figure, compute):
    def overtake_then_fail():
        tasks.refresh(campaign.pk)
        raise MemoryError

    world.run(campaign)
    during_next(compute, overtake_then_fail)
    with pytest.raises(MemoryError):
        tasks.refresh(campaign.pk)
    world.run(campaign)
    assert figure() == (False, False, 2 / 3)


def test_the_sweep_redoes_only_what_is_behind_missing_or_of_an_old_method(world, campaign, compute):
    behind, missing, old = (world.campaign(key) for key in ("BEHIND", "MISSING", "OLD"))
    tasks.sweep()
    world.run(behind)
    Track.objects.filter(campaign=missing).delete()
    Track.objects.filter(campaign=old).update(method=0)
    compute.reset_mock()

    tasks.sweep()

    redone = sorted(call.args[0].campaign.key for call in compute.call_args_list)
    assert redone == ["BEHIND", "MISSING", "OLD"]
    assert not tasks.stale_campaigns().exists()


def test_a_silent_broker_holds_up_no_write_and_their_jobs_merge(
    world, campaign, monkeypatch, django_capture_on_commit_callbacks
):
    sending, released = threading.Event(), threading.Event()

    def hang(*arguments):
        sending.set()
        released.wait(60)
        raise ConnectionError

    def write():
        with django_capture_on_commit_callbacks(execute=True):
            world.run(campaign)

    monkeypatch.setitem(app.conf, "CELERY_TASK_ALWAYS_EAGER", False)
    with mock.patch.object(app.tasks[tasks.refresh.name], "apply_async", side_effect=hang) as send:
        write()
        assert sending.wait(60)
        for _ in range(3):
            write()
        released.set()
        jobs._publisher.submit(int).result(60)
    assert send.call_count == 2


@pytest.mark.django_db(transaction=True)
def test_a_job_reads_one_moment_and_keeps_no_writer_waiting(world, campaign):
    def write():
        world.run(campaign)
        connection.close()

    with ThreadPoolExecutor(1) as other, consistent_reads():
        assert Run.objects.count() == 0
        other.submit(write).result(30)
        assert Run.objects.count() == 0
    assert Run.objects.count() == 1
