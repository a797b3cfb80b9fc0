"""The bounds on waiting writers and on heavy work."""

import threading
from concurrent.futures import ThreadPoolExecutor
from contextlib import ExitStack
from urllib.parse import urlencode

import pytest

from praca.attachments import photos
from praca.common import capacity
from praca.common.capacity import Busy, bounded, heavy_work, waiting_for
from praca.exports import responses
from tests.praca.attachments.files import attach, photo
from tests.processes.crowds import HEAVY_STRATEGY
from tests.world import api, browser


def test_any_number_of_writers_get_a_lock_that_changes_hands():
    lock, turns = threading.Lock(), []

    def write(number):
        with bounded(), waiting_for("moving"):
            lock.acquire()
        turns.append(number)
        lock.release()

    with ThreadPoolExecutor(30) as crowd:
        list(crowd.map(write, range(300)))
    assert sorted(turns) == list(range(300))


def test_a_stalled_lock_turns_away_only_requests_for_that_lock(monkeypatch):
    monkeypatch.setattr(capacity, "STALLED_AFTER_SECONDS", 0.01)
    with bounded(), ExitStack() as waiting:
        for _ in range(capacity.MOST_WAITING_WRITERS):
            waiting.enter_context(waiting_for("stalled"))
        with pytest.raises(Busy):
            waiting.enter_context(waiting_for("stalled"))
        waiting.enter_context(waiting_for("another"))
        with bounded(False):
            waiting.enter_context(waiting_for("stalled"))
    with bounded(), waiting_for("stalled"):
        pass


def test_heavy_work_gives_its_place_back_and_may_be_nested():
    for _ in range(2 * capacity.MOST_HEAVY_REQUESTS):
        with pytest.raises(KeyError), bounded(), heavy_work(), heavy_work():
            raise KeyError


def test_what_is_heavy_is_turned_away_when_the_pool_is_full(world, monkeypatch, settings, tmp_path):
    settings.PRACA_HOME = tmp_path  # Another test may have left a copy of this photo.
    world.campaign()
    picture = attach(world.engineer, world.file(), photo(), "seal.jpg")
    monkeypatch.setattr(photos, "MOST_PIXELS_IN_PROCESS", 0)
    monkeypatch.setattr(capacity, "_heavy_requests", threading.Semaphore(0))
    client, report = api(world.engineer), "/api/v1/projects/LV/problems/LV-0001/"
    strategy = "/api/v1/calculators/cheapest-strategy/"
    for answer in (
        client.post(strategy, HEAVY_STRATEGY),
        client.get("/api/v1/projects/LV/status/pdf/"),
        client.get(f"{report}pdf/"),
        client.get(f"{report}attachments/{picture.pk}/photo/"),
    ):
        assert (answer.status_code, answer.json()["code"]) == (503, "busy")
    light = HEAVY_STRATEGY | {"subsystems": HEAVY_STRATEGY["subsystems"][:1]}
    assert client.post(strategy, light).status_code == 200
    assert client.get(f"{report}attachments/{picture.pk}/thumbnail/").status_code == 200

    rows = "prior, effectiveness, cost\n" + "0.9, 0.5, 1\n" * 9
    form = {"subsystems": rows, "system.effectiveness": 0.5, "system.cost": 9, "goal": "99%"}
    page = browser(world.engineer).post(
        "/calculators/cheapest-strategy/", urlencode(form), "application/x-www-form-urlencoded"
    )
    assert (page.status_code, "Send it again" in page.text, rows in page.text) == (503, True, True)


def test_large_exports_hold_their_places_until_they_are_closed(world, monkeypatch):
    monkeypatch.setattr(responses, "LARGE", 0)
    world.file()
    client, url = api(world.sma), "/api/v1/projects/LV/export/"
    under_way = [client.get(f"{url}problems.csv") for _ in range(capacity.MOST_LARGE_EXPORTS)]
    for name in ("problems.csv", "problems.xlsx", "project.zip"):
        assert client.get(url + name).status_code == 503
    assert all(b"LV-0001" in each.getvalue() for each in under_way)
    assert client.get(f"{url}project.zip").getvalue().startswith(b"PK")
