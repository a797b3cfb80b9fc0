"""Articles in the pages, the API, and all that follows from a record."""

import re

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from praca.audit.verify import findings
from praca.exchange.errors import TableError
from praca.inbox.rows import described, inbox_of
from praca.notices.models import Notice
from praca.projects.services import create_unit
from tests.praca.articles.bench import Bench
from tests.praca.imports.loading import load
from tests.praca.printing.reading import Printed
from tests.praca.transfer.moving import move
from tests.world import PASSWORD, api, browser, one_line, version

PAGE, ROUTE = "/projects/LV/problems/LV-0001/articles/", "/api/v1/projects/LV/"
LINES = f"{ROUTE}problems/LV-0001/articles/"


@pytest.fixture
def bench(world):
    return Bench(world, lot_affected="B7", quantity_affected=50)


def send(client, url, **values):
    """Open a form, and send it with the version that it showed."""
    shown = client.get(url)
    assert shown.status_code == 200, shown.text
    seen = re.search(r'name="version" value="(\d+)"', shown.text)
    return client.post(url, values | {"version": seen[1] if seen else ""})


def wanted(user):
    rows = described(row for row in inbox_of(user) if row.queues[0].startswith("articles"))
    return [row.details.wanted for row in rows]


def test_a_lot_goes_through_the_pages(world, bench):
    engineer, sma = browser(world.engineer), browser(world.sma)
    assert "List 50 of lot B7" in engineer.get(bench.problem.get_absolute_url()).text
    engineer.post(f"{PAGE}add-own/", {"hold": "on"})
    assert wanted(world.engineer) == ["Disposition or clear 50 articles"]
    assert "add up to 49" in send(engineer, f"{PAGE}split/", quantities="38 + 11").text
    send(engineer, f"{PAGE}split/", quantities="38, 12")
    good, bad = bench.problem.article_lines.all()
    send(sma, f"{PAGE}clear/?line={good.pk}", statement="Gauged.", password=PASSWORD)
    assert sma.get(f"{PAGE}clear/?line={good.pk}").status_code == 409

    sign = send(engineer, f"{PAGE}propose/", disposition="scrap", statement="Cracked.").url
    send(engineer, sign, role="engineer", password=PASSWORD)
    asked = Notice.objects.unread().filter(user=world.sma, kind="signature")
    assert wanted(world.sma) == ["Sign the disposition: scrap", "Decide on the hold on 38 articles"]
    assert asked.count() == 1
    send(sma, sign, role="sma", password=PASSWORD)
    assert (asked.count(), bench.statuses()) == (0, [(38, "Cleared"), (12, "To scrap")])

    report = one_line(sma.get(bench.problem.get_absolute_url()).text)
    for words in ("38 cleared", "12 to scrap", "50 on hold", "split a line of articles"):
        assert words in report
    send(sma, f"{PAGE}lift-hold/?line={good.pk}", statement="Good.", password=PASSWORD)
    assert list(sma.get("/projects/LV/articles/").context["lines"]) == [bad]
    send(engineer, f"{PAGE}add/", new_lot="BEARING/K9", quantity=3)
    assert str(bench.problem.article_lines.last()) == "3 of lot BEARING/K9"


def test_the_api_takes_each_step_with_the_reports_version(world, bench):
    engineer, sma = api(world.engineer), api(world.sma)

    def post(client, url, seen, **body):
        return client.post(url, body, format="json", headers={"If-Match": seen})

    bench.shop["P1"]
    added = engineer.post(LINES, {"unit": "P1", "hold": True}, format="json")
    assert (added.status_code, added.data["unit"], added.data["hold"]) == (201, "PUMP/P1", True)
    body = {"unit": "P1", "parent": bench.shop["E1"].serial, "date": "2024-01-05"}
    assert engineer.post(f"{ROUTE}installations/", body, format="json").status_code == 400
    lot = engineer.post(LINES, {"lot": "BEARING/K9", "quantity": 5}, format="json")
    assert (lot.data["lot"], lot.data["state"]) == ("BEARING/K9", "suspect")

    ids = [added.data["id"], lot.data["id"]]
    body = {"lines": ids, "disposition": "return", "statement": "Theirs."}
    assert post(engineer, f"{LINES}propose/", added["ETag"], **body).status_code == 412
    made = post(engineer, f"{LINES}propose/", lot["ETag"], **body).data["decision"]
    decision = f"{ROUTE}article-decisions/{made}/"
    for client in (engineer, sma):
        signed = post(client, f"{decision}sign/", client.get(decision)["ETag"], password=PASSWORD)
    assert (signed.data["state"], len(signed.data["signatures"])) == ("signed", 2)
    lift = {"lines": ids[:1], "statement": "Gone.", "password": PASSWORD}
    seen = str(version(bench.problem))
    assert post(engineer, f"{LINES}lift-hold/", seen, **lift).status_code == 403
    assert post(sma, f"{LINES}lift-hold/", seen, **lift).data["lines"][0]["hold"] is False
    assert [row["status"] for row in sma.get(LINES).data["results"]] == ["To return"] * 2


def test_they_are_searched_printed_exported_counted_and_moved(world, bench):
    shop, client = bench.shop, api(world.sma)
    lot = shop.lot("B7", supplier="Acme")
    shop.units["B1"] = create_unit(*shop.by, shop.items["BEARING"], serial="ZX81", lot="b7")
    good, bent, cracked, unit, pump = bench.add((lot, 38), (lot, 8), (lot, 4), "B1", "P1")
    bench.signed("clear", [good])
    bench.dispose([bent], "rework")
    bench.dispose([cracked, unit, pump], "scrap")
    bench.take("set_costs", [cracked, unit], material_cost=500)
    bench.take("set_costs", [bent], material_cost=10.5, labour_cost=70)

    for word in ("ZX81", "gauged"):
        assert client.get(f"/api/v1/search/?q={word}").data["count"] == 1
    pdf = Printed(client.get(f"{ROUTE}problems/LV-0001/pdf/").content)
    assert "52 articles: 38 cleared, 8 to rework, 6 to scrap." in pdf
    assert "Decision 3: Scrap" in pdf
    rows = client.get(f"{ROUTE}export/articles.csv?disposition=rework").getvalue().splitlines()
    assert rows[1].startswith(b"LV-0001,,BEARING,B7,8,dispositioned,rework,")

    counted = client.get(f"{ROUTE}status/trends/").data["scrap_and_rework"]
    names = ("scrap_quantity", "scrap_cost", "rework_quantity", "rework_cost", "without_cost")
    by_supplier = {row["supplier"]: [row[name] for name in names] for row in counted["suppliers"]}
    assert by_supplier == {"Acme": [5, 500, 8, 80.5, 0], "": [1, 0, 0, 0, 1]}
    month = counted["periods"][-1]
    assert (month["label"], month["scrap_quantity"]) == (f"{timezone.localdate():%b %Y}", 6)

    arrived = move(world).project.article_lines.all()
    assert [(line.state, line.hold) for line in arrived] == [("suspect", False)] * 2 + [
        ("suspect", True)
    ] * 3
    assert findings() == []


def test_lines_are_imported_once_and_as_suspects(world, bench):
    bench.shop["P1"], bench.shop.lot("B7", quantity=50)
    text = "report,serial,lot,qty,hold\nLV-1,P1,,,yes\nLV-1,,B7,38,\nLV-1,,B7,12,no\n"
    with pytest.raises(TableError, match="lists 51 of BEARING/B7, which has 50"):
        load(world, "articles", text.replace("12", "13"))
    load(world, "articles", text)
    load(world, "articles", text)
    assert bench.statuses() == [(1, "Suspect"), (38, "Suspect"), (12, "Suspect")]
    assert [line.hold for line in bench.problem.article_lines.all()] == [True, False, False]


def test_more_lines_take_no_more_queries(world, bench):
    page, token, counts = browser(world.sma), api(world.sma), []
    visits = [(page, url) for url in ("/", PAGE, PAGE[:-9], "/projects/LV/articles/")]
    visits += [(token, LINES), (token, f"{ROUTE}article-decisions/")]
    for serials in (["P1", "P2"], ["P3", "P4", "P5", "P6", "P7"]):
        first, *rest = bench.add(*serials, hold=True)
        bench.take("propose", [first], "repair", "So.")
        bench.dispose(rest, "rework")
        bench.take("record_work", rest, "Lapped.")
        with CaptureQueriesContext(connection) as queries:
            assert {client.get(url).status_code for client, url in visits} == {200}
        counts.append(len(queries))
    assert counts[1] <= counts[0]
