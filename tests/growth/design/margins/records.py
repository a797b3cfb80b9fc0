from growth.design.margins.services import add_margin


def add(world, text):
    texts = dict.fromkeys(("name", "measured_in", "source"), text)
    figures = {"strength_mean": 9, "strength_sd": 1, "boundary": 8, "samples": 5, "required": 3}
    return {"margins": add_margin(world.engineer, world.project, **texts, **figures)}
