from unittest import mock

import pytest
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from growth import tasks, webhooks
from growth.models import Track
from praca.problems import services as problems
from praca.projects.services import create_project
from praca.webhooks.models import Delivery, Event
from praca.webhooks.tasks import send_webhooks
from tests.growth.status.desk import Desk
from tests.praca.imports.loading import load


def queued():
    return [delivery.data for delivery in Delivery.objects.order_by("id")]


def test_a_submitted_report_arrives_signed_once_it_commits(
    world, add, receiver, settings, django_capture_on_commit_callbacks
):
    settings.SITE_URL, secret = "https://praca.example.org", add().endpoint.secret
    with django_capture_on_commit_callbacks(execute=True):
        problems.save_draft(world.engineer, world.project, title="Private")
        world.file(title="Fuite à 40 bar")
        assert receiver.requests == []
    (request,), delivery = receiver.requests, Delivery.objects.get()
    assert request.signed_by(secret)
    assert not request.signed_by(add().endpoint.secret)
    assert receiver.payloads[0] == {
        "version": 1,
        "id": request.headers["webhook-id"],
        "sequence": delivery.pk,
        "type": "report.submitted",
        "timestamp": delivery.happened_at.isoformat(),
        "project": "LV",
        "data": {
            "number": "LV-0001",
            "title": "Fuite à 40 bar",
            "state": "analysis",
            "url": "https://praca.example.org/projects/LV/problems/LV-0001/",
            "actor": "engineer",
        },
    }
    assert (delivery.state, delivery.outcome, delivery.attempts) == ("delivered", "200 OK", 1)


def test_every_change_of_state_is_sent_in_order(world, add, receiver):
    add(events=[Event.STATE_CHANGED])
    report = world.advance(world.file(), "closed")
    world.advance(world.reject(report), "void")
    send_webhooks()
    states = ["analysis", "review", "action", "approval", "closed", "analysis", "void"]
    sent = [payload["data"] for payload in receiver.payloads]
    assert [each["old_state"] for each in sent] == states[:-1]
    assert [each["state"] for each in sent] == states[1:]
    assert (sent[-1]["action"], sent[-1]["actor"]) == ("report.voided", "sma")
    numbers = [payload["sequence"] for payload in receiver.payloads]
    assert numbers == sorted(set(numbers))


def test_only_webhooks_that_want_a_committed_event_get_it(world, add, settings):
    add(only_project=create_project(world.root, "SAT", name="Satellite"))
    add(events=[Event.STATE_CHANGED])
    add(paused=True)
    with CaptureQueriesContext(connection) as queries:
        world.file()
    assert sum("webhooks_" in query["sql"] for query in queries) == 1
    wanting = {add().pk, add(only_project=world.project).pk}
    with transaction.atomic():
        world.file()
        transaction.set_rollback(True)
    assert queued() == []
    world.file()
    assert set(Delivery.objects.values_list("webhook", flat=True)) == wanting
    settings.PRACA_DEMO = True
    world.file()
    assert len(queued()) == 2


def test_a_figure_is_announced_when_it_changes_and_only_then(world, add):
    add(events=[Event.FIGURE_CHANGED])
    campaign = world.campaign(goal=0.6)
    world.figures(campaign)
    world.run(campaign, "no_test")
    world.figures(campaign)
    world.run(campaign)
    world.figures(campaign)
    first, second = queued()
    start = {"reliability": 0.5, "lower_bound": None, "meets_goal": False}
    start |= {"verdict": "short", "mission_lower_bound": 0}
    assert (first["old"], first["new"], second["old"]) == (None, start, start)
    assert second["new"] == {
        "reliability": pytest.approx(2 / 3),
        "lower_bound": None,
        "meets_goal": True,
        "verdict": "met_on_judgement",
        "mission_lower_bound": pytest.approx(0.1),
    }
    assert (second["campaign"], second["goal"]) == ("QUAL", 0.6)

    # A slow job's older result is not stored, so it is no news either.
    with webhooks.announcing_change(campaign):
        tasks._store(Track, campaign, summary=start)
    assert len(queued()) == 2


def test_a_figure_is_not_stored_without_its_event(world, add):
    add(events=[Event.FIGURE_CHANGED])
    campaign = world.campaign(prior=[0.4, 0.6])
    with mock.patch.object(webhooks, "announce", side_effect=OSError), pytest.raises(OSError):
        tasks.refresh(campaign.pk)
    assert Track.objects.get().summary == {}
    bound = world.figures(campaign)["lower_bound"]
    assert 0.4 < bound < 0.5
    assert [each["new"]["lower_bound"] for each in queued()] == [bound]


def test_a_status_report_and_an_import_are_announced(world, add):
    add(events=[Event.STATUS_ISSUED, Event.IMPORT_FINISHED])
    report = Desk(world).issue()
    load(world, "units", "serial\nA\nB\n")
    counts = {"number": 1, "kind": "units", "added": 2, "skipped": 0}
    issued = {"number": "LV-S001", "scope": report.about, "ready": report.ready, "actor": "sma"}
    assert queued() == [issued | {"url": report.get_absolute_url()}, counts | {"actor": "engineer"}]
