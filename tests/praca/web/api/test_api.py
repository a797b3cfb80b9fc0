import io

import pytest
from django.core.management import call_command
from pytest import approx

from growth import tasks
from praca.projects import services as projects
from tests.world import PASSWORD, api, fresh

LV = "/api/v1/projects/LV"
REPORT = f"{LV}/problems/LV-0001/"
RUNS = f"{LV}/campaigns/QUAL/runs/"
PASS = {"date": "2024-01-01", "outcome": "pass"}


def change(client, method, url, body=None, record=REPORT):
    """Read the record's ETag, then send the change with it."""
    response = getattr(client, method)(url, body, HTTP_IF_MATCH=client.get(record)["ETag"])
    assert response.status_code < 300, response.json()
    return response


def test_the_whole_loop_through_the_api(world):
    root, engineer, sma = api(world.root), api(world.engineer), api(world.sma)
    campaign = {"key": "QUAL", "name": "Q", "prior": 0.5, "goal": 0.9, "effectiveness": 0.5}
    assert root.post(f"{LV}/campaigns/", campaign).status_code == 201

    def figure():
        url = f"{LV}/campaigns/QUAL/reliability/"
        assert engineer.get(url).json()["current"] is False
        tasks.sweep()
        answer = engineer.get(url).json()
        assert answer["current"] is True
        return answer["reliability"]

    assert engineer.post(RUNS, PASS).json()["problem"] is None
    assert figure() == approx(2 / 3)
    assert engineer.post(RUNS, PASS | {"outcome": "fail"}).json()["problem"] == "LV-0001"
    assert figure() == 0
    analysis = dict.fromkeys(["analysis", "root_cause", "effect", "failure_mode"], "Text") | {
        "root_cause_category": "design",
        "severity": [0.4, 0.6],
        "final_code": "881",
        "disposition": "scrap",
        "disposition_rationale": "Cracked.",
        "fix_scope": "local",
        "claimed_effectiveness": 0.8,
    }
    change(engineer, "patch", REPORT, analysis)
    task = {"text": "Redesign.", "owner": "engineer", "due_date": "2024-02-01"}
    action = change(engineer, "post", f"{REPORT}actions/", task).json()
    change(engineer, "post", f"{REPORT}send-to-review/")
    for client in (engineer, sma):
        change(client, "post", f"{REPORT}sign/", {"password": PASSWORD})
    assert figure() == approx(1 / 3)
    change(
        engineer, "post", f"{REPORT}actions/{action['id']}/complete/", {"done_date": "2024-01-02"}
    )
    retest = engineer.post(RUNS, PASS | {"date": "2024-01-03"}).json()["number"]
    section_f = {"date": "2024-01-04", "evidence": "Seen.", "effectiveness": 0.8}
    change(
        sma,
        "post",
        f"{REPORT}verify/",
        section_f | {"confirming_run": retest, "password": PASSWORD},
    )
    assert figure() == approx(4 / 5 * 9 / 10)
    for client in (engineer, sma, api(world.assurance_manager), api(world.project_manager)):
        report = change(client, "post", f"{REPORT}sign/", {"password": PASSWORD}).json()
    assert (report["state"], report["closed_on"], report["unsigned"]) == (
        "closed",
        "2024-01-04",
        [],
    )
    assert report["verification"]["confirming_run"] == retest


def test_setting_up_a_site(world):
    root = api(world.root)
    for url, body in {
        "users": {"username": "tester", "password": PASSWORD},
        "projects": {"key": "sat-2", "name": "Satellite"},
        "projects/sat-2/members": {"user": "tester", "roles": ["sma", "engineer"]},
        "projects/sat-2/items": {"key": "BUS", "name": "Bus"},
        "projects/sat-2/units": {"item": "BUS", "serial": "007"},
        "projects/sat-2/problems": {
            "title": "T",
            "description": "D",
            "date_identified": "2024-01-01",
            "unit": "007",
        },
    }.items():
        response = root.post(f"/api/v1/{url}/", body)
        assert response.status_code == 201, response.json()
        assert PASSWORD not in response.text
    assert [response.json()[name] for name in ("number", "item")] == ["sat-2-0001", "BUS"]
    assert api(world.admin).post("/api/v1/projects/", {"key": "X", "name": "X"}).status_code == 403


def test_an_edit_needs_the_current_etag(world):
    world.file()
    client = api(world.engineer)
    etag = client.get(REPORT)["ETag"]
    assert client.patch(REPORT, {"title": "None"}).status_code == 428
    first = client.patch(REPORT, {"title": "First"}, HTTP_IF_MATCH=etag)
    assert first["ETag"] != etag
    for stale in (etag, "*", '"junk"', '"999"'):
        second = client.patch(REPORT, {"title": "Second"}, HTTP_IF_MATCH=stale)
        assert second.status_code == 412
    missed = client.patch(REPORT, {"title": "Second"}, HTTP_IF_MATCH=etag).json()["changes"]
    assert [entry["after"] for entry in missed] == [{"title": "First"}]
    assert client.patch(REPORT, {"title": "Third"}, HTTP_IF_MATCH=first["ETag"]).status_code == 200


def test_what_was_read_can_be_sent_back_with_one_change(world):
    problem, client = world.analyse(world.file()), api(world.engineer)
    change(client, "patch", REPORT, client.get(REPORT).json() | {"title": "New"})
    assert fresh(problem).title == "New"


@pytest.mark.parametrize(
    "body",
    [
        {"state": "closed"},
        {"relevant": False},
        {"severty": 0.1},
        {"severity": 50},
        {"severity": [0.9, 0.1]},
        {"severity": True},
        {"title": ""},
        {"title": "x" * 201},
        {"title": "a\0b"},
        {"description": "x" * 50_001},
        {"date_identified": None},
        {"date_identified": "03/04/2024"},
        {"item": "NOWHERE"},
        {"item": None},
        {"item": {"id": 1}},
        {"final_code": "9999"},
        {"operating_hours": "nan"},
        {"operating_cycles": 10**30},
    ],
    ids=lambda body: str(body)[:40],
)
def test_a_bad_field_is_named_and_nothing_is_saved(world, body):
    problem = world.file()
    response = api(world.engineer).patch(REPORT, body | {"location": "X"}, HTTP_IF_MATCH='"1"')
    assert (response.status_code, list(response.json()["errors"])) == (400, list(body))
    assert fresh(problem).location == ""


@pytest.mark.parametrize(
    "bad",
    [
        {"prior": 0},
        {"prior": [0, 1]},
        {"goal": 1},
        {"goal": 95},
        {"confidence": 1},
        {"effectiveness": 2},
        {"repeat_coverage": -1},
        {"key": "a b"},
        {"key": "qual"},
        {"test_type": "x" * 101},
    ],
)
def test_a_bad_campaign_input_is_named(world, bad):
    world.campaign()
    body = {"key": "NEW", "name": "N", "prior": 0.5, "goal": 0.9, "effectiveness": 0.5} | bad
    response = api(world.engineer).post(f"{LV}/campaigns/", body)
    assert (response.status_code, list(response.json()["errors"])) == (400, list(bad))
    assert world.project.campaigns.count() == 1


@pytest.mark.parametrize(
    "body",
    [
        "{",
        "[" * 100_000,
        '"' + "x" * 3_000_000 + '"',
        b"\xff",
        '{"\\ud800": 1}',
        '{"kind": "\\ud83d"}',
    ],
    ids=len,
)
def test_a_body_that_cannot_be_read_is_refused(world, body):
    response = api(world.engineer).post(f"{LV}/problems/", body, content_type="application/json")
    assert response.status_code == (413 if len(body) > 10**6 else 400)


def test_a_retry_with_the_same_key_logs_one_run(world):
    campaign, client = world.campaign(), api(world.engineer)

    def post(body, key="k1", sender=client):
        return sender.post(RUNS, body, headers={"Idempotency-Key": key})

    assert post(PASS | {"date": "2999-01-01"}).status_code == 400
    first, retry = post(PASS), post(PASS)
    assert (retry.status_code, retry.json(), retry["ETag"]) == (201, first.json(), first["ETag"])
    assert "different request" in post(PASS | {"outcome": "fail"}).json()["detail"]
    assert campaign.runs.count() == 1
    post(PASS, key="k2")
    post(PASS, sender=api(world.sma))
    assert campaign.runs.count() == 3


def test_a_correction_that_waits_answers_202_and_is_approved_with_a_password(world):
    source, target = world.campaign(), world.campaign("B", test_type="Flight")
    run = world.run(source, "fail")
    client = api(world.engineer)
    move = {"campaign": "B", "reason": "Wrong campaign."}
    assert "Flight" in client.patch(f"{RUNS}1/", move, HTTP_IF_MATCH='"1"').json()["detail"]
    waiting = client.patch(f"{RUNS}1/", move | {"test_type": "flight"}, HTTP_IF_MATCH='"1"')
    assert (waiting.status_code, fresh(run).campaign) == (202, source)
    url = f"{LV}/changes/{waiting.json()['id']}/approve/"
    assert api(world.sma).post(url).status_code == 400
    assert api(world.sma).post(url, {"password": PASSWORD}).json()["decision"] == "approved"
    assert fresh(run).campaign == target


def test_names_from_another_project_are_unknown_here(world):
    other = projects.create_project(world.root, "SAT", name="Satellite")
    projects.create_unit(world.root, other, serial="S1")
    root, filing = (
        api(world.root),
        {"title": "T", "description": "D", "date_identified": "2024-01-01"},
    )
    root.post("/api/v1/projects/SAT/problems/", filing)
    world.campaign()
    assert root.post(f"{LV}/problems/", filing | {"item": "SAT"}).status_code == 400
    assert root.post(RUNS, PASS | {"unit": "S1"}).status_code == 400
    assert root.post(RUNS, PASS | {"outcome": "fail", "problem": "SAT-0001"}).status_code == 400
    assert root.get(f"{LV}/problems/SAT-0001/").status_code == 404


def test_keys_are_found_in_any_letter_case(world):
    world.campaign()
    for path in ("", "campaigns/qual/", "campaigns/qual/runs/"):
        assert api(world.viewer).get(f"/api/v1/projects/lv/{path}").status_code == 200


def test_calculators(world):
    client, url = api(world.viewer), "/api/v1/calculators/demonstrated/"
    good = {"prior": 0.5, "effectiveness": 0.5, "tests": 2}
    assert client.post(url, [good]).json()[0]["reliability"] == approx(0.8)
    assert list(client.post(url, good | {"prior": 0}).json()["errors"]) == ["prior"]
    assert client.post("/api/v1/calculators/nothing/", good).status_code == 404


def test_the_schema_is_valid_and_has_no_warnings():
    output = io.StringIO()
    call_command("spectacular", "--validate", "--fail-on-warn", stdout=output)
    assert "/api/v1/projects/{project}/campaigns/{campaign}/reliability/:" in output.getvalue()
