"""The fault drill: `python -m tests.drill [--long] [--seed N]`. See docs/operations/faults.md."""

import argparse
import os
import secrets
import shutil
import signal
import sys
import tempfile
import time
from importlib import import_module
from pathlib import Path

import django

from tests.drill.disk import attachment_disk
from tests.drill.servers import WEBS, WORKERS, Servers, program
from tests.praca.webhooks.receiver import Receiver


def main():
    parser = argparse.ArgumentParser(prog="python -m tests.drill", description=__doc__)
    parser.add_argument("--long", action="store_true", help="more faults, and no shortened wait")
    parser.add_argument(
        "--seed", type=int, default=secrets.randbelow(10**6), help="of an earlier run"
    )
    parser.add_argument("--no-mount", action="store_true", help="use no tmpfs, even if allowed to")
    options = parser.parse_args()
    if sys.platform != "linux":
        parser.error("the drill runs on Linux only")
    for name in ("initdb", "postgres", "redis-server"):
        program(name)
    signal.signal(signal.SIGTERM, lambda *_: sys.exit("Stopped."))
    folder = Path(tempfile.mkdtemp(prefix="praca-drill-"))
    print(f"Seed {options.seed}. The data and logs are in {folder}, and stay if the drill fails.")
    if findings := run(folder, options):
        sys.exit("\n".join(["The drill failed.", *findings[:40]]))
    shutil.rmtree(folder)
    print("The drill passed.")


def run(folder, options):
    began = time.monotonic()
    with (
        Receiver() as receiver,
        Servers(folder, sweep_seconds=5 if options.long else 1) as servers,
        attachment_disk(servers, may_mount=not options.no_mount) as disk,
    ):
        servers.postgresql.start()
        for name in ("redis", *WEBS, *WORKERS):
            servers.start(name)
        _join(servers.site)
        from tests.drill.drill import LONG, SHORT, Drill  # It needs the models.

        form = LONG if options.long else SHORT
        return Drill(form, options.seed, servers, disk, receiver, began).run()


def _join(site):
    """Give this process the site's settings, and none of the caller's own."""
    os.environ.clear()
    os.environ.update(site.environment, DJANGO_SETTINGS_MODULE="praca.settings")
    import_module("tests.processes.quick_hashing.sitecustomize")
    django.setup()


if __name__ == "__main__":
    main()
