from praca.accounts import services as accounts
from praca.guests import services
from praca.projects import services as projects
from tests.world import PASSWORD


def guest(world, name="supplier", until=None, **account):
    user = accounts.create_user(None, name, PASSWORD, **account)
    projects.set_roles(world.root, world.project, user, ["guest"], guest_until=until)
    return user


def share(world, problem, user, sections="AB", files=()):
    return services.share_report(world.sma, problem, user, sections, files)


def add(world, text):
    problem = world.project.problems.get(number="LV-0001")
    return {"shares": share(world, problem, guest(world, "visitor"))}
