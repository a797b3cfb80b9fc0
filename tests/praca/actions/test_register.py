"""The page, the API and the export show the same rows."""

import csv
import io
import re
from copy import copy

import pytest

from praca.problems.models import CorrectiveAction
from praca.problems.services import actions
from praca.projects import services as projects
from tests.praca.actions.records import other, reschedule, team
from tests.praca.meetings.records import raised, review
from tests.world import api, browser, day, version

FAR = day(9000)


@pytest.fixture
def register(world):
    first, second = world.advance(world.file(), "action"), world.file(title="Burr")
    reschedule(world.sma, first.actions.get(), due_date=day(37))
    other(world, first, text="Quarantine", owner=world.sma, due_date=FAR)
    done = other(world, second, text="Inspect", type="preventive", due_date=day(3))
    actions.complete_any_action(world.sma, done, version(second), done_date=day(4))
    struck = other(world, second, text="Twice", due_date=day(4))
    actions.strike_action(world.sma, struck, version(second), "Entered twice.")
    raised(world, review(world), text="=Book", team=team(world, world.sma), due_date=day(5))
    other(world, void := world.file(), text="Moot", due_date=day(6))
    world.advance(void, "void")


def exported(client, url):
    return list(csv.DictReader(io.StringIO(client.get(url).getvalue().decode("utf-8-sig"))))


CASES = {
    "status=any": "Inspect Twice Book Moot Chamfer Quarantine",
    "status=open": "Book Chamfer Quarantine",
    "status=overdue": "Book Chamfer",
    "status=done": "Inspect",
    "status=lapsed": "Moot",
    "status=struck_out": "Twice",
    "status=open&owner=me": "Book Quarantine",
    "status=open&owner=SMA": "Quarantine",
    "status=any&team=propulsion": "Book",
    "status=any&slipped=true": "Chamfer",
    "status=open&slipped=false": "Book Quarantine",
    "status=any&type=preventive": "Inspect",
    "status=any&problem=lv-2": "Inspect Twice",
    "status=any&meeting=1": "Book",
    "status=any&q=burr+inspect": "Inspect",
    "status=any&due_from=2024-01-05&due_to=2024-01-06": "Book Moot",
    "status=open&ordering=-slip": "Chamfer Book Quarantine",
    "status=open&ordering=-due_date": "Quarantine Chamfer Book",
}


def test_filters_agree_on_the_page_in_the_api_and_in_the_export(world, register):
    page, token = browser(world.sma), api(world.sma)
    for query, wanted in CASES.items():
        for base in ("/projects/LV/", "/"):
            listed = {
                "page": [a.text for a, _ in page.get(f"{base}actions/?{query}").context["rows"]],
                "api": [
                    a["text"] for a in token.get(f"/api/v1{base}actions/?{query}").json()["results"]
                ],
                "file": [a["text"] for a in exported(page, f"{base}export/actions.csv?{query}")],
            }
            for way, texts in listed.items():
                assert " ".join(re.search(r"\w+", t)[0] for t in texts) == wanted, (way, query)


def test_each_status_is_the_same_in_a_query_and_for_one_record(world, register):
    page = browser(world.viewer)
    for status in ("overdue", "done", "lapsed", "struck_out"):
        rows = exported(page, f"/projects/LV/export/actions.csv?status={status}")
        assert {row["status"] for row in rows} == {status}
    every = CorrectiveAction.every_type
    assert {each for each in every.all() if each.is_open} == set(every.open())


def test_the_export_has_the_slip_and_keeps_text_as_text(world, register):
    page = browser(world.viewer)
    assert "export/actions.csv?status=open" in page.get("/projects/LV/actions/").text
    book, chamfer, _ = exported(page, "/projects/LV/export/actions.csv?status=open")
    assert (chamfer["first_due_date"], chamfer["slip_days"]) == ("2024-01-30", "7")
    assert (book["project"], book["meeting"], book["team"]) == ("LV", "1", "Propulsion")
    assert not book["text"].startswith("=")


def test_the_register_of_all_projects_holds_only_ones_own(world, register):
    there = copy(world)
    there.project = projects.create_project(world.root, "XX", name="Other")
    projects.set_roles(world.root, there.project, world.engineer, ["engineer"])
    other(there, there.file(), text="Secret")
    for user, seen in ((world.engineer, True), (world.sma, False)):
        for client, url in ((browser(user), "/actions/"), (api(user), "/api/v1/actions/")):
            assert ("Secret" in client.get(url).text) == seen
        assert "Secret" not in browser(user).get("/projects/LV/actions/").text


@pytest.mark.parametrize("query", ["status=late", "due_to=soon", "ordering=x", "slipped=maybe"])
def test_a_filter_that_cannot_be_read_says_so(world, register, query):
    page = browser(world.viewer).get(f"/projects/LV/actions/?{query}")
    assert "errorlist" in page.text and "Chamfer" not in page.text
    assert api(world.viewer).get(f"/api/v1/projects/LV/actions/?{query}").status_code == 400


def test_a_form_returns_only_to_this_site(world):
    action = other(world, world.file())
    for asked, to in (("/actions/", "/actions/"), ("//evil.test/", action.get_absolute_url())):
        url = f"/projects/LV/actions/{action.pk}/complete/?next={asked}"
        body = {"done_date": "2024-01-05", "version": version(action.problem)}
        assert browser(world.engineer).post(url, body)["Location"] == to
