"""How long a search takes among 100,000 reports.

Run it in a development install: .venv/bin/python benchmarks/search.py [REPORTS]
With DATABASE_URL set it runs on that server. Either way it makes a database, and then drops it.
The reports are invented: about 130 words each, drawn by Zipf's law from 20,000.
"""

import datetime
import os
import random
import statistics
import sys
import time
from collections.abc import Callable
from functools import partial
from itertools import accumulate
from typing import Any

import django

os.environ["DJANGO_SETTINGS_MODULE"] = "tests.settings"
django.setup()

from django.db import connection, transaction  # noqa: E402
from django.test.utils import setup_test_environment  # noqa: E402

from praca.problems.models import Problem  # noqa: E402
from praca.search.index import index_reports  # noqa: E402
from tests.world import World, api  # noqa: E402

SAMPLES = 5
LENGTHS = {"title": 6, "description": 60, "analysis": 45, "root_cause": 15, "failure_mode": 3}

chance = random.Random(1)
SYLLABLES = [first + second for first in "bdfgklmnprstvz" for second in "aeiou"]
WORDS = ["".join(chance.choices(SYLLABLES, k=chance.randint(3, 4))) for _ in range(20_000)]
ZIPF = list(accumulate(1 / rank for rank in range(1, len(WORDS) + 1)))


def invent(world: Any, size: int) -> None:
    item = world.project.root_item
    reports = (
        Problem(
            project=world.project,
            item=item,
            initiator=world.engineer,
            state="analysis",
            sequence=n,
            number=f"LV-{n:04d}",
            date_identified=datetime.date(2024, 1, 1),
            identifier=f"MS{21000 + n % 499}-{n % 31}",
            **{
                f: " ".join(chance.choices(WORDS, cum_weights=ZIPF, k=k))
                for f, k in LENGTHS.items()
            },
        )
        for n in range(1, size + 1)
    )
    Problem.objects.bulk_create(reports, batch_size=1000)


def measure(name: str, ask: Callable[[], Any]) -> None:
    seconds = []
    for _ in range(SAMPLES):
        start = time.perf_counter()
        answer = ask().json()
        seconds.append(time.perf_counter() - start)
    print(f"| {name} | {answer['count']:,} | {statistics.median(seconds) * 1000:,.0f} ms |")


def run(size: int) -> None:
    world: Any = World()
    invent(world, size)
    start = time.perf_counter()
    with transaction.atomic():
        index_reports(Problem.objects.values_list("pk", flat=True))
    print(f"Indexed {size:,} reports in {time.perf_counter() - start:.0f} s.")
    if connection.vendor == "postgresql":
        connection.cursor().execute("VACUUM ANALYZE")  # As autovacuum soon would.
    get = api(world.viewer).get
    print("| Query | Found | Median |\n|---|---|---|")
    for name, query in {
        "Report number": "LV-0500",
        "Part number": "MS21042-3",
        "Rare word": WORDS[5000],
        "Two words": f"{WORDS[200]} {WORDS[300]}",
        "Phrase": f'"{WORDS[40]} {WORDS[60]}"',
        "Common word": WORDS[200],
        "A word in nearly every report": WORDS[1],
        "No word matches, so fragments are tried": "qqq",
    }.items():
        measure(name, partial(get, "/api/v1/search/", {"q": query}))
    measure("Similar reports", partial(get, "/api/v1/projects/LV/problems/LV-0500/similar/"))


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
