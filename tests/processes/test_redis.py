"""Celery's workers and beat as they are deployed, over a Redis that the test starts."""

import io
import json
import os
import shutil

import psycopg
import pytest
import redis
from django.test.client import BOUNDARY, MULTIPART_CONTENT, encode_multipart

from tests.praca.webhooks.receiver import Receiver
from tests.processes.client import fetch
from tests.processes.expected import after_passes
from tests.processes.installation import PASSWORD
from tests.processes.process import eventually, free_port

pytestmark = [
    pytest.mark.skipif(
        not os.environ.get("DATABASE_URL", "").startswith("postgres"),
        reason="separate workers go with PostgreSQL: set DATABASE_URL",
    ),
    pytest.mark.skipif(
        not (shutil.which("redis-server") or os.environ.get("CI") == "true"),
        reason="needs redis-server",
    ),
]

DRAFTS = "projects/LV/status/drafts/"


@pytest.fixture
def broker(site):
    port = free_port()
    server = site.start("redis-server", "--bind", "127.0.0.1", "--port", str(port), "--save", "")
    server.wait_for("Ready to accept connections")
    site.environment["REDIS_URL"] = f"redis://127.0.0.1:{port}/0"
    with redis.Redis("127.0.0.1", port) as client:
        yield client


def start_worker(site, queue):
    options = ["--queues", queue, "--hostname", f"{queue}@test", "--concurrency", "2"]
    # Neither is needed, and mingling delays each start by a second.
    quick = ["--without-mingle", "--without-gossip"]
    return site.start("celery", "-A", "praca", "worker", *options, *quick)


def drafts(api, state):
    return [each for each in api.every(DRAFTS) if each["rendering"]["state"] == state]


def kill_a_rendering(site, api, broker):
    """Gives the draft's id."""
    draft = api.post(DRAFTS)["id"]
    eventually(lambda: broker.llen("praca-long"), "the job to reach Redis")
    assert drafts(api, "waiting"), "the server itself must run no job"
    with psycopg.connect(site.environment["DATABASE_URL"]) as database:
        # A rendering needs the project's lock to finish, so it cannot outrun the kill.
        database.execute("SELECT id FROM journal_chain FOR UPDATE")
        worker = start_worker(site, "praca-long")
        eventually(lambda: drafts(api, "running"), "the rendering to start")
        worker.kill()
    return draft


def import_runs(api, text):
    file = io.BytesIO(text.encode())
    file.name = "runs.csv"
    form = {"kind": "runs", "choices": json.dumps({"answers": {"campaign": "QUAL"}}), "file": file}
    headers = {"Authorization": f"Token {api.token}", "Content-Type": MULTIPART_CONTENT}
    body = encode_multipart(BOUNDARY, form).decode()
    made = fetch(api.port, "/api/v1/projects/LV/uploads/", "POST", body, headers).json
    upload = f"projects/LV/uploads/{made['id']}/"

    def state_after(busy):
        eventually(lambda: api.get(upload)["state"] != busy, f"the end of {busy}")
        return api.get(upload)["state"]

    assert state_after("checking") == "ready"
    seen = api.send("GET", upload).headers["ETag"]
    assert api.send("POST", f"{upload}commit/", If_Match=seen).status == 202
    assert state_after("importing") == "done"


def test_workers_do_every_kind_of_job(site, broker, smtp):
    smtp.start()
    site.environment |= smtp.settings
    server, api = site.serve_with_admin()
    quick = start_worker(site, "praca")
    campaign = api.new_campaign("LV", "operator")
    api.post("users/", username="sma", password=PASSWORD, email="sma@example.org")
    api.post("projects/LV/members/", user="sma", roles=["sma"])
    api.current_figure(campaign)
    killed = kill_a_rendering(site, api, broker)
    slow = start_worker(site, "praca-long")

    # No beat runs yet, so each of these jobs comes from its own message.
    with Receiver() as receiver:
        hook = api.post("webhooks/", name="Chat", url=receiver.url, events=["import.finished"])
        import_runs(api, "date,outcome\n2024-01-01,pass\n2024-01-02,pass\n")
        (request,) = eventually(lambda: receiver.requests, "the webhook")
    assert request.signed_by(hook["secret"]) and receiver.payloads[0]["data"]["added"] == 2
    assert api.current_figure(campaign)["reliability"] == pytest.approx(after_passes(2, 0.5, 0.5))
    api.post(
        "projects/LV/problems/", title="Leak", description="Wet.", date_identified="2024-01-01"
    )
    api.post("projects/LV/problems/LV-0001/comments/", text="Please look, @sma.")
    eventually(lambda: any("Please look" in each.get_content() for each in smtp.mails), "the mail")

    # Only beat's sweep starts a scheduled draft, and finds the rendering that was killed.
    schedule = {"frequency": "weekly", "starts_on": "2024-01-01", "recipients": ["sma"]}
    api.post("projects/LV/members/", user="operator", roles=["engineer", "project_manager"])
    api.post("projects/LV/status/schedules/", **schedule)
    assert [each["id"] for each in drafts(api, "running")] == [killed]
    with psycopg.connect(site.environment["DATABASE_URL"]) as database:
        database.execute("UPDATE status_snapshot SET held_until = now()")  # Else it takes minutes.
    beat = site.start("celery", "-A", "praca", "beat")
    (pdf,) = eventually(
        lambda: [file for mail in smtp.mails for file in mail.iter_attachments()], "the draft"
    )
    assert pdf.get_content().startswith(b"%PDF")
    eventually(lambda: len(drafts(api, "done")) == 2, "both drafts")
    assert api.send("GET", f"{DRAFTS}{killed}/pdf/").text.startswith("%PDF")

    assert set(smtp.recipients) == {"sma@example.org"}
    for process in (server, quick, slow, beat):
        assert "Traceback" not in process.output
    assert slow.stop() == 0
    site.praca("verify")
