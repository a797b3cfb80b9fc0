from growth.design.sequential import services
from tests.world import day


def add(world, text):
    campaign = world.project.campaigns.get(key="QUAL")
    terms = {"measure": "hours", "accept_level": 300, "reject_level": 100, "starts_on": day(1)}
    test = services.plan_test(world.engineer, campaign, name=text, notes=text, **terms)
    test = services.edit_test(world.engineer, test, 1, reject_level=50, reason=text)
    return {"sequential-tests": test}
