"""Requests that arrive together, at two server processes on one database."""

import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from tests.processes.client import Api
from tests.processes.expected import after_passes

FILING = {"title": "Valve leaks", "description": "It leaked.", "date_identified": "2024-01-01"}
RUN = {"date": "2024-01-01", "outcome": "pass"}
# A race can be won cleanly by luck, so each is run several times.
ROUNDS = 5

# On PostgreSQL, the drill and the race tests do the same with more processes.
pytestmark = pytest.mark.one_database


@pytest.fixture(scope="module")
def apis(shared_site):
    """The operator, at each server. They start together on an empty database, racing to migrate."""
    servers = [shared_site.serve(), shared_site.serve()]
    token = shared_site.account("operator", "--admin")
    return [Api(server.port, token) for server in servers]


def together(calls):
    gate = threading.Barrier(len(calls))

    def call(function):
        gate.wait()
        return function()

    with ThreadPoolExecutor(len(calls)) as pool:
        return list(pool.map(call, calls))


def test_reports_filed_together_are_numbered_without_gaps(shared_site, apis):
    campaign = apis[0].new_campaign("FILE", "operator")
    path = "projects/FILE/problems/"
    filed = [partial(api.send, "POST", path, FILING) for api in apis * 6]
    failed = [
        partial(api.send, "POST", f"{campaign}runs/", RUN | {"outcome": "fail"}) for api in apis * 3
    ]
    future = FILING | {"date_identified": "2999-01-01"}
    refused = [partial(api.send, "POST", path, future) for api in apis * 2]

    answers = together(filed + failed + refused)

    assert [answer.status for answer in answers] == [201] * 18 + [400] * 4
    numbers = [answer.json.get("problem") or answer.json["number"] for answer in answers[:18]]
    assert sorted(int(number.rpartition("-")[2]) for number in numbers) == list(range(1, 19))
    assert sorted(report["number"] for report in apis[0].every(path)) == sorted(numbers)
    assert shared_site.journal().count("report.submitted") >= 18


def test_posts_with_one_key_log_one_run(shared_site, apis):
    campaign = apis[0].new_campaign("KEY", "operator")
    for number in range(1, ROUNDS + 1):
        request = ("POST", f"{campaign}runs/", RUN)
        answers = together(
            [partial(api.send, *request, Idempotency_Key=f"run-{number}") for api in apis * 4]
        )
        assert {(answer.status, answer.json["number"]) for answer in answers} == {(201, number)}

    assert apis[0].get(f"{campaign}runs/")["count"] == ROUNDS
    assert apis[1].current_figure(campaign)["reliability"] == pytest.approx(after_passes(ROUNDS))
    assert "run.logged" in shared_site.journal()


def test_of_two_edits_to_one_version_one_lands(shared_site, apis):
    apis[0].new_campaign("EDIT", "operator")
    number = apis[0].post("projects/EDIT/problems/", **FILING)["number"]
    path = f"projects/EDIT/problems/{number}/"
    for attempt in range(ROUNDS):
        etag = apis[0].send("GET", path).headers["ETag"]
        edits = [
            partial(api.send, "PATCH", path, {"title": f"{attempt} at {api.port}"}, If_Match=etag)
            for api in apis
        ]
        won, lost = sorted(together(edits), key=lambda answer: answer.status)
        assert (won.status, lost.status) == (200, 412)
        assert apis[0].get(path)["title"] == won.json["title"]
    assert shared_site.journal().count("report.edited") >= ROUNDS
