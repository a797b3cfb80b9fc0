from praca.problems.services import actions
from praca.problems.services.teams import add_team
from tests.world import day, fresh, version


def team(world, *members, name="Propulsion", lead=None):
    return add_team(world.admin, world.project, members, name=name, lead=lead or world.engineer)


def other(world, problem, user=None, **values):
    usual = {"type": "containment", "text": "Quarantine the lot.", "due_date": day(10)}
    values = usual | ({} if "team" in values else {"owner": world.engineer}) | values
    return actions.add_action(user or world.engineer, problem, version(problem), **values)


def reschedule(user, action, reason="The part is late.", **values):
    return actions.reschedule_action(user, action, fresh(action.subject).version, reason, **values)


def add(world, text):
    problem = world.project.problems.filter(state="analysis").earliest("sequence")
    owners = team(world, world.sma, name=text)
    reschedule(world.sma, other(world, problem, text=text, team=owners), text, due_date=day(20))
    return {"teams": owners}
