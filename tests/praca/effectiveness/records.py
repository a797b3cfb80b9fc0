from praca.effectiveness import services
from tests.world import fresh, proof


def plan(world, problem, user=None, **values):
    values = values if values.keys() & {"days", "passes", "due_date"} else values | {"days": 90}
    values.setdefault("criterion", "No leak in service.")
    return services.plan_check(user or world.engineer, problem, **values)


def sign(world, check, outcome="held", user=None, **values):
    user, values = user or world.sma, {"evidence": "Leak checks reviewed."} | values
    seen = fresh(check).version
    return services.sign_check(user, check, seen, proof(user), outcome=outcome, **values)


def add(world, text):
    reports = world.project.problems.submitted().order_by("sequence")
    check = plan(world, reports[0], criterion=text, owner=world.engineer)
    if reports[0].state == "closed":
        sign(world, check, evidence=text)
    return {"effectiveness-checks": check}
