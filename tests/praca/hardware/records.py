from praca.hardware import services
from praca.projects.services import create_unit
from tests.world import day


def add(world, text):
    user, project = world.engineer, world.project
    texts = dict.fromkeys(("code", "supplier", "notes"), text)
    lot = services.add_lot(user, project, item=project.root_item, **texts)
    parent = project.units.first() or create_unit(user, project, serial="whole")
    part = create_unit(user, project, serial=f"in {text}")
    place = {"parent": parent, "position": text, "date": day(1)}
    services.install(user, project, lot=lot, quantity=2, **place)
    return {"lots": lot, "installations": services.install(user, project, unit=part, **place)}
