import pytest
from django.core.exceptions import ValidationError

from growth import services as growth
from growth.models import ChangeRequest
from growth.status import services as status
from praca.audit.verify import findings
from praca.common.errors import Refused
from praca.exchange.errors import TableError
from tests.growth.status.desk import API, Desk
from tests.praca.imports.loading import load
from tests.world import api, browser, day, fresh, proof, version


@pytest.fixture
def desk(world):
    return Desk(world)


def retire(world, campaign, user=None, reason="Made by mistake."):
    url, seen = f"{API}campaigns/{campaign.key}/retire/", f'"{version(campaign)}"'
    client = api(user or world.engineer)
    return client.post(url, {"reason": reason}, HTTP_IF_MATCH=seen).status_code


def test_one_with_no_evidence_goes_at_once_and_can_come_back(world, desk):
    desk.met()
    mistake = world.campaign("OOPS")
    assert desk.blockers() == {("short_of_goal", "OOPS")}
    assert (retire(world, mistake, world.viewer), retire(world, mistake, reason="")) == (403, 400)
    assert (retire(world, mistake), retire(world, mistake)) == (200, 409)
    now = desk.status()
    assert now["ready"] and [each["key"] for each in now["campaigns"]] == ["QUAL"]
    assert ("retired_campaign", "OOPS") in {(c["kind"], c["campaign"]) for c in now["cautions"]}
    assert world.figures(mistake)["verdict"] == "retired"
    assert "Reinstate it" in browser(world.engineer).get(mistake.get_absolute_url()).text

    growth.reinstate_campaign(world.engineer, mistake, version(mistake), "It was meant.")
    assert desk.blockers() == {("short_of_goal", "OOPS")} and findings() == []


def test_retiring_the_only_campaign_makes_nothing_ready(world, desk):
    retire(world, desk.met())
    assert desk.blockers() == {("no_campaign", None)}


@pytest.mark.parametrize("evidence", ["run", "report", "approval", "running system"])
def test_one_with_evidence_or_approval_waits_for_sma(world, approve, evidence):
    system = world.campaign("SYSTEM", item=Desk(world).item("OTHER"))
    campaign = world.campaign(parent=system if evidence == "running system" else None)
    if evidence == "approval":
        growth.approve_inputs(world.sma, campaign, version(campaign), proof(world.sma))
    elif evidence == "report":
        world.file(kind="failure")
    else:
        world.run(campaign if evidence == "run" else system)
    assert (retire(world, campaign), retire(world, campaign)) == (202, 409)
    assert not fresh(campaign).retired
    approve(ChangeRequest.objects.get())
    assert fresh(campaign).retired and world.figures(system)["subsystems"] == []
    assert findings() == []


def test_its_failures_go_on_counting_in_the_nearest_campaign(world, desk, approve):
    pump = desk.item("PUMP")
    system, part = desk.met("SYSTEM"), world.campaign(item=pump)
    world.run(part, "fail")
    world.file(kind="failure", item=pump)
    assert world.reliability(system) == 0.99
    approve(growth.retire_campaign(world.engineer, part, version(part), "Superseded."))
    assert world.reliability(system) == pytest.approx(0.99 * 0.9 * 0.9)
    assert "uncounted_failure" not in {kind for kind, _ in desk.blockers()}

    approve(growth.retire_campaign(world.engineer, system, version(system), "Superseded."))
    uncounted = {number for kind, number in desk.blockers() if kind == "uncounted_failure"}
    assert uncounted == {"LV-0001", "LV-0002"}
    assert world.reliability(desk.met("NEW")) == pytest.approx(0.99 * 0.9 * 0.9)


def test_a_retired_system_frees_its_subsystems(world):
    system = world.campaign("SYSTEM")
    part = world.campaign(parent=system)
    retire(world, system)
    assert fresh(part).parent is None and findings() == []
    with pytest.raises(ValidationError, match="retired"):
        growth.edit_campaign(world.engineer, part, version(part), parent=system)


def test_it_takes_no_runs_or_inputs_but_its_runs_can_leave(world, approve):
    campaign, other = world.campaign(), world.campaign("OTHER")
    leaving, staying, user = world.run(campaign), world.run(other), world.engineer
    approve(growth.retire_campaign(user, campaign, version(campaign), "Superseded."))
    moved_in = {"test_type": campaign.default_test_type, "reason": "R"}
    for attempt in (
        lambda: world.run(campaign),
        lambda: growth.edit_campaign(user, campaign, version(campaign), name="New"),
        lambda: growth.add_test_type(user, campaign, name="B", effectiveness=0.5, reason="R"),
        lambda: growth.record_design_change(user, campaign, date=day(1), share=1, description="D"),
        lambda: growth.correct_run(user, staying, 1, **moved_in),
    ):
        with pytest.raises(Refused, match="is retired"):
            attempt()
    with pytest.raises(TableError, match="It can be: OTHER"):
        load(world, "runs", "date,outcome\n2024-01-05,pass\n", answers={"campaign": "QUAL"})
    approve(growth.correct_run(user, leaving, 1, test_type=other.default_test_type, reason="R"))
    assert (campaign.runs.count(), other.runs.count()) == (0, 2)


def test_a_milestone_is_not_cleared_by_retiring_the_campaign_of_its_goal(world, desk):
    desk.met()
    mistake, goals = world.campaign("OOPS"), {"OOPS": 0.9}
    milestone = status.add_milestone(
        world.sma, world.project, name="M", kind="other", date=day(9), goals=goals
    )
    retire(world, mistake)
    assert not desk.status()["milestones"][0]["clear"]
    assert "OOPS retired" in browser(world.viewer).get("/projects/LV/status/").text
    status.edit_milestone(world.sma, milestone, version(milestone), goals={}, reason="A mistake.")
    assert desk.status()["milestones"][0]["clear"]


def test_ending_an_approval_does_not_free_it_to_be_retired_alone(world, desk):
    campaign = world.campaign()
    growth.approve_inputs(world.sma, campaign, version(campaign), proof(world.sma))
    growth.edit_campaign(world.engineer, campaign, version(campaign), goal=0.91)
    assert not fresh(campaign).inputs_approved
    assert retire(world, campaign) == 202
