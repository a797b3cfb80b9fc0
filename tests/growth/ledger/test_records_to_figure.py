"""How records move the figure. Expected values are worked by hand, as fractions.

Unless a test says otherwise: prior 1/2, effectiveness 1/2, assessed severity 1/2, fix 4/5.
"""

import datetime
import random

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone
from pytest import approx

from growth import selectors, services
from praca.common.errors import Stale
from praca.problems import selectors as problem_selectors
from praca.problems import services as problems
from praca.projects import services as projects
from tests.world import day, fresh, proof, version


@pytest.fixture
def campaign(world):
    """Two passes in, at 4/5."""
    campaign = world.campaign()
    world.run(campaign, date=day(1))
    world.run(campaign, date=day(2))
    return campaign


def track(world, campaign):
    return [(p["event"], approx(p["reliability"])) for p in world.figures(campaign)["points"]]


def test_a_failure_moves_the_figure_only_where_sma_signs(world, campaign):
    problem = world.run(campaign, "fail", day(3)).problem
    assert world.reliability(campaign) == 0
    assert world.figures(campaign)["open_faults"][0]["default_severity"]
    world.sign(world.advance(problem, "review"), world.engineer)
    assert world.reliability(campaign) == 0
    world.sign(problem, world.sma)
    assert world.reliability(campaign) == approx(4 / 5 * 1 / 2)
    world.finish_actions(problem)
    figures = world.figures(campaign)
    assert figures["reliability"] == approx(2 / 5)
    assert figures["no_unknown_faults"] == approx(4 / 5)
    assert figures["if_planned_fixes_verified"]["reliability"] == approx(18 / 25)
    world.verify(problem)
    assert world.reliability(campaign) == approx(18 / 25)
    world.advance(problem, "closed")
    world.run(campaign, date=day(4))
    assert world.reliability(campaign) == approx(36 / 43)


def test_the_confirmed_effectiveness_counts_and_not_the_claim(world, campaign):
    world.advance(world.run(campaign, "fail", day(3)).problem, "approval", effectiveness=0.5)
    assert world.reliability(campaign) == approx(4 / 5 * 3 / 4)


def test_an_extended_fix_first_counts_as_a_pass(world, campaign):
    problem = world.run(campaign, "fail", day(3)).problem
    world.advance(world.analyse(problem, fix_scope="extended", claimed_diagnosis=0.75), "approval")
    assert world.reliability(campaign) == approx(16 / 17 * 9 / 10)


@pytest.mark.parametrize("way", ["new run", "corrected run", "counted again"])
def test_extended_credit_goes_only_where_the_fault_counted_when_verified(world, campaign, way):
    other = world.campaign("OTHER")
    earlier = world.run(other, "no_test", day(3))
    problem = world.run(other if way == "counted again" else campaign, "fail", day(3)).problem
    world.analyse(problem, fix_scope="extended", claimed_diagnosis=0.99)
    if way == "counted again":
        problems.rule_not_relevant(world.sma, problem, version(problem), proof(world.sma), "Rig.")
    world.advance(problem, "closed", date=day(5))
    if way == "new run":
        world.run(other, "fail", day(3), problem=problem)
    elif way == "corrected run":
        values = {"outcome": "fail", "problem": problem, "reason": "It failed."}
        services.correct_run(world.engineer, earlier, 1, **values)
    else:
        problems.rule_relevant(world.engineer, problem, version(problem), "It was real.")
    assert world.reliability(other) == approx(1 / 2 * 9 / 10)


def test_a_fix_counts_from_its_verification_date(world, campaign):
    problem = world.run(campaign, "fail", day(3)).problem
    world.run(campaign, date=day(5))
    world.run(campaign, date=day(9))
    world.advance(problem, "approval", date=day(7))
    assert track(world, campaign)[2:] == [
        ("fail", 2 / 5),
        ("pass", 4 / 9),
        ("fix", 4 / 5),
        ("pass", 8 / 9),
    ]


@pytest.mark.parametrize("to", ["analysis", "review", "action"])
def test_a_withdrawn_verification_takes_its_credit_with_it(world, campaign, to):
    problem = world.advance(world.run(campaign, "fail", day(3)).problem, "closed")
    problems.reopen(world.sma, problem, problem.version, to, "It did not hold.")
    assert world.reliability(campaign) == approx(2 / 5)


@pytest.mark.parametrize("action", [True, False])
def test_closed_with_no_fix_is_accepted_risk_that_no_pass_removes(world, campaign, action):
    problem = world.analyse(world.run(campaign, "fail", day(3)).problem, action=action)
    world.advance(problem, "closed", effectiveness=0 if action else None)
    again = world.run(campaign, "fail", day(4), problem=problem)
    world.run(campaign, date=day(5))
    figures = world.figures(campaign)
    assert again.problem == problem
    assert figures["reliability"] == approx(8 / 9 * 1 / 2)
    assert figures["open_faults"][0]["accepted_risk"]
    assert figures["if_planned_fixes_verified"] is None


def test_a_higher_severity_counts_at_once_and_a_lower_one_when_signed(world):
    campaign = world.campaign(default_severity=0.2)
    problem = world.run(campaign, "fail").problem
    for severity, held in [(0.1, 0.2), (0.8, 0.8), (0.4, 0.8)]:
        world.edit(problem, severity=severity, reason="Reassessed.")
        assert world.reliability(campaign) == approx((1 - held) / 2)
    world.advance(world.analyse(problem, severity=0.4), "action")
    assert world.reliability(campaign) == approx(0.3)

    problems.reject(world.engineer, problem, version(problem), "analysis", "Milder still.")
    with pytest.raises(ValidationError, match="reason"):
        world.edit(problem, severity=[0.1, 0.9])
    world.edit(problem, severity=0.1, reason="New data.")
    world.sign(world.advance(problem, "review"), world.engineer)
    assert world.reliability(campaign) == approx(0.3)
    world.sign(problem, world.sma)
    assert world.reliability(campaign) == approx(0.45)


def test_calling_a_failure_a_nonconformance_waits_for_sma(world, campaign):
    problem = world.file(kind="failure", date_identified=day(3))
    world.analyse(problem, kind="nonconformance", severity=None, reason="Only cosmetic.")
    assert world.reliability(campaign) == 0
    world.advance(problem, "action")
    assert world.reliability(campaign) == approx(4 / 5)

    problems.reject(world.engineer, problem, version(problem), "analysis", "It did fail.")
    world.edit(problem, kind="failure", severity=0.01)
    assert world.reliability(campaign) == 0


def test_a_nonconformance_counts_only_with_a_severity(world, campaign):
    problem = world.file(kind="nonconformance", date_identified=day(3))
    assert world.reliability(campaign) == approx(4 / 5)
    world.edit(problem, severity=0.25)
    figures = world.figures(campaign)
    assert figures["reliability"] == approx(3 / 5)
    assert (figures["binomial"]["trials"], figures["binomial"]["failures"]) == (2, 0)


def test_an_open_fault_seen_again_is_one_fault_and_two_failures(world, campaign):
    problem = world.advance(world.run(campaign, "fail", day(3)).problem, "action")
    world.run(campaign, "fail", day(4), problem=problem)
    figures = world.figures(campaign)
    assert figures["reliability"] == approx(2 / 5)
    assert (figures["binomial"]["trials"], figures["binomial"]["failures"]) == (4, 2)
    world.finish_actions(problem)
    with pytest.raises(ValidationError, match="seen later"):
        world.verify(problem, date=day(3))


@pytest.mark.parametrize("seen", [day(4), day(5), day(6)])
def test_seen_after_its_fix_it_is_a_recurrence_flagged_to_sma(world, campaign, seen):
    problem = world.advance(world.run(campaign, "fail", day(3)).problem, "closed", date=day(5))
    again = world.run(campaign, "fail", seen, problem=problem).problem
    assert (again.number, again.recurrence_of) == ("LV-0002", problem)
    assert world.reliability(campaign) == 0
    (queue,) = problem_selectors.waiting_for(world.sma)
    assert (queue.name, queue.problems) == ("recurrence", [again])


@pytest.mark.parametrize("drop", [problems.void, problems.rule_not_relevant])
def test_a_dropped_report_makes_its_run_no_test_and_is_shown_beside(world, campaign, drop):
    problem = world.run(campaign, "fail", day(3)).problem
    drop(world.sma, problem, version(problem), proof(world.sma), "The rig failed.")
    figures = world.figures(campaign)
    assert figures["reliability"] == approx(4 / 5)
    assert figures["binomial"]["lower_bound"] == approx(0.1**0.5)
    assert figures["with_dropped_failures"]["reliability"] == 0
    with pytest.raises(ValidationError, match="problem"):
        world.run(campaign, "fail", day(4), problem=problem)
    if drop is problems.void:
        problems.reopen(world.sma, problem, version(problem), "analysis", "It was real.")
    else:
        problems.rule_relevant(world.engineer, problem, version(problem), "It was real.")
    assert world.reliability(campaign) == 0


def test_a_report_with_no_run_counts_in_the_nearest_campaign(world):
    pump = projects.create_item(world.engineer, world.project, key="PUMP", name="Pump")
    seal = projects.create_item(world.engineer, world.project, key="SEAL", name="S", parent=pump)
    system, subsystem = world.campaign("SYS"), world.campaign("SUB", item=pump)
    world.file(kind="failure", item=seal)
    assert (world.reliability(system), world.reliability(subsystem)) == (0.5, 0)


def test_a_campaign_set_up_later_takes_in_the_failures_already_filed(world):
    problem = world.file(kind="failure")
    assert selectors.costs_of(world.root, problem) == []
    assert world.reliability(world.campaign()) == 0


def test_a_report_then_linked_to_its_run_is_one_step(world, campaign):
    problem = world.file(kind="failure", date_identified=day(3))
    world.run(campaign, "fail", day(3), problem=problem)
    assert [event for event, _ in track(world, campaign)] == ["pass", "pass", "fail"]
    assert not campaign.change_requests.exists()


def test_repeats_of_a_type_earn_its_repeat_coverage(world):
    campaign = world.campaign(repeat_coverage=0.4)
    world.run(campaign, "no_test")
    for _ in range(3):
        world.run(campaign)
    assert world.reliability(campaign) == approx(25 / 33)


def test_a_run_may_take_less_credit_than_its_type(world):
    campaign = world.campaign()
    world.run(campaign, effectiveness=0.4, coverage=0.5)
    assert world.reliability(campaign) == approx(5 / 9)
    assert not campaign.change_requests.exists()


def test_with_no_range_the_goal_is_judged_on_the_figure(world):
    campaign = world.campaign(prior=0.9)
    figures = world.figures(campaign)
    assert (figures["lower_bound"], figures["judged_on"]) == (None, "reliability")
    assert figures["meets_goal"]


def test_with_a_range_the_goal_is_judged_on_the_lower_bound(world):
    campaign = world.campaign(effectiveness=[0.1, 0.9])
    for number in range(1, 5):
        world.run(campaign, date=day(number))
    figures = world.figures(campaign)
    assert figures["reliability"] == approx(16 / 17)
    # The runs share one draw, so the bound is the figure at that draw's 10th percentile, 0.18.
    assert figures["lower_bound"] == approx(1 / (1 + 0.82**4), abs=1e-3)
    assert not figures["meets_goal"]


def test_overriding_each_run_does_not_average_the_doubt_away(world):
    campaign = world.campaign(effectiveness=[0.1, 0.5])
    for _ in range(10):
        world.run(campaign, effectiveness=[0.1, 0.49])
    assert world.figures(campaign)["lower_bound"] == approx(1 / (1 + 0.861**10), abs=1e-3)


def test_a_failure_cannot_shelter_under_a_nonconformance(world, campaign):
    minor = {"kind": "nonconformance", "process": "inspection", "severity": 0.01, "action": False}
    closed = world.advance(world.analyse(world.file(), **minor), "closed")
    with pytest.raises(ValidationError, match="reopened"):
        world.run(campaign, "fail", day(3), problem=closed)
    reviewed = world.advance(world.analyse(world.file(), **minor), "action")
    world.run(campaign, "fail", day(3), problem=reviewed)
    assert world.reliability(campaign) == 0


def test_nobody_voids_a_failure_that_was_linked_after_they_read_the_report(world, campaign):
    problem = world.run(campaign, "fail", day(3)).problem
    read = version(problem)
    world.run(campaign, "fail", day(4), problem=problem)
    with pytest.raises(Stale):
        problems.void(world.sma, problem, read, proof(world.sma), "One bad rig day.")


def test_a_new_event_moves_no_earlier_point(world):
    campaign = world.campaign(prior=[0.3, 0.7], effectiveness=[0.2, 0.6])
    world.run(campaign)
    before = world.figures(campaign)["points"]
    world.advance(
        world.analyse(world.run(campaign, "fail", day(2)).problem, severity=[0.2, 0.7]), "closed"
    )
    assert world.figures(campaign)["points"][:1] == before


@pytest.mark.parametrize("seed", range(3))
def test_the_order_of_entry_does_not_matter_on_different_days(world, seed):
    rng = random.Random(seed)
    log = [(day(3 * n), rng.choice(["pass", "pass", "fail"])) for n in range(1, 8)]
    tracks = []
    for key, order in [("A", log), ("B", rng.sample(log, len(log)))]:
        campaign = world.campaign(key, prior=[0.3, 0.7], effectiveness=[0.2, 0.6])
        for date, outcome in order:
            if problem := world.run(campaign, outcome, date).problem:
                world.advance(problem, "approval")
        tracks.append(
            [(p["reliability"], p["lower_bound"]) for p in world.figures(campaign)["points"]]
        )
    assert tracks[0] == tracks[1]


def test_a_future_run_is_refused_and_opens_no_report(world, campaign):
    with pytest.raises(ValidationError, match="future"):
        world.run(campaign, "fail", timezone.localdate() + datetime.timedelta(days=1))
    assert not world.project.problems.exists()


@pytest.mark.parametrize(("date", "outcome"), [(2, "pass"), (6, "pass"), (4, "no_test")])
def test_a_confirming_run_is_a_pass_between_failure_and_verification(
    world, campaign, date, outcome
):
    problem = world.advance(world.run(campaign, "fail", day(3)).problem, "action")
    world.finish_actions(problem)
    with pytest.raises(ValidationError, match="confirming_run"):
        world.verify(problem, date=day(5), confirming_run=world.run(campaign, outcome, day(date)))


def test_a_confirming_run_tests_the_fixed_item(world, campaign):
    problem = world.advance(world.run(campaign, "fail", day(3)).problem, "action")
    action = problem.actions.get()
    problems.complete_action(world.engineer, action, problem.version, done_date=day(6))
    pump = projects.create_item(world.engineer, world.project, key="PUMP", name="Pump")
    elsewhere = world.run(world.campaign("PUMP", item=pump), date=day(7))
    for run in (world.run(campaign, date=day(5)), elsewhere):
        with pytest.raises(ValidationError, match="confirming_run"):
            world.verify(problem, date=day(9), confirming_run=run)
    assert world.verify(problem, date=day(9), confirming_run=world.run(campaign, date=day(6)))


def test_a_reports_cost_is_the_figure_with_and_without_it(world, campaign):
    problem = world.advance(world.run(campaign, "fail", day(3)).problem, "action")
    world.advance(
        world.analyse(world.run(campaign, "fail", day(4)).problem, severity=0.25), "action"
    )
    assert world.reliability(campaign) == approx(4 / 5 * 1 / 2 * 3 / 4)
    (cost,) = selectors.costs_of(world.viewer, fresh(problem))
    assert cost["open_fault"]["without_it"] == approx(3 / 5)
    assert cost["open_fault"]["if_planned_fix_verified"] == approx(18 / 25 * 3 / 4)
