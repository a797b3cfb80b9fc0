"""How long an export of 10,000 and of 100,000 reports takes, and how much memory. Linux only.

Run it in a development install: .venv/bin/python benchmarks/export.py [REPORTS ...]
With DATABASE_URL set it runs on that server. Either way it makes a database, and then drops it.
The reports are invented: about 130 words each, with one action and one journal entry.
"""

import datetime
import multiprocessing
import os
import random
import re
import sys
import time
from pathlib import Path
from typing import Any

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.db import connection, transaction  # noqa: E402
from django.test.utils import setup_test_environment  # noqa: E402

from praca.journal.models import Entry  # noqa: E402
from praca.journal.stored import batches  # noqa: E402
from praca.journal.values import canonical, sha256, snapshot  # noqa: E402
from praca.problems.models import CorrectiveAction, Problem  # noqa: E402
from tests.world import World, api  # noqa: E402

LENGTHS = {"title": 6, "description": 60, "analysis": 45, "root_cause": 15, "failure_mode": 3}
DAY = datetime.date(2024, 1, 1)

chance = random.Random(1)
SYLLABLES = [first + second for first in "bdfgklmnprstvz" for second in "aeiou"]
WORDS = ["".join(chance.choices(SYLLABLES, k=chance.randint(2, 4))) for _ in range(5000)]


@transaction.atomic
def invent(world: Any, numbers: range) -> None:
    """Straight into the tables. The entries have a real one's size, but form no chain."""
    user, project = world.engineer, world.project
    alike = {"project": project, "item": project.root_item, "initiator": user, "state": "analysis"}
    alike |= {"date_identified": DAY, "kind": "failure", "severity": 0.5}
    last: Any = Entry.objects.filter(chain=project.pk).values().first()
    blank = snapshot(Problem(**alike))
    for batch in batches(numbers):
        texts = [
            {f: " ".join(chance.choices(WORDS, k=k)) for f, k in LENGTHS.items()} for _ in batch
        ]
        reports = Problem.objects.bulk_create(
            Problem(sequence=n, number=f"LV-{n:04d}", **alike, **text)
            for n, text in zip(batch, texts, strict=True)
        )
        CorrectiveAction.objects.bulk_create(
            CorrectiveAction(problem=each, text=each.root_cause, owner=user, due_date=DAY)
            for each in reports
        )
        entries = []
        for text in texts:
            after = canonical(blank | text)
            last |= {"id": None, "sequence": last["sequence"] + 1, "previous_hash": last["hash"]}
            last |= {"after_json": after, "hash": sha256(after)}
            entries.append(Entry(**last))
        Entry.objects.bulk_create(entries)


def megabytes(name: str) -> float:
    return int(re.findall(rf"{name}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def measure(client: Any, size: int, name: str) -> None:
    client.get("/api/v1/projects/LV/export/units.xlsx").getvalue()  # Loads the code.
    before, start, cpu = megabytes("VmRSS"), time.perf_counter(), time.process_time()
    length = sum(map(len, client.get(f"/api/v1/projects/LV/export/{name}").streaming_content))
    print(
        f"| {size:,} | `{name}` | {length / 2**20:,.0f} MB | {time.perf_counter() - start:.1f} s "
        f"| {time.process_time() - cpu:.1f} s | {megabytes('VmHWM'):.0f} MB "
        f"| {megabytes('VmHWM') - before:.0f} MB |",
        flush=True,
    )


def run(sizes: list[int]) -> None:
    world: Any = World()
    client = api(world.sma)
    print("| Reports | Export | Size | Time | CPU | Peak memory | Rise |\n" + "|---" * 7 + "|")
    for held, size in zip([0, *sizes], sizes, strict=False):
        apart(invent, world, range(held + 1, size + 1))
        for name in ("problems.csv", "problems.xlsx", "project.zip"):
            apart(measure, client, size, name)


def apart(job: Any, *arguments: Any) -> None:
    """In a process of its own, so that its peak is its own."""
    connection.close()
    process = multiprocessing.get_context("fork").Process(target=job, args=arguments)
    process.start()
    process.join()
    if process.exitcode:
        sys.exit(process.exitcode)


def main() -> None:
    print(f"{connection.vendor}; {os.cpu_count()} cores; load average {os.getloadavg()[0]:.1f}.")
    setup_test_environment()
    usual = connection.settings_dict["NAME"]
    connection.creation.create_test_db(verbosity=0, serialize=False)
    try:
        run(sorted(map(int, sys.argv[1:])) or [10_000, 100_000])
    finally:
        connection.creation.destroy_test_db(usual, verbosity=0)


if __name__ == "__main__":
    main()
