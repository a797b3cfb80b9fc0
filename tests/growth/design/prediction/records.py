from growth.design.prediction.services import set_design
from tests.world import version


def add(world, text):
    for item in world.project.items.all():
        own = {"reliability": 0.5, "source": text} if item.parent_id else {"goal": 0.9}
        set_design(world.engineer, item, version(item), quantity=2, copies="parallel", **own)
    return {}
