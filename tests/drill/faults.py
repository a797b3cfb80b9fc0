"""Each fault strikes under load, proves that it struck, heals, and gives that proof in words."""

import itertools
import json
import os
import random
import signal
import statistics
import threading
import time
from contextlib import closing

import redis
from django.conf import settings

from praca.celery import app
from tests.drill.checks import pending_jobs
from tests.drill.gates import Gates
from tests.drill.load import DAY
from tests.drill.servers import WORKERS, children_of
from tests.processes.client import Api, Browser, fetch
from tests.processes.crowds import calculate_in_a_crowd, slowest_read
from tests.processes.installation import PASSWORD

QUEUES, NODES = list(app.amqp.queues), [f"{name}@drill" for name in WORKERS]


def kill_web(drill, point):
    """At the gate `write` nothing has committed. At `edit` and `run` only the answer is lost."""
    before, sent = drill.book.setback_counts()["cut off"], len(drill.book.writes)
    with Gates(drill.servers.postgresql) as gates:
        victim = gates.catch(point, lambda: drill.errand(drill.clerk.report))
        drill.servers.kill(victim)
    drill.servers.start(victim)
    drill.await_setback("cut off", before)
    if point != "write":
        method = "PATCH" if point == "edit" else "POST"

        def replayed():
            return any(w.replayed and w.key.startswith(method) for w in drill.book.writes[sent:])

        drill.wait(replayed, "the retry to get the first answer")
    drill.servers.running[victim].wait_for("Ctrl+C")
    if point == "write":
        return f"{victim} died with a write made and not committed"
    return f"{victim} died as its {point} committed; the retry got the stored answer"


def _stop_jobs(drill, gates, jobs):
    """The name of the worker that is stopped in the middle of each."""
    if not drill.form.waits_for_claims:  # Or one job could be caught three times, and fail.
        drill.wait(lambda: not pending_jobs().keys() & {"imports", "renderings"}, "earlier jobs")
    provoke = {
        "import": lambda: drill.errand(drill.clerk.import_reports, "OLD", "held.csv"),
        "rendering": lambda: drill.errand(drill.clerk.issue_status),
    }
    return {job: gates.catch(job, provoke.get(job, lambda: None)) for job in jobs}


def kill_workers(drill, *jobs):
    with Gates(drill.servers.postgresql) as gates:
        caught = _stop_jobs(drill, gates, jobs)
        for name in set(caught.values()):
            drill.servers.kill(name)
    for name in set(caught.values()):
        drill.servers.start(name)
    await_workers(drill)
    return "; ".join(f"{name} died in mid-{job}" for job, name in caught.items())


def kill_pool(drill, job):
    """As when memory runs out: the worker itself lives on, and must replace its processes."""
    with Gates(drill.servers.postgresql) as gates:
        name = _stop_jobs(drill, gates, [job])[job]
        for pid in (pool := children_of(drill.servers.running[name])):
            os.kill(pid, signal.SIGKILL)
    return f"the {len(pool)} pool processes of {name} died, one in mid-{job}"


def await_workers(drill):
    seconds = itertools.count(1)  # A busy machine needs longer.

    def answering():
        with app.connection_for_write() as broker:
            return len(app.control.ping(NODES, timeout=next(seconds), connection=broker)) == len(
                NODES
            )

    drill.wait(answering, "both workers to answer")


def kill_postgresql(drill):
    postgresql, before = drill.servers.postgresql, drill.book.setback_counts()["503"]
    with Gates(postgresql) as gates:
        _stop_jobs(drill, gates, ["import", "rendering"])
        gates.catch("write")
        postgresql.kill()
    drill.await_setback("503", before)
    for port in drill.servers.ports.values():
        page = fetch(port, "/", headers={"Cookie": f"{settings.SESSION_COOKIE_NAME}={'a' * 32}"})
        assert page.status == 503 and "database" in page.text, f"A page answered {page.status}."
    time.sleep(drill.form.outage / 2)
    postgresql.start()
    assert "automatic recovery in progress" in postgresql.process.output
    return "died in mid-write, mid-import and mid-rendering; 503 until it had replayed its log"


def cut_connections(drill):
    """As in a failover: the database is back at once, but every transaction is gone."""
    cut = """SELECT count(pg_terminate_backend(pid)) FROM pg_stat_activity
             WHERE application_name ~ '^(web|worker)'"""
    before = drill.book.setback_counts()["503"]
    with Gates(drill.servers.postgresql) as gates:
        _stop_jobs(drill, gates, ["import", "rendering"])
        gates.catch("write")
        (count,) = gates.database.execute(cut).fetchone()
    drill.await_setback("503", before)
    return f"{count} connections ended, in mid-write, mid-import and mid-rendering"


def _broker(drill):
    return closing(redis.Redis("127.0.0.1", drill.servers.redis_port, socket_timeout=30))


def _pause_workers(drill, paused):
    order = app.control.cancel_consumer if paused else app.control.add_consumer

    def obeyed():
        with app.connection_for_write() as broker:
            options = {"destination": NODES, "reply": True, "timeout": 5, "connection": broker}
            return all(len(order(queue, **options)) == len(NODES) for queue in QUEUES)

    drill.wait(obeyed, "both workers to obey")


def _queued(broker):
    return [message for queue in QUEUES for message in broker.lrange(queue, 0, -1)]


def _queue_up(drill, broker):
    """Leave the workers paused, and a job of every kind waiting in Redis."""
    paused = threading.Event()

    def pause():
        _pause_workers(drill, True)
        # A worker that is already waiting for a job still takes that one.
        drill.wait(lambda: _queued(broker), "jobs to be left in Redis")
        paused.set()

    drill.errand(drill.clerk.import_reports, "LV", "old.csv", pause)
    drill.wait(paused.is_set, "an upload to be checked")
    drill.errand(drill.clerk.issue_status)
    wanted = {"work", "render", "refresh", "send_webhooks"}

    def all_queued():
        tasks = (json.loads(each)["headers"]["task"] for each in _queued(broker))
        return wanted <= {name.rpartition(".")[2] for name in tasks}

    drill.wait(all_queued, "a job of every kind in Redis")


def kill_redis(drill):
    """While the workers are taking jobs. They and beat must find the new one by themselves."""
    drill.servers.kill("redis")
    drill.errand(drill.clerk.import_reports)
    timing = _time_writes(drill)
    drill.servers.start("redis")
    await_workers(drill)
    return f"died under busy workers; {timing}"


def wipe_redis(drill):
    with _broker(drill) as broker:
        _queue_up(drill, broker)
        lost = len(_queued(broker))
        broker.set("survivor", 1)
        drill.servers.kill("redis")
    timing = _time_writes(drill)
    drill.servers.start("redis")
    with _broker(drill) as broker:
        assert not broker.exists("survivor"), "Redis kept its data."
    _pause_workers(drill, False)
    return f"came back empty, {lost} jobs lost; {timing}"


def silence_redis(drill):
    process = drill.servers.running["redis"].child
    process.send_signal(signal.SIGSTOP)
    assert os.WIFSTOPPED(os.waitpid(process.pid, os.WUNTRACED)[1])
    timing = _time_writes(drill)
    process.send_signal(signal.SIGCONT)
    await_workers(drill)
    return f"stopped, with its connections open; {timing}"


def _time_writes(drill):
    """Those that begin while Redis is down."""
    began = time.monotonic()

    def since():
        return [write.seconds for write in list(drill.book.writes) if write.started > began]

    time.sleep(drill.form.outage)
    drill.wait(lambda: len(since()) >= 20, "writes to be answered without Redis")
    seconds = since()
    drill.without_redis += seconds
    median, slowest = statistics.median(seconds), max(seconds)
    return f"{len(seconds)} writes meanwhile, median {median:.3f} s, slowest {slowest:.3f} s"


def deliver_twice(drill):
    def accepted():
        with app.connection_for_write() as connection:
            stats = app.control.inspect(NODES, timeout=30, connection=connection).stats()
        return sum(each["total"].get("growth.status.tasks.render", 0) for each in stats.values())

    with _broker(drill) as broker:
        _queue_up(drill, broker)
        before = accepted()
        count = 0
        for queue in QUEUES:
            messages, _ = broker.pipeline().lrange(queue, 0, -1).delete(queue).execute()
            # Twins side by side, so that two workers run them at the same moment.
            for message in random.Random(drill.seed).sample(messages, len(messages)):
                broker.lpush(queue, message, message)
            count += len(messages)
    _pause_workers(drill, False)
    drill.wait(lambda: accepted() >= before + 2, "a rendering to be delivered twice")
    return f"{count} jobs of every kind were shuffled and doubled"


def fill_disk(drill):
    before, sent = drill.book.setback_counts()["disk full"], len(drill.book.writes)
    drill.disk.fill()
    drill.errand(drill.clerk.import_reports)
    drill.errand(drill.clerk.report)
    drill.await_setback("disk full", before + 3)
    time.sleep(drill.form.outage / 2)
    drill.wait(lambda: len(drill.book.writes) > sent, "other writes to go on")
    refused = drill.book.setback_counts()["disk full"] - before
    drill.disk.free()
    return f"{drill.disk.name}; {refused} uploads were refused with the cause"


def _reader(drill):
    return Api(next(iter(drill.servers.ports.values())), drill.tokens["engineer"])


def _promptly(seconds):
    """The drill's own load shares the cores, so a second is asked of the median alone."""
    allowed = max(1, os.getloadavg()[0] / os.cpu_count())
    median, slowest = statistics.median(seconds), max(seconds)
    said = f"health and lists took a median of {median:.2f} s, and at most {slowest:.2f} s"
    assert median < allowed and slowest < 4 * allowed, said
    return said


def crowd_of_writers(drill):
    """More filings than a server has threads, in a project whose import is stopped in mid-write."""
    api, filing = _reader(drill), {"title": "Leak", "date_identified": DAY}
    before, reads = drill.book.setback_counts()["503"], []

    def file(mark):
        answer = drill.clerk.post("engineer", "projects/OLD/problems/", **filing, description=mark)
        drill.book.note("report", answer.json["number"], mark)

    with Gates(drill.servers.postgresql) as gates:
        _stop_jobs(drill, gates, ["import"])
        for _ in range(16):
            drill.errand(file, drill.clerk.mark())
        sent = len(drill.book.writes)

        def turned_away():
            reads.append(slowest_read(api, "OLD"))
            return drill.book.setback_counts()["503"] >= before + 8

        drill.wait(turned_away, "writers to be turned away")
        drill.wait(lambda: len(drill.book.writes) > sent, "writes in another project")
        assert Browser(api.port).sign_in("engineer", PASSWORD).status == 302
    return f"16 filings met an import, and those past the bound got 503; {_promptly(reads)}"


def crowd_of_calculators(drill):
    answers, reads = calculate_in_a_crowd(_reader(drill), "LV")
    assert 1 < len(answers) < 8 and all(each == answers[0] for each in answers)
    return f"{len(answers)} of 8 long calculations ran, and the rest got 503; {_promptly(reads)}"
