"""A stage with an engine, a pump and bearings, for the tests of what is built into what."""

from praca.hardware import services
from praca.projects import services as projects
from tests.world import day

TREE = {"STAGE": None, "ENGINE": "STAGE", "PUMP": "ENGINE", "BEARING": "PUMP", "CRANE": None}


class Shop:
    def __init__(self, world):
        self.world, self.items, self.units = world, {}, {}
        self.by = (world.engineer, world.project)
        for key, parent in TREE.items():
            above = self.items.get(parent) or world.project.root_item
            self.items[key] = projects.create_item(
                *self.by, key=key, name=key.title(), parent=above
            )

    def __getitem__(self, serial):
        """Made when first named. Its letter gives its item: S1 is a stage, and P2 a pump."""
        if serial not in self.units:
            item = next(item for key, item in self.items.items() if key[0] == serial[0])
            self.units[serial] = projects.create_unit(*self.by, item, serial=serial)
        return self.units[serial]

    def lot(self, code, **values):
        return services.add_lot(*self.by, item=self.items["BEARING"], code=code, **values)

    def install(self, part, parent, on=1, **values):
        """`part` is a serial number or a lot."""
        values |= {"unit": self[part]} if isinstance(part, str) else {"lot": part}
        return services.install(*self.by, parent=self[parent], date=day(on), **values)

    def remove(self, row, on, **values):
        values = {"reason": "Swapped."} | values
        return services.remove(self.world.engineer, row, date=day(on), **values)
