"""The drill's own PostgreSQL, Redis, web servers, workers and beat, all on loopback."""

import os
import pwd
import secrets
import shutil
import signal
import socket
import subprocess
from contextlib import suppress
from pathlib import Path

import psycopg

from tests.processes.installation import QUICK_HASHING, Site
from tests.processes.process import Process, eventually

WEBS, WORKERS = ("web1", "web2"), ("worker1", "worker2")
_ports_given = set()


def lasting_port():
    """Below those that the system hands out, so that it stays free while its server is dead."""
    while True:
        port = 20000 + secrets.randbelow(12000)
        with socket.socket() as probe, suppress(OSError):
            probe.bind(("127.0.0.1", port))
            if port not in _ports_given:
                _ports_given.add(port)
                return port


def program(name):
    """Debian keeps PostgreSQL's server programs off the PATH."""
    debian = sorted(Path("/usr/lib/postgresql").glob(f"*/bin/{name}"))
    if found := shutil.which(name) or (debian and str(debian[-1])):
        return found
    raise SystemExit(f"The drill needs {name}. Install the PostgreSQL and Redis servers.")


def children_of(process):
    pid = process.child.pid
    return [int(each) for each in Path(f"/proc/{pid}/task/{pid}/children").read_text().split()]


class PostgreSQL:
    def __init__(self, site):
        self.site, self.port, self.process = site, lasting_port(), None
        self.folder, password = site.folder / "postgresql", secrets.token_hex(16)
        self.url = f"postgres://drill:{password}@127.0.0.1:{self.port}/postgres"
        self.folder.mkdir(mode=0o700)
        (self.folder / "password").write_text(password)
        self.owner = {}
        if os.geteuid() == 0:  # PostgreSQL refuses to run as root.
            nobody = pwd.getpwnam("nobody")
            self.owner = {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
            site.folder.chmod(0o711)
            for path in (self.folder, self.folder / "password"):
                os.chown(path, nobody.pw_uid, nobody.pw_gid)
        options = "-D data -U drill --pwfile password -A md5 -E UTF8 --locale C.UTF-8 -N"
        command = [program("initdb"), *options.split()]
        subprocess.run(
            command, cwd=self.folder, check=True, stdout=subprocess.DEVNULL, **self.owner
        )

    def start(self):
        where = ["-D", str(self.folder / "data"), "-h", "127.0.0.1", "-p", str(self.port), "-k", ""]
        durable = ["-c", "fsync=on", "-c", "synchronous_commit=on"]
        # Syncing each file of the cluster in turn would take most of a restart.
        quick = ["-c", "recovery_init_sync_method=syncfs"]
        log = self.site.folder / f"{len(self.site.processes)}-postgres.log"
        command = [program("postgres"), *where, *durable, *quick]
        self.process = Process(command, {"LC_ALL": "C"}, log, **self.owner)
        self.site.processes.append(self.process)
        self.process.wait_for("ready to accept connections")

    def connect(self):
        return psycopg.connect(self.url, autocommit=True, application_name="drill")

    def kill(self):
        """Every process at once. Each is in a group of its own, so they are killed one by one."""
        self.process.child.send_signal(signal.SIGSTOP)
        children = children_of(self.process)
        for pid in children:
            os.kill(pid, signal.SIGKILL)
        # A new server refuses to start while one of them still holds the shared memory.
        eventually(lambda: all(map(_is_zombie, children)), "PostgreSQL to die")
        self.process.kill()

    def stop(self):
        """Unlike a kill, this frees its shared memory."""
        if self.process and self.process.child.poll() is None:
            self.process.stop(signal.SIGQUIT)


def _is_zombie(pid):
    return Path(f"/proc/{pid}/stat").read_text().rpartition(") ")[2].startswith("Z")


class Servers:
    """PRACA's own processes go by name, which is also what PostgreSQL knows them by."""

    def __init__(self, folder, sweep_seconds):
        self.redis_port, self.ports = lasting_port(), {name: lasting_port() for name in WEBS}
        self.site = Site(folder, **QUICK_HASHING, PRACA_SWEEP_SECONDS=str(sweep_seconds))
        self.site.home.mkdir(mode=0o700)
        self.postgresql, self.running = PostgreSQL(self.site), {}
        self.site.environment |= {
            "DATABASE_URL": self.postgresql.url,
            "REDIS_URL": f"redis://127.0.0.1:{self.redis_port}/0",
        }

    def __enter__(self):
        return self

    def __exit__(self, *error):
        self.postgresql.stop()
        self.site.__exit__()

    def start(self, name):
        site = self.site
        site.environment["PGAPPNAME"] = name
        if name == "redis":
            options = ["--bind", "127.0.0.1", "--port", str(self.redis_port), "--save", ""]
            self.running[name] = site.start("redis-server", *options)
            self.running[name].wait_for("Ready to accept connections")
        elif name in WEBS:
            self.running[name] = site.serve("--port", str(self.ports[name]))
        elif name in WORKERS:
            options = ["--concurrency", "2", "--hostname", f"{name}@drill"]
            self.running[name] = site.start("celery", "-A", "praca", "worker", *options)
        else:
            self.running[name] = site.start("celery", "-A", "praca", "beat")
        del site.environment["PGAPPNAME"]

    def kill(self, name):
        assert self.running[name].child.poll() is None, f"{name} had already ended"
        self.running[name].kill()

    def ended(self):
        return [name for name, each in self.running.items() if each.child.poll() is not None]
