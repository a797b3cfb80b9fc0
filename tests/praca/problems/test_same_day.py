"""A failure on the day of a verification is before or after it by the order of entry."""

import pytest
from django.core.exceptions import ValidationError

from growth.ledger.fix_record import fix_record
from praca.problems import services
from praca.problems.links import fixes_it_may_repeat
from tests.growth.design.bench import automated, void
from tests.praca.imports.loading import accept, load
from tests.world import day, fresh, queued


def leak(world, on=10):
    report = world.file(kind="failure", date_identified=day(on))
    return world.edit(report, failure_mode="External leak")


def test_sma_is_asked_of_any_report_from_the_day_of_the_verification(world):
    before = leak(world)
    fixed = world.advance(world.file(), "closed", date=day(10))
    after = leak(world)
    assert (fixes_it_may_repeat(before), fixes_it_may_repeat(after)) == ([fixed], [fixed])
    assert queued(world.sma, "question") == [before.number, after.number]
    world.edit(before, occurrence_of=fixed)
    services.link(world.sma, after, "recurrence_of", fixed)


def test_a_run_or_a_failing_case_after_the_verification_cannot_share_the_fix(world):
    campaign = world.campaign()
    by_run, (_, by_case) = leak(world, 2), automated(world, campaign, day(2), "boots", "seals")
    fixed = world.advance(world.file(), "closed", date=day(10))
    run = world.run(campaign, "fail", day(10), problem=by_run)
    automated(world, campaign, day(10), "boots", "seals")
    for report in (by_run, by_case):
        with pytest.raises(ValidationError, match="so it is a recurrence"):
            world.edit(report, occurrence_of=fixed)
    void(world, run)
    world.edit(by_run, occurrence_of=fixed)


def test_a_fix_made_elsewhere_has_no_order_within_its_day(world):
    text = "title,date,state,closed_on,kind,failure_mode\n"
    text += "Old,2024-01-01,closed,2024-01-10,failure,External leak"
    record, before = load(world, "problems", text)[0], leak(world)
    accept(world.sma, record)
    fixed, after = record.problems.get(), leak(world)
    for report in (before, after):
        assert fixes_it_may_repeat(report) == [fixed]
        world.edit(report, occurrence_of=fixed)


def test_a_run_later_on_the_day_of_a_fix_is_a_run_since(world):
    campaign = world.campaign()
    report = world.run(campaign, "fail").problem
    world.run(campaign, date=day(10))
    world.advance(report, "closed", date=day(10))
    world.run(campaign, date=day(9))
    assert fix_record(world.project)["overall"]["not_run_since"] == 1
    world.run(campaign, date=day(10))
    assert fix_record(world.project)["overall"]["not_run_since"] == 0


def test_a_recurrence_is_charged_to_the_fix_that_stood_though_it_was_dated_earlier(world):
    campaign = world.campaign()
    report = world.advance(world.run(campaign, "fail").problem, "approval", date=day(10))
    world.advance(world.reject(report, "action"), "approval", date=day(5), effectiveness=0.6)
    world.run(campaign, "fail", day(20), problem=fresh(report))
    record = fix_record(world.project)
    assert (record["overall"]["fixes"], record["overall"]["held"]) == (1, 0)
    assert record["did_not_hold"][0]["confirmed"] == 0.6
