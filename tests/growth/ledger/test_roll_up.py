"""Subsystems and fault classes, from records. Every prior and effectiveness is 0.5 unless said."""

import random

import pytest
from django.core.exceptions import ValidationError

from growth import services as growth
from growth.models import ChangeRequest
from praca.audit.verify import findings
from praca.projects import services as projects
from tests.world import api, browser, day, fresh, version

approx = pytest.approx


def passed(prior, tests=1):
    return prior / (prior + (1 - prior) * 0.5**tests)


@pytest.fixture
def system(world):
    return world.campaign("SYS", prior=0.9)


@pytest.fixture
def child(world, system):
    item = projects.create_item(world.engineer, world.project, key="PUMP", name="Pump")
    return world.campaign("PUMP", parent=system, item=item, default_severity=0.5)


def fix(world, run, date, **values):
    world.advance(world.analyse(run.problem, **values), "approval", date=date)


def edit(world, campaign, **values):
    return growth.edit_campaign(
        world.engineer, campaign, version(campaign), reason="Why.", **values
    )


def test_a_subsystem_feeds_the_prior_until_the_systems_first_run(world, system, child):
    assert world.reliability(system) == approx(0.9 * 0.5)
    world.run(child, date=day(1))
    assert not fresh(system).is_current
    assert world.reliability(system) == approx(0.9 * 2 / 3)
    world.run(system, date=day(2))
    world.run(child, date=day(3))
    assert world.reliability(system) == approx(passed(0.6))
    failed = world.run(child, "fail", day(4))
    figures = world.figures(system)
    assert figures["reliability"] == approx(passed(0.6) * 0.5)
    assert figures["open_faults"][0]["default_severity"]
    assert (figures["binomial"]["trials"], figures["binomial"]["failures"]) == (1, 0)
    fix(world, failed, day(5), fix_scope="extended", claimed_diagnosis=0.5)
    figures = world.figures(system)
    assert figures["reliability"] == approx(passed(0.6) * 0.9)
    assert [(point["event"], point["subsystem"]) for point in figures["points"]] == [
        *(("pass", "PUMP"), ("roll_up", None), ("pass", None), ("fail", "PUMP"), ("fix", "PUMP"))
    ]


def test_three_levels_and_a_fault_that_two_of_them_saw(world, system, child):
    seal = world.campaign("SEAL", parent=child, item=child.item, default_severity=0.5)
    world.run(seal, date=day(1))
    world.run(child, date=day(2))
    world.run(seal, date=day(3))
    failed = world.run(seal, "fail", day(4))
    world.run(system, date=day(5))
    clear = passed(0.9 * passed(0.5 * 2 / 3))
    assert world.reliability(system) == approx(clear * 0.5)
    world.run(system, "fail", day(6), problem=failed.problem)
    fix(world, failed, day(7))
    assert world.reliability(system) == approx(clear * 0.9)


def test_a_subsystems_uncertainty_reaches_the_system(world, system):
    world.campaign("A", parent=system, prior=[0.5, 1])
    assert world.figures(system)["lower_bound"] == approx(0.9 * 0.55)


def test_nothing_done_to_a_subsystem_raises_the_system_unsigned(world, system, child, approve):
    first = world.run(system, date=day(1))
    world.run(child, date=day(2))
    idle = world.campaign("IDLE", parent=system)
    before = world.reliability(system)
    leaving = edit(world, idle, parent=None)
    assert edit(world, idle, prior=1).pending
    assert growth.void_run(world.engineer, first, first.version, "Wrong rig.").pending
    assert world.reliability(system) == before == approx(passed(0.9 / 4))
    approve(leaving)
    assert world.reliability(system) == approx(passed(0.9 / 2))
    assert findings() == []


def test_a_loop_is_refused_even_if_two_requests_would_make_it(world, system, child, approve):
    with pytest.raises(ValidationError, match="its own subsystem"):
        edit(world, system, parent=child)
    first, second = world.campaign("A"), world.campaign("B")
    for each in (first, second):
        world.run(each)
    one, other = edit(world, first, parent=second), edit(world, second, parent=first)
    approve(one)
    with pytest.raises(ValidationError, match="its own subsystem"):
        approve(other)


def test_fault_classes_keep_separate_ledgers_with_overlap_bounds(world, approve):
    campaign = world.campaign(overlap_group="hardware", default_severity=0.5)
    client, base = api(world.engineer), "/api/v1/projects/LV/campaigns/QUAL/"
    build = {"name": "Workmanship", "prior": 0.8, "overlap_group": "Hardware"}
    assert client.post(f"{base}fault-classes/", build).status_code == 201
    shake = {
        "name": "Shake",
        "effectiveness": 0.5,
        "fault_class": "workmanship",
        "acceptance": 0.75,
    }
    assert client.post(f"{base}test-types/", shake).json()["fault_class"] == "Workmanship"
    shaken = campaign.test_types.get(name="Shake")
    world.run(campaign)
    world.run(campaign, test_type=shaken)
    failed = world.run(campaign, "fail", day(2), test_type=shaken)
    figures, built = world.figures(campaign), 0.8 / (0.8 + 0.2 * 0.5 / 0.75)
    assert figures["reliability"] == approx(2 / 3 * built * 0.5)
    assert figures["upper_if_overlapping"] == approx(built * 0.5)
    world.analyse(failed.problem)
    assert world.figures(campaign)["open_faults"][0]["if_planned_fix_verified"] == approx(
        2 / 3 * built * 0.9
    )
    world.advance(failed.problem, "approval", date=day(3))
    classes = world.figures(campaign)["fault_classes"]
    assert [each["no_unknown_faults"] for each in classes] == approx([2 / 3, built * 0.9])

    software = {"name": "Software", "prior": 0.5, "reason": "New code."}
    assert client.post(f"{base}fault-classes/", software).status_code == 202
    approve(ChangeRequest.objects.get())
    assert world.reliability(campaign) == approx(2 / 3 * built * 0.9 * 0.5)
    assert findings() == []


def test_a_test_type_cannot_borrow_another_campaigns_class(world):
    other = growth.add_fault_class(world.engineer, world.campaign("A"), name="Software", prior=0.5)
    with pytest.raises(ValidationError, match="another campaign"):
        growth.add_test_type(
            world.engineer, world.campaign(), name="T", effectiveness=0.5, fault_class=other
        )


def test_neither_the_order_of_entry_nor_a_job_between_entries_matters(world, studied):
    story = [
        ("pass", 0),
        ("pass", 1),
        ("fail", 1),
        ("pass", 0),
        ("pass", 1),
        ("fail", 0),
        ("pass", 0),
    ]
    ranges = {"prior": [0.4, 0.8], "effectiveness": [0.2, 0.5], "default_severity": [0.1, 0.3]}
    results = []
    for seed in range(3):
        top = world.campaign(f"TOP{seed}", **ranges)
        both = world.campaign(f"SUB{seed}", parent=top, **ranges), top
        for date in random.Random(seed).sample(range(len(story)), len(story)):
            outcome, level = story[date]
            world.run(both[level], outcome, day(date + 1), hours=date + 1)
            if seed == 0:
                world.figures(top)
        points = [
            (each["reliability"], each["lower_bound"]) for each in world.figures(top)["points"]
        ]
        study = studied(top)
        results.append((points, study["methods"]["hours-mtbf"], study["methods"]["forecast"]))
    assert results[0] == results[1] == results[2]


def test_a_report_with_no_run_does_not_end_the_subsystems_credit(world, system, child):
    report = world.analyse(world.file())
    world.advance(report, "action")
    world.run(child, date=day(2))
    assert world.reliability(system) == approx(0.9 * 2 / 3 * 0.5)
    world.edit(world.reject(report), date_identified=day(9))
    assert world.reliability(system) == approx(0.9 * 2 / 3 * 0.5)


def test_another_sighting_never_moves_what_a_fix_left_to_a_better_tested_ledger(
    world, system, child
):
    sibling = world.campaign("B", parent=system, item=child.item)
    software = growth.add_fault_class(world.engineer, sibling, name="Software", prior=0.5)
    simulated = growth.add_test_type(
        world.engineer, sibling, name="Sim", effectiveness=0.5, fault_class=software
    )
    unused = world.run(sibling, "no_test")
    failed = world.run(sibling, "fail", test_type=simulated)
    fix(world, failed, day(3))
    for each in (child, sibling):
        world.run(each, date=day(4))
    assert world.reliability(system) == approx(0.9 * passed(0.5) * passed(0.5) * 0.45)
    world.run(child, "fail", problem=failed.problem)
    assert world.reliability(system) == approx(0.9 * passed(0.45) * passed(0.5) * 0.45)
    growth.correct_run(
        world.engineer, unused, 1, outcome="fail", problem=failed.problem, reason="R"
    )
    assert world.reliability(system) == approx(0.9 * passed(0.45) * passed(0.45) * 0.45)
    assert world.reliability(system) == approx(
        0.9 * world.reliability(child) * world.reliability(sibling)
    )


def test_a_fix_follows_its_last_occurrence_in_any_subsystem(world, system, child):
    failed = world.run(child, "fail", day(5))
    fix(world, failed, day(5))
    tank = projects.create_item(world.engineer, world.project, key="TANK", name="Tank")
    world.campaign("B", parent=system, item=tank)
    other = world.file(item=tank, date_identified=day(5))
    world.advance(world.occurrence(fresh(failed.problem), other), "action")
    assert world.reliability(system) == approx(0.9 * 0.45 * 0.45)


@pytest.mark.parametrize(
    ("seen_by_system", "expected"), [(False, 0.9 * 2 / 3), (True, passed(0.45))]
)
def test_an_extended_fix_gives_what_was_projected(world, system, child, seen_by_system, expected):
    failed = world.run(child, "fail")
    if seen_by_system:
        world.run(system, "fail", problem=failed.problem)
    world.analyse(failed.problem, fix_scope="extended", claimed_diagnosis=0.5)
    world.advance(failed.problem, "action")  # Until it is signed, the default severity holds.
    planned = world.figures(system)
    world.advance(failed.problem, "approval", date=day(2))
    assert world.reliability(system) == approx(expected * 0.9)
    assert planned["if_planned_fixes_verified"]["reliability"] == approx(expected * 0.9)
    assert planned["open_faults"][0]["if_planned_fix_verified"] == approx(expected * 0.9)


def test_the_planner_starts_from_the_systems_figure_and_its_plan_comes_true(world, system, child):
    growth.add_fault_class(world.engineer, system, name="Software", prior=0.99)
    world.advance(world.analyse(world.run(child, "fail").problem, severity=0.02), "action")
    page, url = browser(world.viewer), "/projects/LV/campaigns/SYS/calculator/strategy/"
    typed = page.get(url).context["form"].initial.copy()
    typed |= {"subsystems": f"{typed['subsystems']}, 1", "system.cost": "10"}
    _, _, plan = page.post(url, typed).context["form"].solve()
    for campaign, part in ((child, plan["subsystems"][0]), (system, plan["system"])):
        for _ in range(part["tests"]):
            world.run(campaign, date=day(2))
    assert world.reliability(system) == approx(plan["reliability"])
    assert plan["reliability"] >= 0.9
    assert page.get(url).status_code == 404


def test_two_classes_need_a_mix_of_passes(world, studied):
    campaign = world.campaign()
    software = growth.add_fault_class(world.engineer, campaign, name="Software", prior=0.8)
    growth.add_test_type(
        world.engineer, campaign, name="Sim", effectiveness=0.5, fault_class=software
    )
    needed = studied(campaign)["tests_needed"]
    assert [row["unreachable"] for row in needed["by_test_type"]] == ["too_weak"] * 2
    first, second = (each["tests"] for each in needed["mix"])
    enough = [a + b for a in range(9) for b in range(9) if passed(0.5, a) * passed(0.8, b) >= 0.9]
    assert passed(0.5, first) * passed(0.8, second) >= 0.9 and first + second == min(enough)
