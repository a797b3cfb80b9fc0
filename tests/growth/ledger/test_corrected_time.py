"""Corrections of a run's time, where an MTBF target or a sequential test is judged on it."""

import pytest

from growth import services as growth
from growth.design.sequential.services import edit_test
from tests.growth.design.sequential.planning import plan, standing
from tests.world import browser, day, fresh, version


def correct(world, run, **values):
    return growth.correct_run(world.engineer, run, version(run), reason="A slip.", **values)


@pytest.fixture
def rejected(world):
    """A sequential test that four quick failures have rejected, and the pass before them."""
    campaign = world.campaign()
    test, run = plan(world, campaign), world.run(campaign, date=day(3), hours=5)
    for _ in range(4):
        world.run(campaign, "fail", day(4), hours=5)
    assert standing(test)["decision"] == "reject"
    return test, run


def test_more_hours_turn_a_rejection_only_with_a_signature_and_leave_a_trace(
    world, rejected, approve
):
    test, run = rejected
    assert correct(world, run, cycles=500) is None
    change = correct(world, run, hours=500)
    assert standing(test)["decision"] == "reject" and standing(test)["corrected_runs"] == []
    approve(change)
    now = standing(test)
    assert (now["decision"], now["corrected_runs"]) == ("accept", [1])
    assert any("Corrected since it was planned: run 1" in each for each in now["cautions"])


def test_withdrawing_the_test_for_a_while_is_no_way_round(world, rejected):
    test, run = rejected
    edit_test(world.engineer, test, test.version, withdrawn=True, reason="For now.")
    assert correct(world, run, hours=500).pending


def test_a_back_dated_pass_that_turns_a_rejection_is_named(world, rejected):
    test, run = rejected
    world.run(run.campaign, date=day(2), hours=500)
    now = standing(test)
    assert (now["decision"], now["decision_as_entered"]) == ("accept", "reject")
    assert any("back-dated" in each for each in now["cautions"])


@pytest.mark.parametrize(("outcome", "meanwhile"), [("pass", 10), ("no_test", None)])
def test_a_run_corrected_to_a_failure_counts_at_once_and_only_its_hours_wait(
    world, approve, outcome, meanwhile
):
    campaign = world.campaign(mtbf_target=100, clock="hours")
    run = world.run(campaign, outcome, hours=10)
    change = correct(world, run, outcome="fail", hours=50, notes="It leaked.")
    run = fresh(run)
    assert (run.outcome, run.hours, run.notes) == ("fail", meanwhile, "It leaked.")
    assert world.reliability(campaign) == 0 and change.after == {"hours": 50}
    approve(change)
    assert fresh(run).hours == 50 and world.project.problems.count() == 1


def test_so_does_one_whose_later_date_must_wait(world, approve):
    campaign = world.campaign(repeat_coverage=0.5)
    first, _ = world.run(campaign), world.run(campaign, date=day(2))
    typed = {
        "date": day(3),
        "outcome": "fail",
        "test_type": first.test_type_id,
        "reason": "A slip.",
    }
    url = f"{first.get_absolute_url()}correct/"
    page = browser(world.engineer).post(url, typed | {"version": 1}, follow=True)
    assert "The failure counts at once" in page.text
    assert (fresh(first).outcome, fresh(first).date) == ("fail", day(1))
    approve(campaign.change_requests.get())
    assert fresh(first).date == day(3)
