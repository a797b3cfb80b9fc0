"""What only a signature gave on the old site has no effect on the new one."""

import pytest

from growth import services as growth
from praca.problems import services as problems
from praca.projects import services as projects
from tests.growth.status.desk import Desk
from tests.praca.transfer.moving import move
from tests.world import api, fresh, proof, version


def test_signed_credit_and_approval_do_not_come(world):
    campaign = world.campaign()
    run = world.run(campaign, effectiveness=0.99)
    growth.approve_change(world.sma, campaign.change_requests.get(), proof(world.sma))
    projects.edit_project(world.admin, world.project, version(world.project), approve_inputs=True)
    growth.approve_inputs(world.sma, campaign, version(campaign), proof(world.sma))
    old = world.figures(campaign)
    assert fresh(run).credit_signed and not old["awaits_approval"]

    there = move(world)
    new = there.figures(there.project.campaigns.get())
    # Bayes' rule, for a prior of 0.5 and one pass.
    assert old["reliability"] == pytest.approx(0.5 / (0.5 + 0.5 * 0.01))
    assert new["reliability"] == pytest.approx(0.5 / (0.5 + 0.5 * 0.5))
    assert new["awaits_approval"]
    assert "inputs: 1; runs with more credit than their type’s: 1" in there.said


def test_passes_alone_make_no_project_ready_and_a_waiting_change_is_named(world):
    campaign = Desk(world).met()
    world.run(campaign, effectiveness=0.99)
    assert Desk(world).blockers() == set()

    there = move(world)
    Desk(there).settle()
    client, campaign = api(world.sma), there.project.campaigns.get()
    status = client.get("/api/v1/projects/NEW/status/").json()
    assert [each["kind"] for each in status["blockers"]] == ["unapproved"]
    assert "must be asked for again: " in there.said
    growth.approve_inputs(world.sma, campaign, version(campaign), proof(world.sma))
    Desk(there).settle()
    assert client.get("/api/v1/projects/NEW/status/").json()["ready"]


def test_a_ruling_and_a_lower_severity_do_not_come(world):
    campaign = world.campaign()
    ruled = world.run(campaign, "fail").problem
    problems.rule_not_relevant(world.sma, ruled, version(ruled), proof(world.sma), "Rig fault.")
    world.advance(world.analyse(world.run(campaign, "fail").problem, severity=0.1), "approval")
    assert world.reliability(campaign) > 0

    there = move(world)
    assert list(there.project.problems.values_list("state", "relevant")) == [("analysis", True)] * 2
    figures = there.figures(there.project.campaigns.get())
    assert figures["reliability"] == 0
    assert [each["severity"] for each in figures["open_faults"]] == [1, 1]
    assert "Rulings of not relevant: 1; signed severities: 1" in there.said
