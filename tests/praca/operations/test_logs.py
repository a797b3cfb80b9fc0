import json
import logging
from io import StringIO
from unittest import mock

import pytest
from django.test import Client

from growth import tasks
from praca.accounts.services import issue_token
from praca.operations import jobs, logs
from tests.world import PASSWORD, api, browser


@pytest.fixture
def written(caplog):
    """Calling it gives the JSON lines so far. `.plain` has the same in the other format."""
    caplog.set_level("INFO", "praca")
    handlers = [logging.StreamHandler(StringIO()) for _ in range(2)]
    for handler, formatter in zip(handlers, (logs.Json(), logs.Plain()), strict=True):
        handler.setFormatter(formatter)
        logging.root.addHandler(handler)

    def read():
        return [json.loads(line) for line in handlers[0].stream.getvalue().splitlines()]

    read.plain = handlers[1].stream.getvalue
    yield read
    for handler in handlers:
        logging.root.removeHandler(handler)


def test_a_request_is_one_line_under_the_id_in_its_answer(world, written):
    token = {"Authorization": f"Token {issue_token(world.viewer)}"}
    answer = Client().get("/api/v1/projects/?q=private", headers=token)
    browser(world.sma).get("/calculators/", headers={"X-Request-ID": "from-the-proxy"})
    Client().get("/no%0Awhere/", headers={"X-Request-ID": "not an id"})
    Client().get("/healthz")
    by_token, by_session, stranger = written()
    assert by_token.pop("time").endswith("+00:00")
    assert by_token.pop("duration_ms") > 0
    assert by_token == {
        "level": "info",
        "logger": "praca.requests",
        "message": "Answered",
        "request_id": answer["X-Request-ID"],
        "method": "GET",
        "path": "/api/v1/projects/",
        "user": "viewer",
        "status": 200,
    }
    assert (by_session["request_id"], by_session["user"]) == ("from-the-proxy", "sma")
    assert "user" not in stranger
    assert " " not in stranger["request_id"]
    assert "path=/no%0Awhere/ status=404" in written.plain().splitlines()[2]


def test_no_secret_is_logged_even_by_django(world, written):
    strict = Client(enforce_csrf_checks=True)
    strict.get("/accounts/password/reset/key/1-hunter2/")
    referer = {"Referer": "https://testserver.example/accounts/reset/hunter2/"}
    strict.post(
        "/accounts/login/?next=hunter2", {"password": PASSWORD}, secure=True, headers=referer
    )
    logging.getLogger("celery").error("redis://:hunter2@host/0 https://host/?code=hunter2 failed")
    assert len(written()) == 4
    for text in (str(written()), written.plain()):
        assert "hunter2" not in text
        assert PASSWORD not in text


@pytest.mark.parametrize(("client_of", "url"), [(browser, "/jobs/"), (api, "/api/v1/jobs/")])
def test_a_server_error_shows_the_id_of_its_traceback(world, written, client_of, url):
    client = client_of(world.root)
    client.raise_request_exception = False
    with mock.patch.object(jobs, "backlog", side_effect=KeyError("lost")):
        answer = client.get(url)
    error, summary = written()
    assert answer.status_code == summary["status"] == 500
    assert error["request_id"] in answer.text
    assert "KeyError: 'lost'" in error["exception"]


def test_a_task_s_lines_name_it(world, written):
    campaign = world.campaign()
    with mock.patch.object(tasks, "compute_track", side_effect=MemoryError):
        result = tasks.refresh.apply([campaign.pk])
    logging.getLogger("praca").warning("Afterwards")
    error, summary, afterwards = written()
    assert (error["task"], error["task_id"]) == ("growth.tasks.refresh", result.id)
    assert (summary["task_id"], summary["state"]) == (result.id, "failure")
    assert "task" not in afterwards
