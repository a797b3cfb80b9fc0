from praca.restrictions import services


def group(world, *members, name="Export"):
    signers = [world.engineer, world.sma, world.assurance_manager, world.project_manager]
    return services.add_group(world.sma, world.project, [*signers, *members], name=name)


def add(world, text):
    """It restricts nothing, since the other walks expect every member to read every report."""
    return {"access-groups": group(world, name=text)}
