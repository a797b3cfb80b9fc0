from unittest import mock

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from growth import tasks as growth_tasks
from growth.status.models import Snapshot
from praca.accounts.models import User
from praca.imports.models import Upload
from praca.notices import tasks as notice_tasks
from praca.notices.models import Mailbox, MailServer, Notice
from praca.operations import tasks, worker_health
from praca.webhooks.models import Endpoint
from praca.webhooks.services import add_webhook
from tests.world import api, browser, fresh

JOBS = "/api/v1/jobs/"
MARKUP = "<i id=planted>"


@pytest.fixture
def listed(world):
    client = api(world.root)
    return lambda kind="": client.get(JOBS, {"kind": kind} if kind else {}).json()["results"]


@pytest.fixture
def retry(world):
    client = api(world.root)
    return lambda job: client.post(f"{JOBS}retry/", {"kind": job["kind"], "key": job["key"]})


def test_only_a_site_administrator_sees_or_retries_jobs(world):
    page, token = browser(world.admin), api(world.admin)
    body = {"kind": "figure", "key": str(world.campaign().pk)}
    answers = [page.get("/jobs/"), page.post("/jobs/retry/", body), token.get(JOBS)]
    answers += [token.post(f"{JOBS}retry/", body), token.get("/api/v1/readiness/")]
    assert [answer.status_code for answer in answers] == [403] * 5


def test_a_figure_waits_fails_with_its_cause_and_is_retried_from_the_page(
    world, listed, retry, django_capture_on_commit_callbacks
):
    campaign, client = world.campaign(), browser(world.root)
    assert [(job["kind"], job["state"]) for job in listed()] == [
        ("figure", "waiting"),
        ("study", "waiting"),
    ]
    with mock.patch.object(growth_tasks, "compute_studies", side_effect=ValueError(MARKUP)):
        for _ in range(2):
            growth_tasks.refresh.apply([campaign.pk])
    (job,) = listed()
    assert (job["kind"], job["state"], job["url"]) == (
        "study",
        "failed",
        campaign.get_absolute_url(),
    )
    assert job["cause"] == f"ValueError: {MARKUP} (2 times)"
    assert "ValueError: &lt;i id=planted&gt;" in client.get("/jobs/").text
    with django_capture_on_commit_callbacks(execute=True):
        client.post("/jobs/retry/", {"kind": "study", "key": job["key"]})
    assert "Nothing is waiting" in client.get("/jobs/").text
    assert retry(job).status_code == 409


def test_any_other_task_that_raises_is_listed_until_it_succeeds_or_is_a_day_old(
    listed, retry, django_capture_on_commit_callbacks
):
    with (
        mock.patch.object(notice_tasks, "tell_of_overdue", side_effect=KeyError("due")),
        CaptureQueriesContext(connection) as queries,
    ):
        notice_tasks.find_overdue.apply()
        tasks.note_sweep.apply()
    assert list(queries) == [], "It would wait behind an import."
    (job,) = listed()
    assert (job["title"], job["cause"]) == ("praca.notices.tasks.find_overdue", "KeyError: 'due'")
    with django_capture_on_commit_callbacks(execute=True):
        assert retry(job).status_code == 202
    assert listed() == []
    with mock.patch.object(worker_health, "time", time=lambda: timezone.now().timestamp() - 90_000):
        worker_health.note_error("gone", [], KeyError())
    assert listed() == []


def test_a_failed_status_report_goes_back_in_the_queue(world, listed, retry):
    draft = Snapshot.objects.create(
        project=world.project, created_at=timezone.now(), state="failed", error="No font"
    )
    (job,) = listed("status_report")
    assert (job["project"], job["cause"], job["url"]) == ("LV", "No font", draft.get_absolute_url())
    assert retry(job).status_code == 202
    assert (fresh(draft).state, listed()[0]["state"]) == ("waiting", "waiting")


def test_an_upload_is_listed_without_its_name_and_left_to_its_owner(world, listed, retry):
    values = {"project": world.project, "user": world.engineer, "kind": "runs", "stored_as": "a"}
    for state, error in {"checking": "", "ready": "", "failed": "Too slow"}.items():
        Upload.objects.create(
            **values, file_name="private.csv", created_at=timezone.now(), state=state, error=error
        )
    failed, waiting = listed("import")
    assert (failed["cause"], waiting["state"]) == ("Too slow", "waiting")
    assert "private" not in str(listed())
    assert retry(failed).status_code == 409


def test_mail_is_listed_by_recipient_with_the_failure_that_holds_it(world, settings, listed, retry):
    User.objects.filter(pk=world.sma.pk).update(email="sma@example.org")
    about = {"project": world.project, "subject_id": 1, "at": timezone.now(), "mail_pending": True}
    Notice.objects.bulk_create(Notice(user=world.sma, **about) for _ in range(2))
    assert listed() == []
    settings.MAIL_ON = True
    assert [(job["title"], job["state"]) for job in listed()] == [
        ("Mail to sma: 2 notices", "waiting")
    ]
    later = timezone.now().replace(year=2996)
    Mailbox.objects.create(user=world.sma, error="550 Unknown", retry_at=later)
    assert listed()[0]["cause"] == "550 Unknown"
    MailServer.objects.create(error="Refused", retry_at=later)
    assert listed()[0]["cause"] == "The mail server fails: Refused"
    assert retry(listed()[0]).status_code == 202
    assert MailServer.objects.get().retry_at < later


def test_a_webhook_s_deliveries_are_counted_and_the_failed_sent_again(world, listed, retry):
    hook = add_webhook(world.root, name="ERP", url="http://127.0.0.1/", events=["report.submitted"])
    for state in ("pending", "failed", "failed", "delivered"):
        hook.deliveries.create(data={}, state=state, outcome="HTTP 500")
    failed, waiting = listed("webhook")
    assert (failed["title"], failed["cause"]) == ("Webhook ERP: 2 deliveries", "Given up. HTTP 500")
    assert (waiting["state"], waiting["can_retry"]) == ("waiting", False)
    assert retry(failed).status_code == 202
    Endpoint.objects.update(error="Timed out")
    (job,) = listed()
    assert (job["title"], job["cause"]) == ("Webhook ERP: 3 deliveries", "Still trying. Timed out")
