from types import SimpleNamespace

import pytest

from praca.projects.services import create_item, create_unit


@pytest.fixture
def hardware(world):
    """An engine with a valve in it, and a tank beside it; and a unit of each."""
    user, project = world.engineer, world.project
    engine, tank = (
        create_item(user, project, key=key, name=key.title()) for key in ("ENGINE", "TANK")
    )
    valve = create_item(user, project, key="VALVE", name="Valve", parent=engine)
    e1, v1, t1 = (
        create_unit(user, project, item, serial=f"{item.key[0]}1") for item in (engine, valve, tank)
    )
    return SimpleNamespace(
        root=project.root_item, engine=engine, valve=valve, tank=tank, e1=e1, v1=v1, t1=t1
    )
