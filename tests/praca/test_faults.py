"""What the fault drill relies on, one piece at a time."""

import html
import json
import re
from unittest import mock
from urllib.parse import urlencode

import psycopg
import pytest
from django.test import Client

from growth.status import rendering
from growth.status import tasks as status_tasks
from growth.status.models import Snapshot
from praca.celery import app
from praca.common import jobs
from praca.common.outage import is_outage
from praca.imports import tasks as import_tasks
from praca.imports.kinds import reports
from praca.imports.models import Upload
from praca.journal.models import Entry
from tests.growth.status.desk import Desk
from tests.praca.imports.uploading import API, CLEAR, commit, send
from tests.praca.outage import cut_off, database_error, while_down
from tests.world import PASSWORD, api, browser, fresh, version


def hidden_fields(page):
    found = re.findall(r'type="hidden" name="(\w+)" value="([^"]*)"', page.text)
    return {name: html.unescape(value) for name, value in found}


@pytest.mark.parametrize(
    ("cause", "away"),
    [
        (psycopg.OperationalError("connection refused"), True),
        (psycopg.errors.CannotConnectNow(), True),
        (psycopg.errors.TooManyConnections(), True),
        (psycopg.errors.ProgramLimitExceeded(), False),
        (psycopg.errors.DeadlockDetected(), False),
        (Exception("no such table"), False),
    ],
)
def test_which_errors_are_an_outage(cause, away):
    assert is_outage(database_error(cause)) == away


def test_without_the_database_the_api_and_the_pages_answer_503(world):
    answer = while_down(api(world.engineer), "get", f"{API}problems/")
    assert (answer.status_code, answer.json()["code"]) == (503, "unavailable")
    assert answer["Retry-After"] == "5"
    page = while_down(browser(world.engineer), "get", "/")
    assert page.status_code == 503 and "Reload this page" in page.text


def test_a_form_sent_meanwhile_comes_back_without_its_password_and_lands_once(world):
    problem, client = world.file(), Client(enforce_csrf_checks=True)
    client.force_login(world.sma)
    url, reason = f"{problem.get_absolute_url()}void/", 'Filed "twice" & <b>wrongly</b>.'
    typed = hidden_fields(client.get(url)) | {"reason": reason, "password": PASSWORD}

    def posting(fields):
        return {"data": urlencode(fields), "content_type": "application/x-www-form-urlencoded"}

    page = while_down(client, "post", url, **posting(typed))
    assert page.status_code == 503 and 'type="password"' in page.text
    assert PASSWORD not in page.text and "<b>" not in page.text
    assert not re.search('type="password"[^>]* required', page.text), "Some signers have none."
    again = hidden_fields(page) | {"password": PASSWORD}
    assert again == typed
    assert [client.post(url, **posting(again)).status_code for _ in range(2)] == [302, 302]
    assert Entry.objects.get(action="report.voided").reason == reason

    with_files = while_down(client, "post", url, typed)
    assert "wrongly" in with_files.text and "Send it again" not in with_files.text


def test_another_sites_form_gets_no_button_meanwhile(world):
    """Pressed here, it would count as ours, and be handed back with a good token."""
    form = urlencode({"key_of_form": "k", "title": "Planted"})
    sent = {"content_type": "application/x-www-form-urlencoded", "HTTP_ORIGIN": "http://other.test"}
    page = while_down(browser(world.sma), "post", "/projects/LV/problems/new/", form, **sent)
    assert page.status_code == 503
    assert "Planted" not in page.text and "Send it again" not in page.text


def test_an_edit_that_is_sent_again_gets_its_first_answer(world):
    problem, client = world.file(), api(world.engineer)

    def patch(title, seen):
        headers = {"If-Match": f'"{seen}"', "Idempotency-Key": "one"}
        return client.patch(f"{API}problems/{problem.number}/", {"title": title}, headers=headers)

    seen = version(problem)
    first = patch("Mine", seen)
    world.edit(problem, title="Theirs")
    retry = patch("Mine", seen)
    assert (retry.status_code, retry.json(), retry["ETag"]) == (200, first.json(), first["ETag"])
    assert (retry["Idempotent-Replayed"], fresh(problem).title) == ("true", "Theirs")
    # The key on another edit, or on another version, is no retry.
    assert patch("Other", seen).status_code == 412
    assert patch("Mine", version(problem)).status_code == 200 and fresh(problem).title == "Mine"


def test_an_import_that_loses_the_database_is_tried_again(world, monkeypatch):
    upload = send(api(world.engineer), choices=json.dumps(CLEAR)).json()
    import_tasks.sweep()
    commit(world, f"{API}uploads/{upload['id']}/")
    with monkeypatch.context() as patched:
        patched.setattr(reports, "file_imported", cut_off)
        import_tasks.sweep()
    assert Upload.objects.get().state == "importing"
    import_tasks.sweep()
    assert (Upload.objects.get().state, world.project.problems.count()) == ("done", 2)


def test_a_rendering_that_loses_the_database_is_tried_again(world, monkeypatch):
    Desk(world).issue()
    with monkeypatch.context() as patched:
        patched.setattr(rendering, "workbook_of", cut_off)
        status_tasks.sweep()
    assert Snapshot.objects.get().state == "running"
    monkeypatch.setattr(rendering, "pdf_of", lambda *_: b"%PDF")
    status_tasks.sweep()
    assert Snapshot.objects.get().done


def test_a_job_is_sent_by_a_process_that_never_imported_it(monkeypatch):
    name = import_tasks.work.name
    monkeypatch.delitem(app.tasks, name)
    with mock.patch.object(app, "send_task") as send_task:
        jobs._publish(name, (7,))
    assert send_task.call_args.args[:2] == (name, (7,))
