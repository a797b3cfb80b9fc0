"""How long an alert of 1,000 part numbers takes against 50 vehicles of 5,000 parts each.

Run it in a development install: .venv/bin/python -m benchmarks.alerts
With DATABASE_URL set it runs on that server. Either way it makes a database, and then drops it.
The hardware is invented and has no journal. Only one vehicle has its installations.
"""

import os
import time
from collections.abc import Callable
from typing import Any

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.db import connection  # noqa: E402
from django.test.utils import setup_test_environment  # noqa: E402

from growth.status.scope import Scope  # noqa: E402
from praca.alerts.readiness import OpenAlerts  # noqa: E402
from praca.common.orm.bulk import insert  # noqa: E402
from praca.hardware.models import Installation  # noqa: E402
from praca.projects.models import Item, Unit  # noqa: E402
from tests.praca.alerts.records import respond, send  # noqa: E402
from tests.world import World, browser, day  # noqa: E402

ITEMS, VEHICLES = 5_000, 50


def build(world: World) -> Unit:
    own, root = {"project": world.project}, world.project.root_item
    items = [
        Item(**own, parent=root, key=f"I{n}", name=f"Part {n}", part_number=f"PN{n:04}-{n % 7}")
        for n in range(ITEMS)
    ]
    insert(items)
    units = [Unit(**own, item=item, serial="0", lot="L4") for item in items]
    insert(units)
    same = "project_id, item_id, version, void, revision, notes, imported_columns"
    with connection.cursor() as cursor:
        for n in range(1, VEHICLES):
            cursor.execute(
                f"INSERT INTO projects_unit ({same}, serial, lot) "
                f"SELECT {same}, %s, %s FROM projects_unit WHERE id <= %s",
                [str(n), f"L{n % 5}", units[-1].pk],
            )
    vehicle = Unit.objects.create(**own, item=root, serial="V1")
    insert([Installation(**own, parent=vehicle, unit=unit, date=day(1)) for unit in units])
    return vehicle


def timed(name: str, work: Callable[[], Any], times: int = 3) -> Any:
    """In processor time on SQLite, so that a busy machine counts for little."""
    clock = time.process_time if connection.vendor == "sqlite" else time.perf_counter
    taken = []
    for _ in range(times):
        start, result = clock(), work()
        taken.append(f"{(clock() - start) * 1000:,.0f}")
    print(f"{name:<44}{', '.join(taken)} ms")
    return result


def measure(world: World) -> None:
    scope, client = Scope(world.project, unit=build(world)), browser(world.sma)
    assert scope.contents  # The status reads it anyway.
    client.get("/")
    small = send(world, "PN0007-0\nPN001*", number="small", lots="L4")
    timed("Readiness of a vehicle, 11 part numbers", lambda: OpenAlerts().read(scope))
    respond(world, small, "withdrawn")
    numbers = (f"PN{n:04}-{n % 7 if n % 10 else '*'}" for n in range(0, ITEMS, 5))
    alert = timed("Entering 1,000 part numbers", lambda: send(world, "\n".join(numbers)), 1)
    page = timed("Its page, with 50,000 matches", lambda: client.get(alert.get_absolute_url()))
    print(f"{'':<44}{len(page.content) / 1000:,.0f} kB")
    timed("Readiness of a vehicle", lambda: OpenAlerts().read(scope))
    timed("Readiness of the project", lambda: OpenAlerts().read(Scope(world.project)))
    timed("Signing no impact", lambda: respond(world, alert), 1)
    timed("Readiness of a vehicle, answered", lambda: OpenAlerts().read(scope))
    timed("Home, for S&MA", lambda: client.get("/"))
    timed("Signing impact, with 50,000 lines", lambda: respond(world, alert, "impact"), 1)


if __name__ == "__main__":
    setup_test_environment()
    usual = connection.settings_dict["NAME"]
    connection.creation.create_test_db(verbosity=0, serialize=False)
    try:
        measure(World())
    finally:
        connection.creation.destroy_test_db(usual, verbosity=0)
