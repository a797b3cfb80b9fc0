"""How long the report list, the trends and the history take in a large project.

Run it in a development install: .venv/bin/python -m benchmarks.lists [REPORTS]
With DATABASE_URL set it runs on that server. Either way it makes a database, and then drops it.
The reports are invented, and so are ten journal entries for each, whose hashes do not chain.
"""

import datetime
import os
import random
import statistics
import sys
import time
from collections.abc import Iterator
from itertools import islice
from typing import Any

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.core.cache import caches  # noqa: E402
from django.db import connection, transaction  # noqa: E402
from django.test.utils import setup_test_environment  # noqa: E402

from praca.common.orm.bulk import insert  # noqa: E402
from praca.journal.models import Entry  # noqa: E402
from praca.problems.models import Problem  # noqa: E402
from praca.projects.services import create_item  # noqa: E402
from tests.world import World, browser  # noqa: E402

SAMPLES = 7
START, SPAN = datetime.datetime(2020, 1, 1, tzinfo=datetime.UTC), datetime.timedelta(days=1825)
ACTIONS = ["report.submitted", *["report.edited"] * 5, "report.closed", "signature.given"]
PAGES = (
    "problems/",
    "problems/?state=open&assignee=person3",
    "problems/?columns=unit,initiator,code,impact,closed_on",
    "problems/?group=state",
    "problems/?group=assignee&page=100",
    "problems/?group=kind",
    "problems/?view=board",
    "status/trends/?date_from=2020-01-01&date_to=2024-12-01&step=month",
    "status/trends/?date_from=2020-01-01&date_to=2024-12-01&step=week",
    "history/",
    "history/?person=person3",
    "history/?about=LV-0077",
    "history/?kind=report.closed",
    "history/?kind=report",
    "history/?date_from=2020-03-01&date_to=2020-03-31",
    "history/?date_from=2020-03-01",
    "history/?person=person3&kind=report&date_from=2021-01-01&date_to=2021-12-31",
)
chance = random.Random(1)


def reports(world: Any, people: list[Any], size: int) -> Iterator[Problem]:
    items = [create_item(world.root, world.project, key=f"I{n}", name=f"I{n}") for n in range(200)]
    for n in range(1, size + 1):
        found, is_open = (START + SPAN * (n / size)).date(), chance.random() < 0.1
        yield Problem(
            project=world.project,
            item=chance.choice(items),
            initiator=chance.choice(people),
            assignee=chance.choice(people),
            state=chance.choice(["analysis", "review", "action"]) if is_open else "closed",
            kind=chance.choice(["failure", "nonconformance"]),
            sequence=n,
            number=f"LV-{n:04d}",
            title=f"Seal {n} leaks",
            description="It was seen to leak. " * 40,
            date_identified=found,
            closed_on=None if is_open else found + datetime.timedelta(chance.randrange(90)),
        )


def entries(world: Any, people: list[Any], size: int) -> Iterator[Entry]:
    before = Entry.objects.count()
    for n in range(size):
        person, report = chance.choice(people), n // 10 + 1
        named = {"type": "problems.problem", "id": report, "label": f"LV-{report:04d}"}
        yield Entry(
            chain_id=world.project.pk,
            sequence=before + n + 1,
            at=START + SPAN * (n / size),
            actor=person,
            actor_name=person.username,
            action=chance.choice(ACTIONS),
            subject_version=1,
            before_json='{"title":"Seal leaks"}',
            after_json='{"title":"The seal leaks when cold"}',
            previous_hash="0" * 64,
            hash="0" * 64,
            **{f"{of}_{name}": value for of in ("subject", "row") for name, value in named.items()},
        )


def run(size: int) -> None:
    world = World()
    people = [world.member(f"person{n}", "engineer") for n in range(20)]
    for rows in (reports(world, people, size), entries(world, people, 10 * size)):
        while batch := list(islice(rows, 5000)):
            with transaction.atomic():
                insert(batch)
    if connection.vendor == "postgresql":  # It would do this by itself. SQLite would not.
        connection.cursor().execute("VACUUM ANALYZE")
    client = browser(world.engineer)
    for page in PAGES:
        seconds = []
        for _ in range(SAMPLES):
            caches["charts"].clear()
            start = time.perf_counter()
            assert client.get(f"/projects/LV/{page}").status_code == 200, page
            seconds.append(time.perf_counter() - start)
        print(f"{1000 * statistics.median(seconds):6.0f} ms  {page}", flush=True)


def main() -> None:
    print(f"{connection.vendor}; {os.cpu_count()} cores; load average {os.getloadavg()[0]:.1f}.")
    setup_test_environment()
    usual = connection.settings_dict["NAME"]
    connection.creation.create_test_db(verbosity=0, serialize=False)
    try:
        run(int(sys.argv[1]) if sys.argv[1:] else 100_000)
    finally:
        connection.creation.destroy_test_db(usual, verbosity=0)


if __name__ == "__main__":
    main()
