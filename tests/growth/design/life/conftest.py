import pytest

from praca.projects import services as projects
from tests.world import api, day


class Pumps:
    """An item with a part, and units that are made when first named."""

    def __init__(self, world):
        self.world, self.units = world, {}
        self.item = projects.create_item(world.engineer, world.project, key="PUMP", name="Pump")
        self.seal = self.add_item("SEAL", parent=self.item)
        self.campaign, self.client = world.campaign(), api(world.engineer)

    def add_item(self, key, **values):
        world = self.world
        return projects.create_item(world.engineer, world.project, key=key, name=key, **values)

    def __getitem__(self, serial):
        if serial not in self.units:
            world = self.world
            made = projects.create_unit(world.engineer, world.project, self.item, serial=serial)
            self.units[serial] = made
        return self.units[serial]

    def run(self, serial, on, hours, outcome="pass", **values):
        unit = serial and self[serial]
        return self.world.run(self.campaign, outcome, day(on), unit=unit, hours=hours, **values)

    def report(self, serial, on, **values):
        found = {"item": self.item, "unit": serial and self[serial], "kind": "failure"}
        return self.world.file(date_identified=day(on), **found | values)

    def get(self, **query):
        return self.client.get("/api/v1/projects/LV/life/items/PUMP/", query)

    def life(self, **query):
        found = self.get(**query).json()
        return found | {"by": {unit["serial"]: unit for unit in found["units"]}}

    def post(self, route, **body):
        return self.client.post(f"/api/v1/projects/LV/{route}/", {"basis": "Spec", **body})


@pytest.fixture
def pumps(world):
    return Pumps(world)
