import pytest
from django.db import connection
from django.template.loader import render_to_string
from django.test.utils import CaptureQueriesContext

from praca.discrepancies.models import Discrepancy
from praca.projects import services as projects
from tests.world import PASSWORD, api, browser, code, day, fresh, one_line

PAGES, ROUTES = "/projects/LV/discrepancies/", "/api/v1/projects/LV/discrepancies/"
STEPS = ("edit/", "sign/", "send-back/", "void/", "raise/")


def send(user, step, **form):
    form.setdefault("version", Discrepancy.objects.get().version)
    return browser(user).post(f"{PAGES}LV-D0001/{step}/", form, follow=True)


def test_logging_and_closing_on_the_pages(world):
    assert "Log the first discrepancy" in browser(world.admin).get(PAGES).text
    found = {
        "description": "<b>Scuffed</b> paint",
        "item": world.project.root_item.pk,
        "date_identified": "2024-01-01",
    }
    page = browser(world.admin).post(f"{PAGES}new/", found, follow=True).text
    assert "Logged as LV-D0001." in page
    assert "&lt;b&gt;Scuffed" in page
    assert "<b>Scuffed" not in page
    assert "Choose use as is or rework." in browser(world.sma).get(f"{PAGES}LV-D0001/sign/").text
    send(world.engineer, "edit", **found, disposition="rework", rationale="Touch it up.")
    assert "Touch it up." in browser(world.sma).get(f"{PAGES}LV-D0001/sign/").text
    assert "not your password" in send(world.sma, "sign", role="sma", password="guess").text
    page = send(world.sma, "sign", role="sma", password=PASSWORD).text
    assert "waits to be signed by Project engineer." in one_line(page)
    late = send(world.engineer, "edit", **found, rationale="Typed too late.")
    assert (late.status_code, "Typed too late." in late.text) == (409, True)
    page = send(world.engineer, "sign", role="engineer", password=PASSWORD).text
    assert "Signed. It is closed." in page
    assert "Superseded" in send(world.sma, "send-back", reason="Wrong unit.").text
    assert "voided this entry" in send(world.sma, "void", reason="Twice.", password=PASSWORD).text


def test_two_edits_at_once_lose_nothing(world, log):
    entry = log.take("edit", log.new(), world.engineer)
    typed = {"description": "Mine.", "item": entry.item_id, "date_identified": day(1)}
    answer = send(world.engineer, "edit", **typed, version=1)
    form = answer.context["form"]
    assert (answer.status_code, form["description"].value(), form["lot"].value()) == (
        409,
        "Mine.",
        "L-9",
    )


def test_raising_leads_to_the_report_which_links_back(world, log):
    entry = log.at("closed")
    answer = send(world.admin, "raise", title="Cracked flange", reason="It is a crack.")
    assert answer.redirect_chain == [("/projects/LV/problems/LV-0001/", 302)]
    assert "LV-0001: Cracked flange" in browser(world.viewer).get(entry.get_absolute_url()).text
    raised, other = (
        render_to_string("discrepancies/raised_from.html", {"problem": p, "project": p.project})
        for p in (fresh(fresh(entry).problem), world.file())
    )
    assert (entry.get_absolute_url() in raised, other.strip()) == (True, "")


def test_outsiders_find_nothing_and_viewers_only_read(world, log):
    log.at("signed")
    writes = ["new/", *(f"LV-D0001/{step}" for step in STEPS)]
    for user, reading, writing in ((world.outsider, 404, 404), (world.viewer, 200, 403)):
        pages, routes = browser(user), api(user)
        assert {pages.get(PAGES + path).status_code for path in ("", "LV-D0001/")} == {reading}
        assert {pages.post(PAGES + path).status_code for path in writes} == {writing}
        reads = ("", "LV-D0001/", "LV-D0001/history/")
        assert {routes.get(ROUTES + path).status_code for path in reads} == {reading}
        assert {routes.post(ROUTES + path).status_code for path in ("", *writes[2:])} == {writing}
    projects.create_project(world.root, "OTHER", name="Other")
    assert browser(world.root).get("/projects/OTHER/discrepancies/LV-D0001/").status_code == 404


def test_the_api_from_logging_to_raising(world):
    engineer, sma, url = api(world.engineer), api(world.sma), f"{ROUTES}LV-D0001/"

    def step(client, name, **body):
        return client.post(f"{url}{name}/", body, headers={"If-Match": client.get(url)["ETag"]})

    logged = engineer.post(ROUTES, {"description": "A burr.", "defect_code": "881"})
    assert (logged.status_code, logged["ETag"], logged.data["item"]) == (201, '"1"', "LV")
    assert set(step(sma, "sign", password=PASSWORD).data["errors"]) == {"disposition", "rationale"}
    decided = logged.data | {"disposition": "rework", "rationale": "Deburr it."}
    assert engineer.patch(url, decided).status_code == 428
    assert engineer.patch(url, decided, headers={"If-Match": '"1"'}).status_code == 200
    assert engineer.patch(url, {"lot": "7"}, headers={"If-Match": '"1"'}).status_code == 412
    assert engineer.patch(url, {"state": "closed"}, headers={"If-Match": '"2"'}).status_code == 400
    assert list(step(sma, "sign").data["errors"]) == ["password"]
    assert step(sma, "sign", password=PASSWORD).data["unsigned"] == ["engineer"]
    assert engineer.patch(url, {"lot": "7"}, headers={"If-Match": '"3"'}).status_code == 409
    assert step(engineer, "void", reason="No.", password=PASSWORD).status_code == 403
    assert step(sma, "void", reason="Twice.", password=PASSWORD).data["state"] == "void"
    assert step(sma, "send-back", reason="Not so.").data["allowed"] == ["sign", "raise", "void"]
    assert step(engineer, "raise", reason="A crack.").data["problem"] == "LV-0001"
    assert sma.get(f"{url}history/").data["results"][0]["action"] == "discrepancy.raised"


def test_the_page_and_the_api_filter_alike(world, log):
    feed = projects.create_item(world.engineer, world.project, key="FEED", name="Feed")
    valve = projects.create_item(world.engineer, world.project, key="V", name="Valve", parent=feed)
    unit = projects.create_unit(world.engineer, world.project, valve, serial="SN-2")
    log.new(part_number="MS21042-3", lot="L-4", supplier="Acme", defect_code=code(881))
    log.at("closed", unit=unit, date_identified=day(9))
    pages, routes = browser(world.viewer), api(world.viewer)
    for query, expected in {
        "": [2, 1],
        "q=scuffed+ms21042-3": [1],
        "q=%22%25'": [],
        "state=closed": [2],
        "item=feed": [2],
        "item=nothing": [],
        "unit=sn-2&disposition=use_as_is": [2],
        "part_number=ms21042-3&lot=l-4&supplier=acme&code=881": [1],
        "date_from=2024-01-09": [2],
        "date_to=2024-01-08": [1],
    }.items():
        shown = pages.get(f"{PAGES}?{query}").context["page"]
        listed = routes.get(f"{ROUTES}?{query}").data["results"]
        numbers = [f"LV-D000{n}" for n in expected]
        assert [entry.number for entry in shown] == [row["number"] for row in listed] == numbers
    assert not pages.get(f"{PAGES}?date_to=soon").context["page"]
    assert routes.get(f"{ROUTES}?date_to=soon").status_code == 400


@pytest.mark.parametrize("place", ["list", "record", "api", "queue"])
def test_more_rows_take_no_more_queries(world, log, place):
    unit = projects.create_unit(world.engineer, world.project, serial="SN-2")
    world.file()  # With no report at all, the home page skips some queries.
    first, pages, routes = log.at("signed"), browser(world.sma), api(world.sma)

    read = {
        "list": lambda: pages.get(PAGES).text,
        "record": lambda: pages.get(f"{PAGES}LV-D0001/").text,
        "api": lambda: routes.get(ROUTES).text,
        "queue": lambda: pages.get("/").text,
    }[place]
    counts = []
    for _ in range(2):
        with CaptureQueriesContext(connection) as queries:
            assert "LV-D0001" in read()
        counts.append(len(queries))
        for stage in ("new", "signed", "closed", "raised"):
            log.at(stage, unit=unit, defect_code=code(881))
        log.sign(log.take("send_back", first, world.sma), world.engineer)
    assert counts[0] == counts[1]
