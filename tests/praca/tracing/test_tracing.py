import random
import re

import pytest
from django.db import connection
from django.db.models import Value
from django.template import Context, Template
from django.test.utils import CaptureQueriesContext

from growth import services as growth
from praca.discrepancies import services as discrepancies
from praca.problems import services as problems
from praca.problems.models import DefectivePart
from praca.projects import services as projects
from praca.projects.models import Project, Unit
from praca.tracing import findings
from praca.tracing.matching import equal, names
from tests.world import api, browser, day, version

API = "/api/v1/projects/LV"


def add_part(world, problem, **values):
    values = {"name": "Nut"} | values
    return problems.add_row(world.engineer, problem, version(problem), DefectivePart, **values)


def add_unit(world, serial, lot=""):
    return projects.create_unit(world.engineer, world.project, world.pump, serial=serial, lot=lot)


def log(world, **values):
    values = {"description": "Scratch", "date_identified": day(1)} | values
    return discrepancies.log(world.engineer, world.project, **values)


@pytest.fixture
def world(world):
    world.pump = projects.create_item(
        world.engineer, world.project, key="PUMP", name="Pump", part_number="P-100"
    )
    return world


def why(answer):
    return {each["number"]: [w["code"] for w in each["why"]] for each in answer.json()["results"]}


def traced(client, by, value, root=API):
    return why(client.get(f"{root}/trace/", {"by": by, "value": value}))


def holds(condition):
    return Project.objects.filter(condition).exists()


def test_text_matches_whole_in_any_case_whatever_its_characters(world):
    chance = random.Random(7)
    for _ in range(150):
        text = "".join(chance.choices("aZ09-./\\[]^$*+?%_'\"{}|&~üÉЖ中", k=chance.randint(1, 6)))
        assert holds(equal(Value(f" {text.swapcase()}\t"), text)), text
        assert holds(names(Value(f"P/N {text.swapcase()}, S/N 1"), text)), text
        for longer in (f"{text}0", f"X-{text}"):
            assert not holds(equal(Value(longer), text) | names(Value(longer), text)), text


@pytest.mark.parametrize("by_id", [500, 0])
def test_a_lot_leads_to_everything_that_it_touches(world, monkeypatch, by_id):
    monkeypatch.setattr(findings, "_MOST_PASSED_BY_ID", by_id)
    of_lot, host, tested, fitted, scratched, _ = (
        add_unit(world, f"U{number}", "b-7" if number == 1 else "B-70") for number in range(1, 7)
    )
    campaign = world.campaign()
    add_part(world, world.file(item=world.pump, unit=host), lot=" B-7 ", serial="u4")
    world.file(item=world.pump, unit=of_lot)
    by_identifier = world.file(identifier="P-9, lot B-7.")
    world.run(campaign, "fail", unit=tested, problem=by_identifier)
    world.run(campaign, "fail", unit=of_lot)
    unrelated = world.analyse(world.file(identifier="B-70"), disposition="repair")
    struck = add_part(world, unrelated, lot="B-7")
    problems.remove_row(world.engineer, struck, version(unrelated), "Wrong lot.")
    problems.save_draft(world.engineer, world.project, identifier="B-7")
    own, on_unit = log(world, lot="B-7", unit=scratched), log(world, unit=of_lot)
    log(world, lot="B-71")
    covering = world.waiver(unrelated, units=[fitted])
    naming = world.waiver(unrelated, other_articles="All of lot B-7")
    world.waiver(unrelated, other_articles="Lot B-70")
    found = traced(api(world.engineer), "lot", " b-7 ")
    assert "run" in found.pop("LV-0004")
    assert found == {
        "LV-0001": ["part"],
        "LV-0002": ["unit"],
        "LV-0003": ["identifier"],
        own.number: ["own"],
        on_unit.number: ["unit"],
        covering.number: ["unit"],
        naming.number: ["other_articles"],
        "PUMP/U1": ["own", "report", "run", "discrepancy"],
        "PUMP/U2": ["report"],
        "PUMP/U3": ["run"],
        "PUMP/U4": ["part"],
        "PUMP/U5": ["discrepancy"],
    }
    page = browser(world.viewer).get("/projects/LV/trace/?by=lot&value=B-7").text
    for reason in ("Defective part with this lot: Nut", "Named by LV-0001", "Covers unit U4"):
        assert reason in page


def test_parts_suppliers_and_serials_and_what_is_near(world):
    add_unit(world, "0042")
    add_part(world, world.file(), part_number="MS21042-3", supplier="Müller GmbH", serial="0042")
    add_part(world, world.file(), part_number="MS21042-30")
    waiver = world.waiver(world.analyse(world.file(item=world.pump), disposition="repair"))
    client = api(world.viewer)
    assert traced(client, "part", "ms21042-30") == {"LV-0002": ["part"]}
    assert list(traced(client, "part", "ms21042-3")) == ["LV-0001", "PUMP/0042"]
    assert list(traced(client, "supplier", "MÜLLER  GMBH")) == ["LV-0001", "PUMP/0042"]
    assert traced(client, "serial", "0042") == {"LV-0001": ["part"], "PUMP/0042": ["own"]}
    assert traced(client, "part", "p-100") == {
        "LV-0003": ["item"],
        waiver.number: ["report"],
        "PUMP/0042": ["own"],
    }
    for by, value, near in [
        ("part", "MS21042", [("part", "MS21042-3"), ("part", "MS21042-30")]),
        ("supplier", "Muller GmbH", [("supplier", "Müller GmbH")]),
        ("lot", "P 100", [("part", "P-100")]),
        ("lot", "%", []),
    ]:
        answer = client.get(f"{API}/trace/", {"by": by, "value": value}).json()
        assert (answer["count"], [tuple(each.values()) for each in answer["near"]]) == (0, near)
    page = browser(world.viewer).get("/trace/?by=part&value=MS21042").text
    assert 'href="/trace/?by=part&amp;value=MS21042-30"' in page
    for bad in ("by=lot", "by=colour&value=1", "by=lot&value=%00", "by=lot&value=" + "x" * 201):
        assert client.get(f"{API}/trace/?{bad}").status_code == 400
        assert "errorlist" in browser(world.viewer).get(f"/trace/?{bad}").text


def test_a_trace_reaches_only_the_persons_own_projects(world):
    other = projects.create_project(world.root, "SAT", name="Satellite")
    for serial, lot in (("S1", "B-7"), ("S2", "SECRET")):
        projects.create_unit(world.root, other, other.root_item, serial=serial, lot=lot)
    add_part(world, world.file(), lot="B-7", serial="S2")
    member, admin = api(world.viewer), api(world.root)
    far = str(Unit.objects.get(serial="S1"))
    assert list(traced(admin, "lot", "B-7", "/api/v1")) == ["LV-0001", far]
    assert list(traced(admin, "lot", "B-7")) == ["LV-0001"]
    assert list(traced(member, "lot", "B-7", "/api/v1")) == ["LV-0001"]
    assert member.get("/api/v1/trace/?by=lot&value=SECRE").json()["near"] == []
    unit = Unit.objects.get(serial="S1").pk
    assert admin.get(f"{API}/units/{unit}/runs/").status_code == 404
    assert browser(world.viewer).get(f"/projects/SAT/units/{unit}/overview/").status_code == 404


def test_a_unit_has_its_runs_totals_and_records(world):
    unit, other = add_unit(world, "007"), add_unit(world, "0070")
    first, second = world.campaign(), world.campaign("ACC")
    named = world.analyse(world.file(item=world.pump, unit=unit), disposition="repair")
    add_part(world, world.file(), serial="007", part_number="P-100")
    failed = world.file()
    world.run(first, "fail", unit=unit, hours=0.1, cycles=3, problem=failed)
    world.run(second, unit=unit, hours=0.2)
    world.run(second, "no_test", unit=unit, hours=1200, cycles=4)
    growth.void_run(world.engineer, world.run(first, unit=unit, hours=50), 1, "Twice.")
    world.run(first, "fail", unit=other, hours=9)
    entry, waiver = log(world, unit=unit), world.waiver(named, units=[unit])
    world.waiver(named, units=[other])
    client = api(world.viewer)
    assert why(client.get(f"{API}/units/{unit.pk}/records/")) == {
        "LV-0001": ["unit"],
        "LV-0002": ["part"],
        "LV-0003": ["run"],
        entry.number: ["unit"],
        waiver.number: ["unit"],
    }
    runs = client.get(f"{API}/units/{unit.pk}/runs/").json()
    assert [run["problem"] for run in runs["results"]] == [None, None, None, "LV-0003"]
    assert runs["totals"] == {
        "runs": 3,
        "passed": 1,
        "failed": 1,
        "no_test": 1,
        "hours": pytest.approx(1200.3),
        "cycles": 7,
        "runs_without_hours": 0,
        "runs_without_cycles": 1,
    }
    assert client.get(f"{API}/campaigns/QUAL/runs/?unit=pump/007").json()["count"] == 2
    page = browser(world.viewer).get(unit.get_absolute_url()).text
    assert re.findall(r"<li>\s*(\w[\w ]+)\s*<b>([^<]+)", page) == [
        ("Its own runs", "3"),
        ("Hours in those runs", "1,200.3"),
        ("Cycles in those runs", "7"),
    ]
    assert "defective part: Nut (P-100)" in page and ">Edit<" not in page


def test_long_lists_are_paged_and_take_no_more_queries(world, monkeypatch):
    monkeypatch.setattr("praca.tracing.views.ROWS_A_SECTION", 3)
    unit, campaign = add_unit(world, "007", "B-7"), world.campaign()
    page, token = browser(world.viewer), api(world.viewer)
    visits = [
        (page, unit.get_absolute_url()),
        (page, "/trace/?by=lot&value=B-7"),
        (token, f"{API}/trace/?by=lot&value=B-7"),
        (token, f"{API}/units/{unit.pk}/records/"),
        (token, f"{API}/units/{unit.pk}/runs/"),
    ]
    counts = []
    for more in (1, 4):
        for _ in range(more):
            problem = world.run(campaign, "fail", unit=unit).problem
            world.edit(problem, disposition="repair")
            world.waiver(problem, units=[unit, add_unit(world, f"U{problem.number}", "B-7")])
            log(world, unit=unit)
        with CaptureQueriesContext(connection) as queries:
            assert {client.get(url).status_code for client, url in visits} == {200}
        counts.append(len(queries))
    assert counts[0] == counts[1]
    whole = list(why(token.get(visits[2][1])))
    pages = [token.get(f"{visits[2][1]}&page_size=4&page={number}") for number in range(1, 7)]
    assert len(whole) == 21 and [number for each in pages for number in why(each)] == whole
    assert token.get(f"{visits[2][1]}&type=unit").json()["count"] == 6
    second = page.get("/trace/?by=lot&value=B-7&report_page=2").text
    assert re.findall(r">(LV-\d+)</a>", second) == ["LV-0002", "LV-0001"]
    assert "Named by LV-0001, LV-0002, LV-0003, LV-0004 and 1 more" in second


def test_a_defective_part_links_to_its_traces(world):
    part = add_part(world, world.file(), name="<i>", lot="A&B #1", model="M", supplier="<b>")
    context = Context({"project": world.project, "part": part})
    html = Template("{% load tracing %}{% part_facts part %}").render(context)
    assert re.findall(r'href="([^"]+)"', html) == [
        "/projects/LV/trace/?by=lot&amp;value=A%26B+%231",
        "/projects/LV/trace/?by=supplier&amp;value=%3Cb%3E",
    ]
    assert "<i>" not in html and "<b>" not in html and "<dt>Model</dt>" in html
