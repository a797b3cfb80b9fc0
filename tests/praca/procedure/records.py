from praca.problems import services as problems
from praca.procedure import services, setups
from tests.world import proof, version


def apply(world, name="ecss"):
    """Gives the classes by name."""
    setups.apply_setup(world.admin, world.project, setups.shipped(name), "Our procedure.")
    return {each.name: each for each in world.project.report_classes.all()}


def report_class(world, name="Major", **values):
    values.setdefault("rank", 100 - 10 * world.project.report_classes.count())
    return services.add_class(world.admin, world.project, name=name, **values)


def change(world, row, **values):
    return services.edit_class(world.admin, row, version(row), "Revised.", **values)


def raise_class(world, problem, to, user=None):
    return problems.raise_class(user or world.engineer, problem, version(problem), to)


def lower_class(world, problem, to, user=None, reason="It is cosmetic."):
    user = user or world.sma
    return problems.lower_class(user, problem, version(problem), proof(user), to, reason)


def add(world, text):
    """They end retired, so that the reports which other apps add have no class."""
    row = report_class(world, text[:40], rank=500, description=text, containment_days=0)
    problem = raise_class(world, world.project.problems.filter(state="analysis").last(), row)
    entry = services.add_entry(
        world.admin, world.project, field="disposition", label=text[:60], meaning="scrap"
    )
    labels = {"state.approval": text[:40], "role.project_manager": text[:40]}
    services.set_terminology(world.admin, world.project, labels=labels)
    return {
        "classes": change(world, row, retired=True),
        "list-entries": services.edit_entry(world.admin, entry, entry.version, retired=True),
        "deadlines": problem.deadlines.get(),
    }
