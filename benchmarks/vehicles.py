"""50 vehicles of 5,000 installed parts each, with 100,000 reports.

    createdb fleet && DATABASE_URL=postgres:///fleet .venv/bin/python -m benchmarks.vehicles

It fills the database if that is empty. Words after the command choose the rows by name.
"""

import io
import os
import sys
import tempfile
import time
from collections.abc import Callable
from functools import partial
from typing import Any

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.conf import settings  # noqa: E402
from django.core.management import call_command  # noqa: E402
from django.db import connection, transaction  # noqa: E402

from benchmarks.vehicle_records import invent, structure_as_csv  # noqa: E402
from growth.status.scope import Scope  # noqa: E402
from growth.status.selectors import brief_status, read_status  # noqa: E402
from praca.accounts.models import User  # noqa: E402
from praca.common.database import prepare_database  # noqa: E402
from praca.projects.models import Project  # noqa: E402
from tests.world import api, browser  # noqa: E402

TRIES = 5


def get(client: Any, address: str) -> None:
    assert client.get(address).status_code == 200, address


def import_a_vehicle(project: Project) -> None:
    with tempfile.NamedTemporaryFile("w", suffix=".csv") as file, transaction.atomic():
        file.write(structure_as_csv(project))
        file.flush()
        options = ("--project", project.key, "--user", "engineer")
        call_command("import", "units", file.name, *options, stdout=io.StringIO())
        assert project.installations.filter(unit__serial__startswith="NEW").count() > 4000
        transaction.set_rollback(True)


def main(words: list[str]) -> None:
    settings.ALLOWED_HOSTS = ["testserver"]
    call_command("migrate", verbosity=0)
    prepare_database()
    if not Project.objects.exists():
        invent()
        connection.cursor().execute("ANALYZE")
    project, user = Project.objects.get(), User.objects.get(username="engineer")
    vehicle, page, route = project.units.get(serial="V7"), browser(user), api(user)
    scope, unit = Scope(project, unit=vehicle), f"/projects/LV/units/{vehicle.pk}"
    work: dict[str, Callable[[], Any]] = {
        "A vehicle's as-built page": partial(get, page, f"{unit}/as-built/"),
        "A vehicle's own page": partial(get, page, f"{unit}/overview/"),
        "Its whole as-built list, from the API": partial(get, route, f"/api/v1{unit}/as-built/"),
        "A lot's trace": partial(get, page, "/projects/LV/trace/?by=lot&value=L1000-1"),
        "Its readiness: verdict and blockers": partial(brief_status, scope),
        "Its readiness: the whole status": partial(read_status, scope),
        "Importing a vehicle": partial(import_a_vehicle, project),
    }
    print("| What | Time | Processor time |\n|---|---|---|")
    for name, act in work.items():
        if not words or any(word.lower() in name.lower() for word in words):
            taken = []
            for _ in range(1 if name.startswith("Import") else TRIES):
                start, used = time.perf_counter(), time.process_time()
                act()
                taken.append((time.perf_counter() - start, time.process_time() - used))
            took, used = min(taken)
            print(f"| {name} | {1000 * took:,.0f} ms | {1000 * used:,.0f} ms |", flush=True)


if __name__ == "__main__":
    main(sys.argv[1:])
