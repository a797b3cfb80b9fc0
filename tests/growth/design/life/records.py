from growth.design.life import services
from praca.projects.services import create_unit


def add(world, text):
    user, project = world.engineer, world.project
    unit = project.units.first() or create_unit(user, project, serial="LIFE-1")
    of_item = {"item": unit.item, "clock": "hours", "basis": text}
    return {
        "life-limits": services.add_limit(user, project, limit=100, **of_item),
        "life-settings": services.add_setting(user, project, beta=2, mission=5, **of_item),
        "service-records": services.add_service_record(
            user, project, unit=unit, prior_hours=90, basis=text
        ),
    }
