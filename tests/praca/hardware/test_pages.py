import csv
import io
import re

import openpyxl
import pytest
import qrcode

from praca.hardware.models import Installation
from tests.praca.hardware.shop import Shop
from tests.world import api, browser, day

PAGES, API = "/projects/LV", "/api/v1/projects/LV"


@pytest.fixture
def shop(world):
    """P1 was in engine E1 until day 5, and P2 is now. Both have bearings of lot B-7."""
    shop = Shop(world)
    shop.bearings = shop.lot("B-7", supplier="Acme, Inc.")
    shop.install("E1", "S1", 2)
    shop.remove(shop.install("P1", "E1", 1), 5)
    shop.pump = shop.install("P2", "E1", 5, position="Fuel")
    for pump in ("P1", "P2"):
        shop.install(shop.bearings, pump, quantity=4)
    return shop


def test_as_built_now_and_on_a_past_day(world, shop):
    client, page, stage = api(world.viewer), browser(world.viewer), shop["S1"].pk

    def held(query=""):
        rows = client.get(f"{API}/units/{stage}/as-built/{query}").json()["results"]
        return [(row["serial"], row["level"], row["installed_in"]) for row in rows]

    assert held() == [("E1", 1, "STAGE/S1"), ("P2", 2, "ENGINE/E1"), (None, 3, "PUMP/P2")]
    assert held(f"?as_of={day(4)}")[1][0] == "P1" and held(f"?as_of={day(5)}") == held()
    assert held(f"?as_of={day(1)}") == []
    address = f"{PAGES}/units/{stage}/as-built"
    for asker, url in ((client, f"{API}/units/{stage}/as-built/"), (page, f"{address}/")):
        assert asker.get(url, {"as_of": "soon"}).status_code == 400
    top = page.get(f"{address}/", {"as_of": day(4)}).text
    assert ">E1<" in top and ">P1<" not in top
    branch = re.search(r'class="fold" href="([^"]+)"', top)[1]
    rows = page.get(branch, headers={"X-Depth": "0"}).text
    assert ">P1<" in rows and 'data-depth="1"' in rows and "<html" not in rows
    assert "in STAGE/S1 › ENGINE/E1 › PUMP/P2" in page.get(f"{address}/?q=b-7").text
    text = b"".join(page.get(f"{address}.csv?as_of={day(4)}")).decode("utf-8-sig")
    last = list(csv.DictReader(io.StringIO(text)))[-1]
    assert (last["lot"], last["quantity"], last["installed_in"]) == ("B-7", "4", "PUMP/P1")
    book = openpyxl.load_workbook(io.BytesIO(b"".join(page.get(f"{address}.xlsx"))))
    assert [cell.value for cell in book.active["E"]] == ["serial", "E1", "P2", None]


def test_a_part_is_swapped_for_a_report_then_corrected_and_voided(world, shop):
    page, problem = browser(world.engineer), world.file()
    swap = f"{PAGES}/units/installations/{shop.pump.pk}/swap/"
    typed = {"version": 1, "date": day(7), "problem": problem.pk}
    assert browser(world.viewer).post(swap, typed).status_code == 403
    assert "inside itself" in page.post(swap, typed | {"unit": shop["S1"].pk}).text
    assert Installation.objects.get(pk=shop.pump.pk).removed_on is None
    done = page.post(swap, typed | {"unit": shop["C1"].pk}, follow=True).text
    assert "Crane (CRANE) is not below Engine (ENGINE)" in done
    assert page.get(swap).status_code == 409
    assert "PUMP/P2" in page.get(problem.get_absolute_url()).text
    new = shop["C1"].installations.get()
    assert (new.position, new.date) == ("Fuel", day(7))
    typed = {"parent": new.parent_id, "unit": shop["P3"].pk, "quantity": 1, "date": day(8)}
    page.post(f"{new.get_absolute_url()}correct/", typed | {"version": 1, "reason": "Misread."})
    shown = page.post(f"{new.get_absolute_url()}void/", {"version": 2, "reason": "No"}, follow=True)
    assert all(each in shown.text for each in ("PUMP/P3 in", "Misread.", "Entered in error"))
    place = {"parent": shop["E1"].pk, "unit": shop["P3"].pk, "date": day(9)}
    page.post(f"{PAGES}/units/installations/new/?unit={shop['P3'].pk}", place)
    row = shop["P3"].installations.standing().get()
    body = {"date": day(10), "reason": "Worn.", "unit": "P1"}
    answer = api(world.engineer).post(f"{API}/installations/{row.pk}/swap/", body)
    assert (answer.status_code, answer.json()["date"]) == (201, str(day(10)))


def test_a_lot_is_traced_up_to_the_vehicle_that_has_it_and_the_one_that_had(world, shop):
    shop.remove(shop.install("E2", "S2", 1), 8)
    shop.install("P1", "E2", 6)
    shop.remove(shop.install("E3", "S3", 1), 3)  # It left before it had the lot.
    shop.install("P3", "E3", 4)
    shop.install(shop.lot("B-8"), "P3", 4)
    client = api(world.viewer)

    def traced(value, by="lot"):
        rows = client.get(f"{API}/trace/", {"by": by, "value": value}).json()["results"]
        return {row["number"]: [why["text"] for why in row["why"]] for row in rows}

    found = traced("b-7")
    assert found["STAGE/S1"] == [
        "Holds ENGINE/E1 › PUMP/P2 › 4 of lot BEARING/B-7",
        f"Held ENGINE/E1 › PUMP/P1 › 4 of lot BEARING/B-7 from {day(2)} to {day(5)}",
    ]
    assert found["STAGE/S2"][0].endswith(f"from {day(6)} to {day(8)}")
    assert traced("acme, inc.", "supplier") == found
    assert traced("B-*") == traced("B-8; B-7,") and traced("B-*").keys() - found == {
        "PUMP/P3",
        "ENGINE/E3",
    }
    assert traced("P2", "serial")["STAGE/S1"] == ["Holds ENGINE/E1 › PUMP/P2"]
    assert client.get(f"{API}/trace/?by=lot&value=*").status_code == 400
    for url in (shop.bearings.get_absolute_url(), f"{PAGES}/trace/?by=lot&value=B-7"):
        tops = browser(world.viewer).get(url).text.split('id="outermost"')[1].split("</section")[0]
        assert re.findall(r">(\w+/\w+)</a>", tops) == ["ENGINE/E2", "STAGE/S1", "STAGE/S2"]


def test_a_label_leads_to_a_page_that_starts_a_report(world, shop, settings):
    settings.SITE_URL, page = "https://praca.example.org", browser(world.engineer)
    for record, kind in ((shop["P2"], "units"), (shop.bearings, "lots")):
        path = re.search(r' d="([^"]+)"', page.get(f"{PAGES}/{kind}/{record.pk}/label/").text)[1]
        runs = re.findall(r"M(\d+) (\d+)\.5h(\d+)", path)
        drawn = {(int(x) + step, int(y)) for x, y, length in runs for step in range(int(length))}
        code = qrcode.QRCode(mask_pattern=2)
        code.add_data(settings.SITE_URL + record.get_absolute_url())
        rows = enumerate(code.get_matrix())
        assert drawn == {(x, y) for y, row in rows for x, dark in enumerate(row) if dark}
        link = re.search(r'href="([^"]+)">Report a p', page.get(record.get_absolute_url()).text)[1]
        initial = page.get(link).context["form"].initial
        assert initial["item"] == record.item
        assert initial["unit"] == record if kind == "units" else initial["lot_affected"] == "B-7"
    assert "has no unit" in page.get(f"{PAGES}/problems/new/?unit=X").text
    assert page.get(f"{PAGES}/units/{shop['S1'].pk}/label/?parts").text.count("QR code of") == 3
