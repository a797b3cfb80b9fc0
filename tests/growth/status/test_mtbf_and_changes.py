"""MTBF targets in the verdict, and what a status says has changed behind a figure."""

import pytest
from scipy.stats import chi2

from growth import services as growth
from growth.status import services
from tests.world import day, version

TARGET = {"mtbf_target": 100, "clock": "hours", "prior": 0.9}


def kinds(findings):
    return {each["kind"] for each in findings if each["kind"].startswith("mtbf")}


def causes(desk, key="QUAL"):
    changes = {each["key"]: each for each in desk.status()["changes"]["campaigns"]}
    return {(each["text"], *each["subsystems"]) for each in changes[key]["causes"]}


@pytest.mark.parametrize(
    ("hours", "verdict", "blockers", "cautions"),
    [
        (10, "missed", {"mtbf_missed"}, set()),
        (11, "undecided", set(), {"mtbf_undecided"}),
        (389, "met", set(), set()),
    ],
)
def test_a_missed_target_blocks_and_an_undecided_one_is_a_caution(
    world, desk, studied, hours, verdict, blockers, cautions
):
    campaign = desk.met(**TARGET)
    world.advance(world.run(campaign, "fail", hours=hours).problem, "closed")
    services.add_milestone(world.sma, world.project, name="M", kind="delivery", date=day(9))
    status = desk.status()
    assert (kinds(status["blockers"]), kinds(status["cautions"])) == (blockers, cautions)
    assert status["ready"] == status["milestones"][0]["clear"] == (not blockers)
    mtbf = status["campaigns"][0]["mtbf"]
    limits = 2 * hours / chi2.ppf(0.9, 4), 2 * hours / chi2.ppf(0.1, 2)
    assert (mtbf["lower"], mtbf["upper"]) == pytest.approx(limits)
    assert (
        mtbf["verdict"]
        == studied(campaign)["methods"]["hours-mtbf"]["answer"]["verdict"]
        == verdict
    )


def test_a_target_with_no_hours_is_undecided(world, desk):
    world.run(desk.met(**TARGET))
    assert kinds(desk.status()["cautions"]) == {"mtbf_undecided"}


def test_a_changed_target_and_corrected_hours_are_listed(world, desk, approve):
    campaign = desk.met(**TARGET)
    run = world.run(campaign, hours=200, cycles=3)
    desk.issue()
    assert causes(desk) == set()
    seen = version(campaign)
    approve(growth.edit_campaign(world.engineer, campaign, seen, mtbf_target=50, reason="R"))
    growth.correct_run(world.engineer, run, 1, hours=150, cycles=None)
    assert causes(desk) == {
        ("MTBF target: was 100 hours, is 50 hours",),
        ("Hours: was 200, is 150; Cycles: was 3, is not set",),
        (
            "MTBF against its target: was undecided, with 0 failures in 200 hours; "
            "is met, with 0 failures in 150 hours",
        ),
    }


def test_a_subsystems_changes_are_listed_beside_any_other_cause(world, desk, approve):
    system = desk.met()
    part = desk.met("PART", parent=desk.met("MIDDLE", parent=system))
    world.run(system)
    desk.issue()
    approve(growth.edit_campaign(world.engineer, part, version(part), prior=0.9, reason="R"))
    growth.record_design_change(world.engineer, part, date=day(2), share=0.1, description="New.")
    world.run(system, date=day(3))
    world.run(part, date=day(4))
    desk.met("LATE", parent=system)
    assert causes(desk) >= {
        ("Prior: was 0.99, is 0.9", "PART"),
        ("Design change", "PART"),
        ("Subsystem LATE has joined",),
        ("Subsystems’ passes since its first run: were 0, are 1",),
        ("Pass",),
    }
