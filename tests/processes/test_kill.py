"""A server that is killed keeps what it acknowledged, and catches up."""

from concurrent.futures import ThreadPoolExecutor
from http.client import HTTPException

import pytest

from tests.processes.client import Api
from tests.processes.expected import after_passes
from tests.processes.process import eventually, free_port

# On PostgreSQL, the fault drill does this and more.
pytestmark = pytest.mark.one_database

WRITERS, MOST_EACH = 4, 500


def test_a_kill_under_load_loses_nothing_acknowledged(site):
    server, api = site.serve_with_admin()
    campaign = api.new_campaign("LV", "operator", effectiveness=0.02)
    acknowledged = {}

    def log(api, key):
        run = {"date": "2024-01-01", "outcome": "pass", "notes": key}
        answer = api.send("POST", f"{campaign}runs/", run, Idempotency_Key=key)
        acknowledged[key] = answer.json["number"]

    def write_until_cut_off(writer):
        for count in range(MOST_EACH):
            try:
                log(api, key := f"{writer}-{count}")
            except (OSError, HTTPException, ValueError):
                return key
        raise AssertionError("The kill came too late to interrupt anything.")

    def stored(api):
        return sorted((run["notes"], run["number"]) for run in api.every(f"{campaign}runs/"))

    with ThreadPoolExecutor(WRITERS) as pool:
        writers = pool.map(write_until_cut_off, range(WRITERS))
        eventually(lambda: len(acknowledged) >= 40, "the load to build up")
        server.kill()
        unanswered = list(writers)

    api = Api(site.serve().port, api.token)
    assert set(acknowledged.items()) <= set(survivors := stored(api))
    figure = api.current_figure(campaign)
    assert figure["reliability"] == pytest.approx(after_passes(len(survivors), effectiveness=0.02))

    # A write in flight may or may not have landed. Its retry leaves exactly one, either way.
    for key in unanswered:
        log(api, key)
    assert stored(api) == sorted(acknowledged.items())
    assert sorted(acknowledged.values()) == list(range(1, len(acknowledged) + 1))
    assert site.journal().count("run.logged") == len(acknowledged)


def test_an_import_reaches_the_figure_whether_the_server_is_down_or_up(site):
    server, api = site.serve_with_admin()
    campaign = api.new_campaign("LV", "operator")
    assert api.current_figure(campaign)["reliability"] == pytest.approx(0.5)
    server.kill()

    # Nor does the command need the Redis that it is given.
    site.environment["REDIS_URL"] = f"redis://127.0.0.1:{free_port()}/0"
    imported = site.attempt(*site.import_arguments("LV", ["pass"] * 3))
    assert imported.returncode == 0 and "waits for the sweep" in imported.stderr, imported.stderr
    del site.environment["REDIS_URL"]
    api = Api(site.serve().port, api.token)
    assert api.current_figure(campaign)["reliability"] == pytest.approx(after_passes(3))

    site.praca(*site.import_arguments("LV", ["pass"] * 5))
    assert api.current_figure(campaign)["reliability"] == pytest.approx(after_passes(5))
