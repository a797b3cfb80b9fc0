from growth.design.sequential import services
from growth.design.sequential.progress import progress
from growth.ledger.records import read_records
from tests.world import day, fresh

TERMS = {"name": "Acceptance", "measure": "hours", "accept_level": 200, "reject_level": 100}


def plan(world, campaign, **values):
    return services.plan_test(world.engineer, campaign, **TERMS | {"starts_on": day(2)} | values)


def standing(test):
    return progress(fresh(test), read_records(test.campaign_id))
