"""An occurrence in the figure. The prior is 0.5, and the fix's effectiveness 0.8."""

import pytest
from django.core.exceptions import ValidationError
from pytest import approx

from praca.common.errors import Forbidden, Refused
from praca.problems import services
from praca.projects import services as projects
from tests.world import day, fresh, proof, version


@pytest.fixture
def campaign(world):
    return world.campaign(default_severity=0.5)


def sighting(world, campaign, on):
    return world.run(campaign, "fail", day(on)).problem


def test_two_reports_are_one_fault_from_smas_signature_until_the_link_changes(world, campaign):
    parent = world.advance(sighting(world, campaign, 1), "action")
    occurrence = world.advance(world.occurrence(parent, sighting(world, campaign, 2)), "review")
    world.sign(occurrence, world.engineer)
    assert world.reliability(campaign) == approx(0.5 * 0.5 * 0.5)
    world.sign(occurrence, world.sma)
    figures = world.figures(campaign)
    assert figures["reliability"] == approx(0.5 * 0.5)
    assert figures["binomial"]["failures"] == 2
    other = world.file()
    world.edit(world.reject(occurrence), occurrence_of=other)
    world.edit(occurrence, occurrence_of=parent)
    assert world.reliability(campaign) == approx(0.5 * 0.5 * 0.5)


def test_the_worse_severity_holds_and_the_shared_fix_counts_once(world, campaign):
    parent = world.advance(sighting(world, campaign, 1), "action")
    occurrence = world.occurrence(parent, sighting(world, campaign, 2), severity=0.9)
    world.advance(occurrence, "action")
    assert world.reliability(campaign) == approx(0.5 * 0.1)
    for problem in (parent, occurrence):
        world.advance(problem, "closed", date=day(5))
        figures = world.figures(campaign)
        assert figures["reliability"] == approx(0.5 * (1 - 0.2 * 0.9))
        assert figures["points"][-1]["inputs"] == {"effectiveness": 0.8, "severity": 0.9}


def test_the_shared_fix_reaches_a_campaign_that_saw_only_the_occurrence(world, campaign):
    pump = projects.create_item(world.engineer, world.project, key="PUMP", name="Pump")
    elsewhere = world.campaign("PUMP", item=pump)
    parent = world.advance(sighting(world, campaign, 1), "action")
    world.advance(world.occurrence(parent, sighting(world, elsewhere, 2)), "action")
    assert world.reliability(elsewhere) == approx(0.5 * 0.5)
    world.advance(parent, "closed", date=day(5))
    assert world.reliability(elsewhere) == approx(0.5 * (1 - 0.2 * 0.5))
    world.run(elsewhere, "fail", day(1), problem=parent)
    assert world.reliability(elsewhere) == approx(0.5 * (1 - 0.2 * 0.5))
    world.reject(parent, "action")
    assert world.reliability(elsewhere) == approx(0.5 * 0.5)


@pytest.fixture
def pair(world, campaign):
    """A parent and its occurrence, both in action."""
    parent = world.advance(sighting(world, campaign, 1), "action")
    return parent, world.advance(world.occurrence(parent, sighting(world, campaign, 2)), "action")


def test_voiding_the_parent_parts_them_and_reopening_it_does_not_join_them(world, campaign, pair):
    world.advance(pair[0], "void")
    assert world.figures(campaign)["open_faults"][0]["problem"] == "LV-0002"
    services.reopen(world.sma, pair[0], version(pair[0]), "analysis", "Real after all.")
    assert world.reliability(campaign) == approx(0.5 * 0.5 * 0.5)


def test_counting_the_parent_again_raises_nothing(world, campaign, pair):
    parent, _ = pair
    services.rule_not_relevant(world.sma, parent, version(parent), proof(world.sma), "The rig.")
    world.advance(parent, "closed", date=day(5))
    before = world.reliability(campaign)
    services.rule_relevant(world.engineer, parent, version(parent), "It was not.")
    assert world.reliability(campaign) == approx(before)


def test_a_new_date_needs_a_new_signature(world, campaign, pair):
    parent, occurrence = pair
    world.advance(parent, "closed", date=day(5))
    world.edit(world.reject(occurrence), date_identified=day(1))
    assert world.reliability(campaign) == approx(0.45 * 0.5)


def test_a_failure_after_the_retest_is_a_recurrence_whichever_report_it_names(
    world, campaign, pair
):
    parent, occurrence = pair
    world.advance(parent, "closed", date=day(10), confirming_run=world.run(campaign, date=day(3)))
    again = world.run(campaign, "fail", day(6), problem=fresh(occurrence)).problem
    assert again.recurrence_of == parent
    assert world.reliability(campaign) == approx(2 / 3 * 0.9 * 0.5)
    with pytest.raises(ValidationError, match="a fix of its own"):
        world.occurrence(parent, again)


def test_the_parent_is_verified_only_after_the_last_sighting_of_any(world, campaign, pair):
    parent, occurrence = pair
    world.finish_actions(parent)
    retest = world.run(campaign, date=day(3))
    world.run(campaign, "fail", day(6), problem=occurrence)
    with pytest.raises(ValidationError, match="seen later"):
        world.verify(parent, date=day(5))
    with pytest.raises(ValidationError, match="before the problem was last seen"):
        world.verify(parent, date=day(10), confirming_run=retest)


def test_a_parent_fixed_during_the_review_holds_up_the_signature(world, campaign):
    parent = world.advance(sighting(world, campaign, 1), "action")
    occurrence = world.advance(world.occurrence(parent, sighting(world, campaign, 9)), "review")
    world.advance(parent, "closed", date=day(5))
    with pytest.raises(Refused):
        world.sign(occurrence, world.sma)


def test_one_found_on_the_day_of_the_fix_but_entered_later_shares_it(world, campaign):
    parent = world.advance(world.file(), "closed", date=day(5))
    world.advance(world.occurrence(parent, world.file(date_identified=day(5))), "action")
    assert world.reliability(campaign) == approx(0.45)


@pytest.mark.parametrize("other", [0, 0.5, 0.9])
def test_sma_cannot_sign_an_effectiveness_that_the_figure_would_ignore(world, pair, other):
    world.advance(pair[0], "closed", date=day(5))
    with pytest.raises(ValidationError, match="Reliability uses what was confirmed"):
        world.verify(pair[1], date=day(5), effectiveness=other)


def test_a_fault_cannot_share_a_fix_that_has_no_effectiveness(world, campaign):
    parent = world.analyse(
        world.file(), kind="nonconformance", severity=None, claimed_effectiveness=None
    )
    world.advance(parent, "closed", date=day(5))
    with pytest.raises(ValidationError, match="no effectiveness"):
        world.occurrence(parent, sighting(world, campaign, 2))


def test_the_author_of_the_shared_plan_does_not_sign_for_sma(world):
    both = world.member("both", "engineer", "sma")
    occurrence = world.advance(world.occurrence(world.analyse(world.file(), both)), "review")
    with pytest.raises(Forbidden):
        world.sign(occurrence, both, "sma")
