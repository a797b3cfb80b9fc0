"""One drill, from starting the servers to the verdict."""

import datetime
import os
import random
import statistics
import threading
import time
import traceback
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass

from django.db import connection, transaction
from django.utils import timezone

from growth.models import Run
from growth.status.models import Snapshot
from praca.accounts.services import create_user, issue_token
from praca.imports.models import BUSY, Upload
from praca.imports.tasks import SILENCE
from praca.problems.models import Comment
from praca.webhooks.models import Endpoint
from tests.drill import checks, faults, gates
from tests.drill.client import Book
from tests.drill.load import PEOPLE, Person
from tests.drill.servers import WEBS
from tests.processes.installation import PASSWORD

JOBS = ("webhook", "import", "rendering", "figure")
SHORT_FAULTS = [
    (faults.kill_web, "edit"),
    (faults.kill_workers, *JOBS),
    (faults.kill_postgresql,),
    (faults.cut_connections,),
    (faults.wipe_redis,),
    (faults.silence_redis,),
    (faults.deliver_twice,),
    (faults.fill_disk,),
    (faults.crowd_of_writers,),
    (faults.crowd_of_calculators,),
]
MORE_FAULTS = [
    (faults.kill_web, "write"),
    (faults.kill_web, "run"),
    *((faults.kill_workers, job) for job in JOBS),
    (faults.kill_pool, "import"),
    (faults.kill_pool, "figure"),
    (faults.kill_redis,),
]


@dataclass(frozen=True)
class Form:
    faults: list
    writers: int
    outage: float  # Seconds without Redis. Over 5, its clients time out.
    calm: int  # Writes between one fault and the next.
    waits_for_claims: bool
    patience: int


SHORT = Form(SHORT_FAULTS, writers=3, outage=1.5, calm=5, waits_for_claims=False, patience=180)
LONG = Form(SHORT_FAULTS + MORE_FAULTS, 4, outage=10, calm=25, waits_for_claims=True, patience=720)


class Drill:
    def __init__(self, form, seed, servers, disk, receiver, began):
        self.form, self.seed, self.began = form, seed, began
        self.servers, self.disk, self.receiver = servers, disk, receiver
        self.random, self.book, self.tokens = random.Random(seed), Book(), {}
        self.stopping, self.threads, self.crashes = threading.Event(), [], []
        self.calm_writes, self.without_redis = [], []
        self.clerk = Person(self, "clerk")

    def say(self, text):
        print(f"{time.monotonic() - self.began:6.1f} s  {text}", flush=True)

    def errand(self, function, *arguments):
        def run():
            try:
                function(*arguments)
            except Exception:
                self.crashes.append(traceback.format_exc())

        self.threads.append(thread := threading.Thread(target=run, daemon=True))
        thread.start()

    def wait(self, probe, what):
        deadline = time.monotonic() + self.form.patience
        while not probe():
            assert not self.crashes, f"A client could not go on:\n{self.crashes[0]}"
            assert time.monotonic() < deadline, f"Gave up waiting for {what}."
            time.sleep(0.1)

    def await_setback(self, kind, beyond):
        self.wait(lambda: self.book.setback_counts()[kind] > beyond, f"a client to meet: {kind}")

    def run(self):
        """Gives what is wrong."""
        self._start_load()
        for fault, *arguments in self.random.sample(self.form.faults, len(self.form.faults)):
            self._calm(self.form.calm)
            self.say(f"{fault.__name__.replace('_', ' ')}: {fault(self, *arguments)}")
            connection.close()
            if fault in (faults.kill_workers, faults.kill_postgresql, faults.cut_connections):
                self._age_claims()
        self._calm(self.form.calm)
        self.stopping.set()
        self.say("The load has stopped; waiting for the jobs.")
        with suppress(AssertionError):  # The checks say what is stuck.
            self.wait(self._settled, "the jobs")
        findings = self._check()
        self._summarise()
        return findings or list(self._check_the_checks())

    def _start_load(self):
        for name in WEBS:
            self.servers.running[name].wait_for("Ctrl+C")
        self.servers.start("beat")
        gates.install(self.servers.postgresql)
        for name in ("admin", *PEOPLE):
            user = create_user(None, name, PASSWORD, is_admin=name == "admin")
            self.tokens[name] = issue_token(user)
        writers = [Person(self, f"bench{n}") for n in range(1, self.form.writers + 1)]
        hasty = Person(self, "hasty")
        self.clerk.set_up([each.name.upper() for each in (*writers, hasty)])
        faults.await_workers(self)
        self.wait(lambda: not checks.pending_jobs(), "the first figures")
        for each in writers:
            self.errand(each.work)
        self.errand(hasty.work_hastily)
        self.say(f"The load has begun, with {len(writers) + 1} clients.")
        self._calm(10)

    def _calm(self, count):
        began, writes = time.monotonic(), self.book.writes

        def since():
            return [write.seconds for write in list(writes) if write.started > began]

        self.wait(lambda: len(since()) >= count, "the load to go on")
        self.calm_writes += since()

    def _age_claims(self):
        """A dead worker's claim lasts minutes. The short form moves its time back instead."""
        if self.form.waits_for_claims:
            return
        past = timezone.now() - SILENCE - datetime.timedelta(seconds=1)
        for upload in Upload.objects.filter(state__in=BUSY).exclude(started_at=None):
            with suppress(OSError):
                os.utime(upload.progress_path, (past.timestamp(), past.timestamp()))
            Upload.objects.filter(pk=upload.pk, attempts=upload.attempts).update(started_at=past)
        Snapshot.objects.filter(state="running").update(held_until=past)
        Endpoint.objects.exclude(held_until=None).update(held_until=past)

    def _settled(self):
        return not any(each.is_alive() for each in self.threads) and not checks.pending_jobs()

    def _check(self):
        with ThreadPoolExecutor(1) as aside:
            verifying = aside.submit(self.servers.site.attempt, "verify")
            findings = [
                *dict.fromkeys(self.book.findings),
                *self.crashes,
                *(f"{name} ended by itself." for name in self.servers.ended()),
                *checks.writes(self.book),
                *checks.numbers(),
                *checks.figures(self.book),
                *checks.jobs(),
                *checks.webhooks(self.receiver),
                *checks.files(),
                *checks.answer_times(self.without_redis, self.calm_writes),
            ]
        if (verified := verifying.result()).returncode:
            findings.append(f"praca verify failed: {verified.stdout}{verified.stderr}")
        return findings

    def _check_the_checks(self):
        """Lose one write and double another, in a transaction that is then undone."""
        with transaction.atomic():
            Run.objects.filter(pk=Run.objects.filter(outcome="pass").earliest("number").pk).delete()
            twin = Comment.objects.first()
            twin.pk = None
            twin.save()
            said = "\n".join([*checks.writes(self.book), *checks.figures(self.book)])
            transaction.set_rollback(True)
        signs = ("Lost: ('run'", "Doubled, or never asked for: ('comment'", "a fresh replay")
        if missed := [sign for sign in signs if sign not in said]:
            yield f"The checks missed damage that was done on purpose: {missed}"
        else:
            self.say("A run deleted and a comment doubled on purpose were both found.")

    def _summarise(self):
        book, payloads = self.book, self.receiver.payloads
        replayed = sum(write.replayed for write in book.writes)
        landed = checks.landed_unanswered(book).count()
        self.say(f"{len(self.form.faults)} faults, {len(book.writes)} writes acknowledged.")
        self.say(f"Failed tries: {dict(book.setback_counts())}; {replayed} answers were replayed.")
        self.say(f"Never acknowledged: {len(book.unanswered)} writes, of which {landed} landed.")
        events = len({payload["id"] for payload in payloads})
        self.say(f"Webhooks: {events} events in {len(payloads)} deliveries.")
        for name, seconds in (("down", self.without_redis), ("up", self.calm_writes)):
            self.say(
                f"Redis {name}: {len(seconds)} writes, "
                f"median {statistics.median(seconds):.3f} s, slowest {max(seconds):.3f} s."
            )
