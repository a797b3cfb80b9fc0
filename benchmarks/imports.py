"""Time and peak memory of `praca import`, with the journal and the search index.

Run it in a development install: .venv/bin/python -m benchmarks.imports --help
The reports are invented, of about 60 words each. A tenth are failures, counted in a campaign.
It uses SQLite in a scratch folder, or the empty database in DATABASE_URL.
"""

import argparse
import datetime
import os
import random
import tempfile
import time
from collections.abc import Callable, Iterable, Iterator, Sequence
from pathlib import Path
from typing import Any

from praca.exchange.writing import csv_chunks, write_xlsx
from tests.processes.installation import PASSWORD, Site

COLUMNS = ("ID", "Summary", "Description", "Created", "Status", "Kind", "Priority", "Reporter")
SET_UP = """
from growth.services import create_campaign
from praca.accounts.models import User
from praca.projects.services import create_project, set_roles
user = User.objects.get(username="operator")
project = create_project(user, "LV", name="Launcher")
set_roles(user, project, User.objects.get(username="assurer"), ["sma"])
create_campaign(user, project, key="Q", name="Q", prior=0.5, goal=0.9, effectiveness=0.5)
"""
UNDO = """
from praca.accounts.models import User
from praca.imports.models import Import, UndoState
from praca.imports.undo.plan import UndoPlan
from praca.imports.undo.services import approve_undo, undo_import
from praca.journal.signing import Proof
record = Import.objects.filter(kind={kind!r}).earliest("pk")
signer = User.objects.get(username="assurer")
undo = undo_import(record.imported_by, record, "The wrong file.")
if undo.pending:
    seen = UndoPlan(record).fingerprint
    undo = approve_undo(signer, undo, Proof(signer.pk), seen=seen)
assert (undo.state, undo.left) == (UndoState.DONE, 0)
"""
chance = random.Random(1)
WORDS = ["".join(chance.choices("aeioubcdlmnprst", k=chance.randint(3, 9))) for _ in range(5000)]


def invented(size: int) -> Iterator[list[Any]]:
    chance = random.Random(2)  # So that a longer file begins with the rows of a shorter one.
    for number in range(size):
        title, text = (" ".join(chance.choices(WORDS, k=count)) for count in (8, 50))
        found = datetime.date(2000, 1, 1) + datetime.timedelta(days=chance.randrange(9000))
        state = chance.choice(["Open", "Closed", "Done"])
        kind = "failure" if chance.random() < 0.1 else "nonconformance"
        yield [f"{number:06d}", title, text, found, state, kind, "Major", chance.choice(WORDS)]


def items(size: int) -> Iterator[list[Any]]:
    return ([f"Part {n}", 1 + n % 4] for n in range(size))


def units(size: int) -> Iterator[list[Any]]:
    return ([f"SN-{n}", f"L{n // 100}"] for n in range(size))


def runs(size: int) -> Iterator[list[Any]]:
    """Passes, each on a unit of its own."""
    first = datetime.date(2000, 1, 1)
    return ([first + datetime.timedelta(n // 20), "pass", f"SN-{n}", 1.5] for n in range(size))


KINDS: dict[str, tuple[Sequence[str], Callable[[int], Iterable[list[Any]]]]] = {
    "items": (("Name", "Level"), items),
    "units": (("Serial", "Lot"), units),
    "runs": (("Date", "Outcome", "Unit", "Hours"), runs),
    "problems": (COLUMNS, invented),
}


def import_arguments(folder: Path, kind: str, size: int, form: str) -> list[str]:
    """Writes the file that they name."""
    path, (columns, rows) = folder / f"{kind}-{size}.{form}", KINDS[kind]
    with path.open("wb") as file:
        if form == "csv":
            file.writelines(csv_chunks(columns, rows(size)))
        else:
            write_xlsx(file, columns, rows(size), title=kind)
    campaign = ["--campaign", "Q"] if kind == "runs" else []
    return ["import", kind, str(path), "--project", "LV", "--user", "operator", *campaign]


def timed(site: Site, name: str, arguments: list[str]) -> None:
    start = time.perf_counter()
    child = os.posix_spawn(site.scripts / "praca", ["praca", *arguments], site.environment)
    _, status, used = os.wait4(child, 0)
    assert status == 0
    print(
        f"{name}: {time.perf_counter() - start:.1f} s, {used.ru_utime + used.ru_stime:.1f} s "
        f"of it on the processor, {used.ru_maxrss / 1000:.0f} MB at the peak",
        flush=True,
    )


def measure(folder: Path, kind: str, size: int, form: str, undo: bool) -> None:
    site = Site(folder, DATABASE_URL=os.environ.get("DATABASE_URL", ""))
    site.praca("adduser", "operator", "--admin", "--password-stdin", stdin=PASSWORD)
    site.praca("adduser", "assurer", "--password-stdin", stdin=PASSWORD)
    site.praca("shell", "-c", SET_UP)
    if kind == "runs":
        site.praca(*import_arguments(folder, "units", size + 1, "csv"))
    arguments = import_arguments(folder, kind, size, form)
    print(f"{size:,} {kind}, {Path(arguments[2]).stat().st_size / 1e6:.1f} MB", flush=True)
    timed(site, "Importing", arguments)
    timed(site, "Importing it again", arguments)
    timed(site, "Importing it with a row more", import_arguments(folder, kind, size + 1, form))
    if undo:
        timed(site, "Undoing it", ["shell", "--verbosity=0", "-c", UNDO.format(kind=kind)])


if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("kind", choices=KINDS)
    parser.add_argument("rows", type=int)
    parser.add_argument("--format", choices=["csv", "xlsx"], default="csv")
    parser.add_argument("--undo", action="store_true", help="then ask to undo it, and sign")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as scratch:
        measure(Path(scratch), options.kind, options.rows, options.format, options.undo)
