"""While a long write holds the lock, a real server still reads, signs people in and says no."""

import re
import sqlite3
from concurrent.futures import ThreadPoolExecutor
from contextlib import closing, contextmanager
from html import unescape

import psycopg

from praca.common.capacity import MOST_WAITING_WRITERS
from tests.processes.client import Browser
from tests.processes.crowds import HEAVY_STRATEGY, assert_turned_away, slowest_read
from tests.processes.installation import PASSWORD
from tests.processes.process import eventually

REPORT = {"title": "Leak", "description": "An hour of typing", "date_identified": "2024-01-01"}
NEW = "/projects/LV/problems/new/"


@contextmanager
def long_write(site):
    """Holds the lock that an import into LV would."""
    if url := site.environment.get("DATABASE_URL"):
        with psycopg.connect(url) as database:
            ours = "SELECT id FROM projects_project WHERE key = 'LV'"
            database.execute(f"SELECT 1 FROM journal_chain WHERE id = ({ours}) FOR UPDATE")
            yield
    else:
        with closing(sqlite3.connect(site.home / "praca.sqlite3", timeout=60)) as database:
            database.execute("BEGIN IMMEDIATE")
            yield


def hidden(page):
    found = re.findall(r'type="hidden" name="([^"]+)" value="([^"]*)"', page.text)
    return {name: unescape(value) for name, value in found}


def test_writers_past_the_bound_get_their_form_back_and_nobody_else_waits(site):
    server, api = site.serve_with_admin()
    campaign = api.new_campaign("LV", "operator")
    api.current_figure(campaign)
    api.post("projects/LV/problems/", **REPORT)
    size, browser = 24, Browser(server.port)
    with ThreadPoolExecutor(size) as crowd, long_write(site):
        calls = [
            crowd.submit(api.send, "POST", "projects/LV/problems/", REPORT) for _ in range(size)
        ]
        slowest_read(api, "LV")
        eventually(
            lambda: sum(call.done() for call in calls) == size - MOST_WAITING_WRITERS, "refusals"
        )
        for call in filter(lambda call: call.done(), calls):
            assert_turned_away(call.result())

        assert browser.sign_in("operator", "wrong").status == 200
        assert browser.sign_in("operator", PASSWORD).status == 302
        for path in ("/", "/projects/LV/problems/", "/projects/LV/problems/LV-0001/"):
            assert browser.open(path).status == 200, path
        page = browser.open(NEW)
        root = re.search(r'name="item".*?value="(\d+)"', page.text, re.DOTALL)[1]
        refused = browser.open(NEW, hidden(page) | REPORT | {"item": root})
        assert (refused.status, refused.headers["Retry-After"]) == (503, "10")
        assert "The server is busy" in refused.text and "An hour of typing" in refused.text
    assert sum(call.result().status == 201 for call in calls) == MOST_WAITING_WRITERS
    assert browser.open(NEW, hidden(refused)).status == 302
    assert api.get("projects/LV/problems/")["count"] == 2 + MOST_WAITING_WRITERS
    shown = "from praca.accounts.models import User; print(User.objects.get().last_login)"
    eventually(lambda: "None" not in site.praca("shell", "-v0", "-c", shown), "the sign-in’s time")


def test_heavy_work_comes_back_from_its_subprocess(site):
    _, api = site.serve_with_admin()
    api.new_campaign("LV", "operator")
    question = HEAVY_STRATEGY | {"subsystems": HEAVY_STRATEGY["subsystems"][:5]}
    path = "calculators/cheapest-strategy/"
    assert api.send("POST", path, question).json["reliability"] >= 0.99
    refused = api.send("POST", path, question | {"ceiling": 0.5})
    assert (refused.status, "below the ceiling" in refused.text) == (400, True)
    assert api.send("GET", "projects/LV/status/pdf/").text.startswith("%PDF")
