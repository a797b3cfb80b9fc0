import math

import pytest
from django.core.exceptions import ValidationError

from growth import services as growth
from growth.design.sequential import services
from growth.drawing.plots import Plot
from praca.problems import services as problems
from tests.growth.design.sequential.planning import TERMS, plan, standing
from tests.growth.status.desk import Desk
from tests.world import api, browser, day, one_line, proof, version

ROUTE = "/api/v1/projects/LV/campaigns/QUAL/sequential-tests/"
TRIALS = {"measure": "pass_fail", "accept_level": 0.9, "reject_level": 0.5}


def test_it_follows_the_runs_from_its_start_and_the_first_crossing_stands(world):
    campaign = world.campaign()
    test = plan(world, campaign)
    assert standing(test)["answer"]["more_to_accept"] == pytest.approx(200 * math.log(9))
    world.run(campaign, "fail", day(1), hours=999)
    world.run(campaign, "no_test", day(2), hours=999)
    void = world.run(campaign, "pass", day(2), hours=999)
    growth.void_run(world.engineer, void, 1, "Logged twice.")
    world.run(campaign, "fail", day(3), hours=100)
    world.run(campaign, "pass", day(3))
    world.file(kind="failure", date_identified=day(3))
    now = standing(test)
    assert now["input"]["times"] == [100] and now["decision"] == "continue"
    assert list(now["left_out"].values()) == [1, 0, 1] and len(now["cautions"]) == 2

    crossed = world.run(campaign, "fail", day(4), hours=500)
    now = standing(test)
    assert now["answer"]["crossing"]["length"] == pytest.approx(200 * math.log(18))
    assert now["decided_in"] == {"run": crossed.number, "date": "2024-01-04", "failed": True}
    assert "which failed" in now["cautions"][0] and "1 later failure" in now["cautions"][1]


def test_a_failure_ruled_not_relevant_is_no_trial_and_the_other_decision_shows(world):
    campaign = world.campaign()
    test = plan(world, campaign, **TRIALS)
    first, second = (world.run(campaign, "fail", day(2)) for _ in range(2))
    assert standing(test)["decided_in"]["run"] == second.number
    report = first.problem
    problems.rule_not_relevant(world.sma, report, version(report), proof(world.sma), "The rig.")
    now = standing(test)
    assert (now["input"]["outcomes"], now["decision"]) == ("F", "continue")
    assert now["decision_with_excluded"] == "reject"


def test_failures_with_no_hours_reject_in_the_right_run(world):
    campaign = world.campaign()
    runs = [world.run(campaign, "fail", day(2)) for _ in range(3)]
    now = standing(plan(world, campaign, accept_level=400))
    assert (now["decision"], now["decided_in"]["run"]) == ("reject", runs[1].number)
    assert now["runs_before_the_plan"] == 3 and "already logged" in now["cautions"][0]
    rejected = [c for c in Desk(world).status()["cautions"] if c["kind"] == "test_rejected"]
    assert [each["campaign"] for each in rejected] == [campaign.key]
    assert "ended in rejection" in browser(world.viewer).get("/projects/LV/status/").text


def test_a_truncation_that_spoils_a_risk_is_pointed_out(world):
    test = plan(world, world.campaign(), truncate_at=450)
    assert any("true consumer’s risk" in each for each in standing(test)["cautions"])


def test_only_a_change_of_terms_under_way_needs_a_reason_and_marks_the_plan(world):
    campaign, user = world.campaign(), world.engineer
    test = services.edit_test(user, plan(world, campaign), 1, accept_level=300)
    world.run(campaign, "fail", day(2), hours=1)
    assert not services.edit_test(user, test, 2, name="Renamed").changed_under_way
    for change in ({"starts_on": day(3)}, {"consumer_risk": 0.2}, {"withdrawn": True}):
        with pytest.raises(ValidationError, match="under way"):
            services.edit_test(user, test, 3, **change)
    assert services.edit_test(
        user, test, 3, starts_on=day(3), reason="New build."
    ).changed_under_way
    assert services.edit_test(user, test, 4, name="Again").changed_under_way


def test_by_the_api(world):
    campaign, client = world.campaign(), api(world.engineer)
    body = TERMS | TRIALS | {"starts_on": "2024-01-01"}
    assert api(world.viewer).post(ROUTE, body).status_code == 403
    for name, value in {"accept_level": 95, "truncate_at": 2, "consumer_risk": 0.9}.items():
        refused = client.post(ROUTE, body | {name: value})
        assert refused.status_code == 400 and name in refused.text
    one = f"{ROUTE}{client.post(ROUTE, body).json()['id']}/"
    for _ in range(4):
        world.run(campaign)
    assert api(world.viewer).get(f"{one}decision/").json()["decision"] == "accept"
    change = {"reject_level": 0.8, "reason": "The customer asked."}
    assert client.patch(one, change, HTTP_IF_MATCH='"1"').json()["changed_under_way"]
    assert client.patch(one, {"name": "Late"}, HTTP_IF_MATCH='"1"').status_code == 412
    assert "decision was to accept" in client.get(f"{one}history/").json()["results"][0]["reason"]


def test_in_the_browser(world, approve, monkeypatch):
    monkeypatch.setattr(Plot, "svg", lambda _: b"<svg/>")  # The calculators' tests draw them.
    campaign, client = world.campaign(), browser(world.engineer)
    tab = "/projects/LV/campaigns/QUAL/sequential/"
    typed = TERMS | {"starts_on": "2024-01-01", "producer_risk": 0.1, "consumer_risk": 0.1}
    assert browser(world.viewer).post(f"{tab}new/", typed).status_code == 403
    page = client.post(f"{tab}new/", typed).url
    shown = client.get(tab)
    assert "439.5 more hours" in shown.text
    poll = {"HX-Request": "true", "X-Seen": shown.context["seen"]}
    assert client.get(tab, headers=poll).status_code == 204
    run = world.run(campaign, hours=400)
    poll["X-Seen"] = client.get(tab, headers=poll).context["seen"]
    approve(growth.correct_run(world.engineer, run, 1, hours=440, reason="Misread."))
    assert "<b>Accepted</b> at 439.4 hours" in one_line(client.get(tab, headers=poll).text)
    typed |= {"version": 1, "accept_level": 150}
    assert client.post(f"{page}edit/", typed).status_code == 400
    client.post(f"{page}edit/", typed | {"reason": "Contract change 7."})
    shown = browser(world.viewer).get(tab).text
    assert "Changed under way" in shown and "Contract change 7." in shown
