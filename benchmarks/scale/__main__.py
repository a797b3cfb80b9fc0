"""Times PRACA and Redmine on the same reports, on servers of its own. It takes about half an hour.

    sudo .venv/bin/python -m benchmarks.scale

It needs Debian's postgresql, redis-server, redmine-pgsql and puma, and 15 GB of scratch space.
"""

import argparse
import os
import subprocess
import sys
import tempfile
from pathlib import Path

from benchmarks.scale.crowd import crowd
from benchmarks.scale.issuing import issuing
from benchmarks.scale.redmine import Redmine
from benchmarks.scale.timing import REQUESTS, Request, signed_in, time_praca, time_redmine
from tests.drill.servers import PostgreSQL, lasting_port
from tests.processes.client import Browser
from tests.processes.installation import Server, Site

Times = dict[Request, float]
PARTS = ("redmine", "crowd", "issuing", "tenfold", "sqlite")


def say(text: str) -> None:
    print(text, flush=True)


def load(site: Site, size: int) -> None:
    say(f"Loading {size:,} reports.")
    command = [sys.executable, "-m", "benchmarks.scale.loading", str(size)]
    subprocess.run(command, env=site.environment, check=True)


def start_postgresql(site: Site) -> PostgreSQL:
    """As installed, but for the two settings that any large site would raise."""
    server = PostgreSQL(site)
    with (server.folder / "data" / "postgresql.conf").open("a") as settings:
        settings.write("shared_buffers = 4GB\nmax_wal_size = 4GB\n")
    server.start()
    with server.connect() as database:
        database.execute("CREATE DATABASE redmine")
    return server


def start_jobs(site: Site) -> None:
    port = str(lasting_port())
    redis = site.start("redis-server", "--bind", "127.0.0.1", "--port", port, "--save", "")
    redis.wait_for("Ready to accept connections")
    site.environment["REDIS_URL"] = f"redis://127.0.0.1:{port}/0"
    site.start("celery", "-A", "praca", "worker", "--concurrency", "2")
    site.start("celery", "-A", "praca", "beat")


def engineer(site: Site, server: Server) -> Browser:
    return signed_in(server.port, "engineer0", site.praca("token", "engineer0").strip())


def time_all(site: Site, server: Server, size: int) -> Times:
    browser = engineer(site, server)
    return {request: time_praca(browser, request, size) for request in REQUESTS}


def time_both(site: Site, server: Server, redmine: Redmine, size: int) -> tuple[Times, Times]:
    """Request by request, since a shared machine's speed drifts."""
    puma, ours, theirs = redmine.serve(), Times(), Times()
    site.processes.append(puma)
    browser, other = engineer(site, server), redmine.signed_in("engineer0")
    for each in REQUESTS:
        theirs[each] = time_redmine(redmine, other, each if each.redmine else REQUESTS[0], size)
        ours[each] = time_praca(browser, each, size)
    puma.kill()
    return ours, theirs


def table(praca: Times, redmine: Times, tenfold: Times, sqlite: Times) -> None:
    def shown(times: Times, request: Request) -> str:
        return f"{times[request]:,.0f} ms" if request in times else ""

    say("| Request | Redmine | PRACA | Times as fast | Target | Ten times the reports | SQLite |")
    say("|---|---|---|---|---|---|---|")
    for each in REQUESTS:
        faster = f"{redmine[each] / praca[each]:.1f}" if redmine else ""
        slower = f" ({tenfold[each] / praca[each]:.1f}×)" if each in tenfold else ""
        cells = each.name, shown(redmine, each), shown(praca, each), faster, str(each.target)
        say(f"| {' | '.join((*cells, shown(tenfold, each) + slower, shown(sqlite, each)))} |")


def on_postgresql(site: Site, size: int, parts: set[str]) -> tuple[Times, Times, Times]:
    database, redmine, tenfold = start_postgresql(site), Times(), Times()
    try:
        site.environment["DATABASE_URL"] = database.url
        start_jobs(site)
        load(site, size)
        servers = [site.serve(), site.serve()]
        if "redmine" in parts:
            other = Redmine(site.folder, database.url.rpartition("/")[0] + "/redmine")
            other.load(database.url)
            praca, redmine = time_both(site, servers[0], other, size)
        else:
            praca = time_all(site, servers[0], size)
        table(praca, redmine, {}, {})
        if "crowd" in parts:
            say(crowd(site, servers, size))
        if "issuing" in parts:
            say(issuing(site))
        if "tenfold" in parts:
            load(site, 10 * size)
            tenfold = time_all(site, servers[0], 10 * size)
        return praca, redmine, tenfold
    finally:
        database.stop()


def on_sqlite(site: Site, size: int, parts: set[str]) -> Times:
    load(site, size)
    server = site.serve()
    times = time_all(site, server, size)
    if "crowd" in parts:
        say(f"SQLite: {crowd(site, [server], size)}")
    return times


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--reports", type=int, default=100_000)
    parser.add_argument("--skip", nargs="+", choices=PARTS, default=[])
    options = parser.parse_args()
    size, parts, sqlite = options.reports, set(PARTS) - set(options.skip), Times()
    say(f"{os.cpu_count()} cores; load average {os.getloadavg()[0]:.1f}.")
    with tempfile.TemporaryDirectory() as scratch, Site(Path(scratch)) as site:
        times = on_postgresql(site, size, parts)
    table(*times, sqlite)
    if "sqlite" in parts:
        with tempfile.TemporaryDirectory() as scratch, Site(Path(scratch)) as site:
            table(*times, on_sqlite(site, size, parts))


if __name__ == "__main__":
    main()
