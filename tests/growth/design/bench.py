"""Short ways to correct the records that the design's figures rest on."""

from growth import services as growth
from growth.services.cases import log_automated_run
from praca.problems import services as problems
from tests.world import fresh, proof, version


def correct(world, run, **values):
    if change := growth.correct_run(
        world.engineer, fresh(run), version(run), reason="Slip.", **values
    ):
        growth.approve_change(world.sma, change, proof(world.sma))
    return fresh(run)


def void(world, run):
    change = growth.void_run(world.engineer, run, version(run), "Logged twice.")
    growth.approve_change(world.sma, change, proof(world.sma))


def not_relevant(world, report):
    problems.rule_not_relevant(world.sma, report, version(report), proof(world.sma), "The rig.")


def duplicate(world, report, original):
    return problems.link(world.engineer, report, "duplicate_of", original)


def automated(world, campaign, date, *cases, **values):
    """The reports of a run's failing cases."""
    values |= {"date": date, "outcome": "fail", "test_type": campaign.default_test_type}
    run = log_automated_run(world.engineer, campaign, dict.fromkeys(cases, "Failed."), **values)
    return [each.problem for each in run.failed_cases]
