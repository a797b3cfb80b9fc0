from praca.restrictions import services


def group(world, *members, name="Export"):
    signers = [world.engineer, world.sma, world.assurance_manager, world.project_manager]
    return services.add_group(world.sma, world.project, [*signers, *members], name=name)


def add(world, text):
    """The restriction is lifted, since the other walks expect each member to read each report."""
    problem, own = world.project.problems.submitted().earliest("sequence"), group(world, name=text)
    services.restrict(world.sma, problem, own, text)
    services.restrict(world.sma, problem, None, text)
    return {"access-groups": own}
