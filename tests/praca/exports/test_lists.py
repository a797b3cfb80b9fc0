import datetime
import re
from concurrent.futures import ThreadPoolExecutor
from html import unescape

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from growth.models import Run
from praca.codes.services import add_code, set_retired
from praca.exchange import writing
from praca.problems import services as problems
from praca.problems.models import DefectivePart, Problem
from praca.projects import services as projects
from tests.praca.exports.downloads import column, rows, sheet
from tests.world import api, browser, code, day, version

PAGES, API = "/projects/LV/", "/api/v1/projects/LV/"


def filled(row):
    return {name: value for name, value in row.items() if value not in ("", None)}


def add_field(world, key, kind, project=None):
    values = {"key": key, "label": key, "kind": kind, "section": "B"}
    problems.add_extra_field(world.root, project or world.project, **values)


def test_a_report_in_full_in_both_formats(world):
    projects.edit_project(world.root, world.project, version(world.project), marking="Proprietary")
    for key, kind in {"gap": "number", "seen": "date", "order": "text"}.items():
        add_field(world, key, kind)
    unit = projects.create_unit(world.engineer, world.project, serial="007")
    extra = {"gap": -0.5, "seen": "2024-02-03", "order": "2024-02-04"}
    report = world.file(title="=1+1", unit=unit, legacy_id="00123", operating_cycles=0)
    world.analyse(report, claimed_effectiveness="0.7 to 0.9", impact=2, understanding=1)
    world.edit(report, extra_fields=extra)
    for name in ("Seal", "Struck out", "Bore"):
        problems.add_row(world.engineer, report, version(report), DefectivePart, name=name, lot="4")
    DefectivePart.objects.filter(name="Struck out").update(removed=True)
    world.advance(report, "closed", effectiveness=0.6)
    expected = {
        "number": "LV-0001",
        "state": "closed",
        "closed_on": "2024-01-01",
        "title": "'=1+1",
        "item": "LV",
        "date_identified": "2024-01-01",
        "unit": "LV/007",
        "process": "test",
        "legacy_id": "00123",
        "description": "It leaked.",
        "operating_cycles": "0",
        "kind": "failure",
        "analysis": "The seal was cut.",
        "root_cause": "A sharp edge on the bore.",
        "root_cause_category": "design",
        "effect": "Loss of pressure.",
        "failure_mode": "External leak",
        "severity": "0.5",
        "final_code": "881",
        "damage_assessment_needed": "no",
        "impact": "2",
        "understanding": "1",
        "disposition": "rework",
        "disposition_rationale": "The seal can be replaced.",
        "fix_scope": "local",
        "claimed_effectiveness": "0.7 to 0.9",
        "extra_fields.gap": "-0.5",
        "extra_fields.seen": "2024-02-03",
        "extra_fields.order": "2024-02-04",
        "project": "LV",
        "initiator": "engineer",
        "red_flag": "yes",
        "relevant": "yes",
        "corrective_actions": "Chamfer the bore. (owner engineer, due 2024-01-30, done 2024-01-01)",
        "defective_parts": "Seal (lot 4)\nBore (lot 4)",
        "verification_date": "2024-01-01",
        "verification_effectiveness": "0.6",
    }
    client = api(world.viewer)
    [row] = rows(client.get(f"{API}export/problems.csv", HTTP_ACCEPT="text/csv"))
    assert list(filled(row).items()) == list(expected.items())
    assert list(row)[:6] == ["number", "state", "closed_on", "assignee", "due_date", "title"]

    response = client.get(f"{API}export/problems.xlsx")
    name = r'attachment; filename="LV-problems-\d{4}-\d\d-\d\d\.xlsx"'
    assert re.fullmatch(name, response["Content-Disposition"])
    book = sheet(response)
    dates = ("closed_on", "date_identified", "verification_date")
    assert book.oddHeader.center.text == "Proprietary"
    assert filled(dict(zip(*book.values, strict=True))) == expected | {
        **dict.fromkeys(dates, datetime.datetime(2024, 1, 1)),
        "extra_fields.seen": datetime.datetime(2024, 2, 3),
        **{"title": "=1+1", "operating_cycles": 0, "severity": 0.5, "impact": 2},
        **{"understanding": 1, "extra_fields.gap": -0.5, "verification_effectiveness": 0.6},
    }


def test_the_link_on_each_page_gives_that_list_as_filtered(site):
    site.file(title="A bolt sheared")
    client = browser(site.viewer)
    newest = client.get(f"{PAGES}history/").context["entries"][0].sequence
    for page, name, wanted in [
        ("/problems/?q=bolt", "number", ["LV-0006"]),
        ("problems/?state=open&page=1&typo=1", "number", ["LV-0006", "LV-0004", "LV-0002"]),
        ("problems/?ordering=number", "number", [f"LV-000{n}" for n in range(1, 7)]),
        ("problems/?extra_fields.gap.min=0", "number", ["LV-0001"]),
        ("discrepancies/?state=closed", "rationale", ["Cosmetic."]),
        ("discrepancies/?state=open", "number", []),
        ("waivers/?status=approved", "units", ["LV/SN-1"]),
        ("waivers/", "status", ["approved"]),
        ("waivers/?status=expired", "number", []),
        ("codes/?retired=true", "code", ["131"]),
        ("items/", "key", ["LV", "ALERTED0"]),
        ("units/?page=1", "serial", [unit.serial for unit in site.project.units.all()]),
        ("history/", "sequence", [str(n) for n in range(newest, 0, -1)]),
        ("campaigns/QUAL/runs/?outcome=pass", "problem", ["LV-0001", "LV-0004"]),  # No filters.
    ]:
        html = client.get(page if page.startswith("/") else PAGES + page).text
        as_csv, as_xlsx = map(unescape, re.findall(r'href="([^"]*)" aria-label="Export as', html))
        assert column(client.get(as_csv), name) == wanted, page
        assert as_xlsx == as_csv.replace(".csv", ".xlsx")
        assert sheet(client.get(as_xlsx)).max_row == 1 + len(wanted), page


def test_runs_come_oldest_first_with_the_columns_that_an_import_kept(world):
    campaign, client = world.campaign(test_type="Hot fire"), api(world.viewer)
    world.run(world.campaign("OTHER"))
    late = world.run(campaign, "fail", day(9), hours=1.5, notes="-40 C")
    early = world.run(campaign, effectiveness=0.25, coverage=0.5)
    world.run(campaign, "no_test")
    Run.objects.filter(pk=late.pk).update(extra={"Pad": "007", "Notes": "Theirs"})
    Run.objects.filter(pk=early.pk).update(extra={"Notes (2)": "Also theirs"})
    url = f"{API}campaigns/QUAL/export/runs.csv"
    assert client.get(url).getvalue().decode("utf-8-sig").splitlines() == [
        "number,campaign,date,outcome,test_type,unit,hours,cycles,notes,problem,effectiveness,"
        "coverage,void,Pad,Notes (3),Notes (2)",
        "3,QUAL,2024-01-01,pass,Hot fire,,,,,,0.25,0.5,no,,,Also theirs",
        "4,QUAL,2024-01-01,no_test,Hot fire,,,,,,,,no,,,",
        "2,QUAL,2024-01-09,fail,Hot fire,,1.5,,'-40 C,LV-0001,,,no,007,Theirs,",
    ]
    assert column(client.get(f"{url}?outcome=fail&void=false")) == ["2"]
    assert client.get(f"{url}?void=perhaps").status_code == 400
    assert client.get(url.replace("QUAL", "NONE")).status_code == 404


def test_items_come_after_their_parents_and_units_and_codes_by_name(world):
    user, project, client = world.engineer, world.project, api(world.viewer)
    seal = projects.create_item(user, project, key="A", name="A seal", part_number="007")
    pump = projects.create_item(user, project, key="Z", name="Z pump")
    projects.edit_item(user, seal, seal.version, parent=pump)
    projects.create_unit(user, project, seal, serial="01", lot="L4", notes="Spare")
    add_code(world.sma, project, code="X1", name="Debris", category="Own")
    set_retired(world.sma, project, code(131), True)

    def lines(name):
        return client.get(f"{API}export/{name}").getvalue().decode("utf-8-sig").splitlines()

    assert lines("items.csv") == [
        "key,name,parent,part_number,revision,ground_equipment",
        *("LV,Launcher,,,,no", "Z,Z pump,LV,,,no", "A,A seal,Z,007,,no"),
    ]
    assert lines("units.csv") == [
        "serial,item,lot,notes,revision,installed_in,installed_on,position",
        "01,A,L4,Spare,,,,",
    ]
    assert lines("codes.csv?q=X1") == ["code,name,category,stage,retired", "X1,Debris,Own,final,no"]
    assert lines("codes.csv?retired=true")[1].endswith(",yes")


def test_a_list_holds_no_draft_and_only_the_projects_of_its_reader(world):
    other = projects.create_project(world.root, "SAT", name="Satellite", marking="Restricted")
    add_field(world, "seen", "date")
    add_field(world, "seen", "text", other)
    add_field(world, "secret", "text", other)
    world.file(extra_fields={"seen": "2024-02-03"})
    problems.save_draft(world.engineer, world.project, title="Mine")
    theirs = {"title": "Theirs", "description": "Hidden.", "extra_fields": {"seen": "Twice"}}
    problems.file_problem(world.root, other, date_identified=day(1), **theirs)
    everywhere = "/api/v1/export/problems"

    [row] = rows(api(world.engineer).get(f"{everywhere}.csv"))
    assert row["number"] == "LV-0001" and "extra_fields.secret" not in row
    assert rows(api(world.outsider).get(f"{everywhere}.csv")) == []
    assert api(world.outsider).get(f"{API}export/problems.csv").status_code == 404
    root = api(world.root)
    assert column(root.get(f"{API}export/problems.csv")) == ["LV-0001"]
    assert column(root.get(f"{everywhere}.csv"), "extra_fields.seen") == ["Twice", "2024-02-03"]
    assert sheet(root.get(f"{everywhere}.xlsx")).oddHeader.center.text == "Restricted"


def test_a_filter_that_cannot_be_read_is_refused(world):
    page, token = browser(world.viewer), api(world.viewer)
    for address in (
        "problems.csv?state=nonsense",
        "problems.xlsx?ordering=x",
        "problems.csv?sate=open",
        "problems.csv?extra_fields.none=1",
        "problems.csv?q=%00",
        f"problems.csv?code={'x' * 60_000}",
        "codes.csv?retired=perhaps",
        "history.csv?colour=red",
    ):
        name = re.search(r"\?(.*)=", address)[1]
        answer = token.get(f"{API}export/{address}")
        assert (answer.status_code, list(answer.json()["errors"])) == (400, [name])
        shown = page.get(f"{PAGES}export/{address}")
        assert shown.status_code == 400 and f"{name}: " in shown.text
    assert "Export as" not in page.get(f"{PAGES}problems/?state=nonsense").text


def test_what_excel_cannot_hold_is_refused_and_offered_as_csv(world, monkeypatch):
    world.file(description="x" * 40_000)
    world.file()
    page, token = browser(world.viewer), api(world.viewer)
    refused = page.get(f"{PAGES}export/problems.xlsx?state=open")
    assert refused.status_code == 409
    assert "(LV-0001), column “description”" in refused.text
    assert 'href="problems.csv?state=open"' in refused.text
    assert column(page.get(f"{PAGES}export/problems.csv"), "description")[1] == "x" * 40_000
    monkeypatch.setattr(writing, "MOST_ROWS", 1)
    answer = token.get(f"{API}export/problems.xlsx")
    assert answer.status_code == 409
    assert re.search("more rows .* as CSV", answer.json()["detail"])


def invent(world, numbers, **values):
    values |= {"project": world.project, "item": world.project.root_item, "state": "analysis"}
    values |= {"initiator": world.engineer, "date_identified": day(1), "title": "Leak"}
    Problem.objects.bulk_create(
        Problem(sequence=n, number=f"LV-{n:04d}", description="x" * 200, **values) for n in numbers
    )


def test_more_rows_take_no_more_queries(world):
    client, counts = browser(world.viewer), []
    unit = projects.create_unit(world.engineer, world.project, serial="1")
    for numbers in (range(1, 2), range(2, 41)):
        invent(world, numbers, unit=unit, final_code=code(881), assignee=world.sma)
        with CaptureQueriesContext(connection) as queries:
            assert len(rows(client.get(f"{PAGES}export/problems.csv"))) == numbers[-1]
        counts.append(len(queries))
    assert counts[0] == counts[1]


@pytest.mark.django_db(transaction=True)
def test_a_download_is_of_one_moment_and_holds_up_no_writer(world):
    invent(world, range(1, 602))  # LV-0001 is in the second batch.
    oldest, client = Problem.objects.get(sequence=1), api(world.viewer)

    def add_part():
        problems.add_row(world.engineer, oldest, version(oldest), DefectivePart, name="Late seal")
        connection.close()

    chunks = iter(client.get(f"{API}export/problems.csv").streaming_content)
    assert b"LV-0601" in next(chunks)
    with ThreadPoolExecutor(1) as pool:
        pool.submit(add_part).result()
    rest = b"".join(chunks)
    assert b"LV-0001" in rest and b"Late seal" not in rest
    assert b"Late seal" in client.get(f"{API}export/problems.csv").getvalue()

    for name in ("problems.csv", "project.zip"):
        abandoned = api(world.sma).get(f"{API}export/{name}")
        next(iter(abandoned.streaming_content))
        assert connection.in_atomic_block
        abandoned.close()
        assert not connection.in_atomic_block
