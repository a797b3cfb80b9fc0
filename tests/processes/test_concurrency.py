"""Requests that arrive together, at two server processes on one database."""

import threading
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import pytest

from tests.processes.client import Api
from tests.processes.expected import after_passes
from tests.processes.installation import PASSWORD

FILING = {"title": "Valve leaks", "description": "It leaked.", "date_identified": "2024-01-01"}
RUN = {"date": "2024-01-01", "outcome": "pass"}
ANALYSIS = {
    "process": "test",
    "kind": "failure",
    "analysis": "The seal was cut.",
    "root_cause": "A sharp edge on the bore.",
    "root_cause_category": "design",
    "effect": "Loss of pressure.",
    "failure_mode": "External leak",
    "severity": 0.5,
    "final_code": "881",
    "disposition": "rework",
    "disposition_rationale": "The seal can be replaced.",
    "no_action_reason": "The risk is accepted.",
}
# A race can be won cleanly by luck, so each is run several times.
ROUNDS = 5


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


def test_two_signers_at_once_both_land_and_the_report_moves_once(shared_site, apis):
    operator, sam = apis[0], Api(apis[1].port, shared_site.account("sam"))
    operator.new_campaign("SIGN", "operator")
    operator.post("projects/SIGN/members/", user="sam", roles=["sma"])
    for _ in range(ROUNDS):
        answer = operator.send("POST", "projects/SIGN/problems/", FILING)
        path = f"projects/SIGN/problems/{answer.json['number']}/"
        answer = operator.send("PATCH", path, ANALYSIS, If_Match=answer.headers["ETag"])
        assert answer.status == 200, answer.text
        answer = operator.send(
            "POST", f"{path}send-to-review/", {}, If_Match=answer.headers["ETag"]
        )
        assert answer.json["state"] == "review"

        request, etag = ("POST", f"{path}sign/", {"password": PASSWORD}), answer.headers["ETag"]
        answers = together([partial(api.send, *request, If_Match=etag) for api in (operator, sam)])

        assert [answer.status for answer in answers] == [200, 200]
        report = operator.get(path)
        assert report["state"] == "action"
        assert sorted(row["role"] for row in report["signatures"]) == ["engineer", "sma"]
    assert shared_site.journal().count("report.passed_review") == ROUNDS
