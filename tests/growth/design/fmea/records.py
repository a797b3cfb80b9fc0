from growth.design.fmea import services
from growth.design.fmea.models import FailureMode
from tests.world import day, proof


def add(world, text):
    values = dict.fromkeys(FailureMode.FIELDS, text)
    values |= {"item": world.project.root_item, "criticality": "1R", "status": "open"}
    values |= {"identified_on": day(1), "reason": text}
    mode = services.add_mode(world.engineer, world.project, **values)
    return {"failure-modes": services.accept(world.sma, mode, mode.version, proof(world.sma))}
