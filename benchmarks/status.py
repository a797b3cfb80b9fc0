"""How long the status of a project with 5,000 reports takes.

Run it in a development install: .venv/bin/python benchmarks/status.py [REPORTS] [FILE.pdf]
The reports are invented: a third are open, and a tenth are failures, in ten campaigns.
"""

import datetime
import json
import os
import random
import sys
import time
from collections.abc import Callable
from pathlib import Path
from typing import Any

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.core.cache import caches  # noqa: E402
from django.db import connection, transaction  # noqa: E402
from django.test.utils import setup_test_environment  # noqa: E402
from django.utils import timezone  # noqa: E402

from growth.models import Run  # noqa: E402
from growth.services.staleness import mark_stale  # noqa: E402
from growth.status import cache, services  # noqa: E402
from growth.status.assessment import fingerprint  # noqa: E402
from growth.status.recompute import differences, recomputed  # noqa: E402
from growth.status.scope import Scope  # noqa: E402
from growth.status.selectors import live_status  # noqa: E402
from praca.codes.models import DefectCode  # noqa: E402
from praca.journal import services as journal  # noqa: E402
from praca.problems.choices import OPEN_STATES, Cause  # noqa: E402
from praca.problems.models import Problem  # noqa: E402
from praca.projects.services import create_item  # noqa: E402
from tests.world import World, api, browser, proof  # noqa: E402

WORDS = ["valve", "seal", "leak", "pump", "bearing", "crack", "harness", "drift", "weld", "sensor"]
chance = random.Random(1)


def invent(world: Any, size: int) -> None:
    project, user, today = world.project, world.engineer, timezone.localdate()
    items = [create_item(user, project, key=f"I{n}", name=f"Assembly {n}") for n in range(10)]
    campaigns = [
        world.campaign(item.key, item=item, prior=[0.4, 0.7], default_severity=[0.001, 0.01])
        for item in items
    ]
    codes, types = list(DefectCode.objects.all()), [each.default_test_type for each in campaigns]
    runs = []
    for n in range(1, size + 1):
        found = today - datetime.timedelta(days=1000 - 1000 * n // size)
        place, failed = chance.randrange(10), chance.random() < 0.1
        problem = Problem(
            **{"project": project, "item": items[place], "initiator": user, "sequence": n},
            **{"number": f"LV-{n:04d}", "date_identified": found, "description": "Invented."},
            title=" ".join(chance.choices(WORDS, k=chance.randint(3, 12))).capitalize(),
            initial_code=chance.choice(codes),
            root_cause_category=chance.choice(Cause.values),
            counts_as_failure=failed,
            state="analysis",
        )
        journal.create(user, "report.submitted", problem)
        last = chance.choice([*OPEN_STATES, *["closed"] * 8])
        for state in (*OPEN_STATES[1:], "closed"):
            if problem.state != last:
                values = {"state": state, "closed_on": found if state == "closed" else None}
                journal.update(user, "report.moved", problem, values)
        runs.append(
            Run(
                **{"project": project, "campaign": campaigns[place], "test_type": types[place]},
                **{"number": n, "entered": n, "date": found, "logged_by": user},
                outcome="fail" if failed else "pass",
                problem=problem if failed else None,
            )
        )
    Run.objects.bulk_create(runs)
    mark_stale(each.pk for each in campaigns)


def timed(name: str, work: Callable[[], Any]) -> Any:
    caches["charts"].clear()
    start, result = time.perf_counter(), work()
    print(f"{name}: {time.perf_counter() - start:.2f} s", flush=True)
    return result


def measure(size: int) -> bytes:
    world: Any = World()
    with transaction.atomic():
        invent(world, size)
    token, page, scope = api(world.viewer), browser(world.viewer), Scope(world.project)
    url = "/api/v1/projects/LV/status/"
    page.get("/")
    timed("The job that keeps it", lambda: cache.keep(world.project.pk, None, None, 0))
    for name, client, address in (
        ("API", token, url),
        ("Page", page, "/projects/LV/status/"),
        ("Overview", page, "/status/"),
        ("Workbook", token, f"{url}xlsx/"),
        ("PDF", token, f"{url}pdf/"),
    ):
        answer = timed(name, lambda: client.get(address))  # noqa: B023
        assert answer.status_code == 200
    seen = fingerprint(live_status(scope))
    with transaction.atomic():
        report = timed("Issuing", lambda: services.issue(world.sma, scope, proof(world.sma), seen))
        start = time.perf_counter()
    print(f"Rendering it in the job: {time.perf_counter() - start:.2f} s")
    inputs, issued = (json.loads(report.read(name)) for name in ("inputs.json", "status.json"))
    assert not list(differences(issued, timed("Recomputing", lambda: recomputed(inputs))))
    return bytes(answer.content)


if __name__ == "__main__":
    setup_test_environment()
    usual = connection.settings_dict["NAME"]
    connection.creation.create_test_db(verbosity=0, serialize=False)
    try:
        pdf = measure(int(sys.argv[1]) if sys.argv[1:] else 5000)
        if sys.argv[2:]:
            Path(sys.argv[2]).write_bytes(pdf)
    finally:
        connection.creation.destroy_test_db(usual, verbosity=0)
