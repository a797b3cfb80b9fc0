"""How the pages of a big programme answer: 5,000 items and 10,000 units.

    createdb big && DATABASE_URL=postgres:///big .venv/bin/python -m benchmarks.programme

It fills the database if that is empty. Words after the command choose the pages by name.
"""

import os
import sys
import time
from typing import Any

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.conf import settings  # noqa: E402
from django.core.cache import caches  # noqa: E402
from django.core.management import call_command  # noqa: E402
from django.db import connection  # noqa: E402

from benchmarks.programme_records import invent  # noqa: E402
from growth.status import cache  # noqa: E402
from growth.status.scope import Scope  # noqa: E402
from praca.accounts.models import User  # noqa: E402
from praca.common.database import prepare_database  # noqa: E402
from praca.projects.models import Project  # noqa: E402
from tests.world import browser  # noqa: E402

TRIES = 7


def pages(project: Project) -> dict[str, tuple[str, dict[str, str]]]:
    assembly, part = (project.items.get(key=key).pk for key in ("A1-1", "P1-1-1"))
    picker = {"X-Picker": "id_unit", "X-Picker-Text": "valve 12"}
    plain = {
        "Filing form": "problems/new/",
        "Product tree": "items/",
        "Product tree, opened at a part": f"items/?at={part}",
        "Product tree, searched": "items/?q=valve",
        "Life data": "life/",
        "Life data of an item": f"life/items/{part}/",
        "Maintainability": "maintainability/",
        "Maintainability of an assembly": f"maintainability/items/{assembly}/",
        "Status": "status/",
        "Overview": "",
        "Units": "units/",
        "Design": "design/",
        "Design of an assembly": "design/A1-1/",
        "Problem reports of a system": "problems/?item=S1",
        "New campaign": "new-campaign/",
    }
    asked = {"Filing form, choices of unit": ("problems/new/", picker)}
    return {name: (address, {}) for name, address in plain.items()} | asked


def measure(client: Any, address: str, headers: dict[str, str]) -> tuple[float, float, int]:
    """The least time and processor time, in milliseconds, and the size in bytes."""
    times, processor = [], []
    for _ in range(TRIES):
        caches["charts"].clear()
        start, used = time.perf_counter(), time.process_time()
        response = client.get(address, headers=headers)
        times.append(time.perf_counter() - start)
        processor.append(time.process_time() - used)
        assert response.status_code == 200, (address, response.status_code)
    return 1000 * min(times), 1000 * min(processor), len(response.content)


def main(words: list[str]) -> None:
    settings.ALLOWED_HOSTS = ["testserver"]
    call_command("migrate", verbosity=0)
    prepare_database()
    if not Project.objects.exists():
        invent()
        connection.cursor().execute("ANALYZE")
    project = Project.objects.get()
    cache.keep_now(Scope(project))
    client = browser(User.objects.get(username="engineer"))
    print("| Page | Time | Processor time | Size |\n|---|---|---|---|")
    for name, (address, headers) in pages(project).items():
        if not words or any(word.lower() in name.lower() for word in words):
            took, used, size = measure(client, f"/projects/LV/{address}", headers)
            print(f"| {name} | {took:,.0f} ms | {used:,.0f} ms | {size / 1000:,.0f} kB |")


if __name__ == "__main__":
    main(sys.argv[1:])
