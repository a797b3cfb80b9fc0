import io

import pytest
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import transaction

from praca.alerts import services, tasks
from praca.alerts.match_rows import described, in_order
from praca.alerts.models import Alert
from praca.alerts.standing import standing_of
from praca.common.errors import Forbidden
from praca.hardware import services as hardware
from praca.inbox.rows import inbox_of
from praca.journal import services as journal
from praca.notices.models import Notice
from praca.problems.models import DefectivePart, Problem
from praca.projects import services as projects
from praca.projects.models import Item, Unit
from tests.praca.alerts.records import respond, send
from tests.praca.hardware.shop import Shop
from tests.world import PASSWORD, api, browser, fresh, one_line, version

ROUTE = "/api/v1/projects/LV/alerts/"


@pytest.fixture
def shop(world):
    """Stage 1 has bearings of lot BAD, and stage 2 of lot GOOD."""
    shop = Shop(world)
    change(world, shop.items["BEARING"], part_number="BRG-100")
    shop.bad = shop.lot("BAD", quantity=50, date_code="2407")
    for n, lot in ((1, shop.bad), (2, shop.lot("GOOD", date_code="2301"))):
        shop.install(f"E{n}", f"S{n}")
        shop.install(f"P{n}", f"E{n}")
        shop.install(lot, f"P{n}", quantity=4)
    return shop


def change(world, row, **values):
    with transaction.atomic():
        journal.update(world.engineer, "record.edited", fresh(row), values)


def import_bearing(shop, serial, lot):
    unit = Unit(project=shop.world.project, item=shop.items["BEARING"], serial=serial, lot=lot)
    with transaction.atomic():
        journal.create_many(shop.world.engineer, "unit.imported", [unit])
    return unit


def findings(world, which="blockers", **scope):
    status = api(world.viewer).get("/api/v1/projects/LV/status/", scope).json()
    return [(f["kind"], f.get("path")) for f in status[which] if f["kind"].startswith("alert")]


def state(alert):
    return standing_of(fresh(alert)).state


def test_it_blocks_only_what_holds_or_may_hold_a_match(world, shop):
    shop.install("E3", "S3")
    shop.install("P3", "E3")
    alert = send(world, lots="bad")
    send(world, "OTHER", number="2")
    path = "STAGE/S1 › ENGINE/E1 › PUMP/P1 › lot BEARING/BAD"
    assert findings(world, unit="S1") == [("alert_unanswered", path)]
    assert findings(world, unit="S2") == findings(world, item="CRANE") == []
    unrecorded = "STAGE/S3 › ENGINE/E3 › PUMP/P3 › BEARING"
    assert findings(world, unit="S3") == [("alert_unanswered", unrecorded)]
    assert findings(world) == findings(world, item="PUMP") == [("alert_unanswered", None)]
    assert findings(world, "cautions") == [("alert_unmatched", None)]
    assert path in browser(world.viewer).get(shop["S1"].get_absolute_url()).text

    respond(world, alert, "impact")
    assert findings(world, unit="S3") == [("alert_impact", unrecorded)]
    respond(world, alert)
    assert findings(world, unit="S3") == findings(world) == []


def test_items_units_lots_and_defective_parts_match(world, shop):
    change(world, shop.items["CRANE"], part_number="BRG-200")
    import_bearing(shop, "B1", "bad"), import_bearing(shop, "B2", "")
    import_bearing(shop, "B3", "GOOD")
    problem = world.file()
    DefectivePart.objects.create(problem=problem, name="Race", part_number="brg-300", lot="X")
    rows = described(in_order(standing_of(send(world, "BRG-*", date_codes="2401 to 2426"))))
    assert {row.name: row.definite for row in rows} == {
        "BEARING/BAD": True,
        "BEARING/B1": True,
        "BEARING/B2": False,
        "Crane (CRANE)": False,
        f"Race, on {problem}": False,
    }
    assert rows[0].why == "Part number BRG-100 fits BRG-*. Date code 2407 is listed."
    assert [(p.path, p.quantity) for p in rows[0].places] == [("STAGE/S1 › ENGINE/E1 › PUMP/P1", 4)]


def test_later_hardware_reopens_it_and_joins_the_open_report(world, shop):
    alert = send(world, lots="BAD")
    unread = Notice.objects.unread().filter(user=world.sma, subject_type="alerts.alert")
    assert unread.count() == 1
    with pytest.raises(ValidationError, match="It is used: it matches 1 lot"):
        respond(world, alert, "not_used")
    problem = respond(world, alert, "impact", hold=True).problem
    assert (state(alert), unread.count(), problem.item.key) == ("answered", 0, "BEARING")

    import_bearing(shop, "B1", "GOOD")
    assert state(alert) == "answered"
    unit = import_bearing(shop, "B2", "Bad")
    tasks.find_reopened()
    tasks.tell_of_reopened(world.project.pk)
    assert [each.text for each in unread.all()] == [
        "Its response does not cover 1 unit that it now matches."
    ]
    assert "Respond to the alert again" in [
        row.details.wanted for row in inbox_of(world.sma) if row.details
    ]
    assert findings(world, unit="B2") == [("alert_unanswered", "BEARING/B2")]

    assert respond(world, alert, "impact").problem == problem
    assert list(problem.article_lines.values_list("unit", "lot", "quantity", "hold")) == [
        (None, shop.bad.pk, 50, True),
        (unit.pk, None, 1, False),
    ]
    call_command("verify", stdout=io.StringIO())
    Problem.objects.filter(pk=problem.pk).update(state="void")
    assert state(alert) == "reopened"
    assert respond(world, alert, "impact").problem.article_lines.count() == 2


def test_a_possible_match_that_becomes_definite_or_moves_reopens_it(world, shop):
    change(world, shop.items["CRANE"], part_number="BRG-200")
    shop["C1"]
    alert, unit = send(world, "BRG-*", lots="NEW"), import_bearing(shop, "B1", "")
    respond(world, alert, "not_used")
    change(world, unit, serial="Renamed")
    assert state(alert) == "answered"
    change(world, unit, lot="new")
    assert state(alert) == "reopened"
    respond(world, alert)
    change(world, unit, item=Item.objects.get(key="CRANE"))
    assert state(alert) == "reopened"
    respond(world, alert, "withdrawn")
    hardware.add_lot(*shop.by, item=shop.items["BEARING"], code="NEW")
    assert (state(alert), findings(world)) == ("answered", [])


def test_sending_twice_revising_and_narrowing(world, shop):
    other = projects.create_project(world.root, "SAT", name="Satellite")
    body = {"number": "1", "source": "other", "title": "T", "parts": "P"}
    sent = api(world.engineer).post(ROUTE, body | {"also_to": ["SAT"]}, format="json")
    assert "There is no “SAT”" in sent.json()["detail"]
    projects.set_roles(world.root, other, world.engineer, ["viewer"])
    page = browser(world.engineer).post("/projects/LV/alerts/new/", body | {"also_to": other.pk})
    assert page.status_code == 302
    assert not other.alerts.exists()
    with pytest.raises(Forbidden, match="on SAT"):
        send(world, also_to=[other])
    assert [each.number for each in Alert.objects.all()] == ["1"]
    projects.set_roles(world.root, other, world.engineer, ["engineer"])
    alert = send(world, lots="BAD")
    assert send(world, number="ga 24 01", lots="BAD", also_to=[other]) == alert
    with pytest.raises(ValidationError, match="LV has alert GA-24-01 already"):
        send(world, lots="GOOD")
    respond(world, alert)

    def revise(user, **values):
        return services.revise_alert(user, alert, version(alert), reason="Rev. A", **values)

    with pytest.raises(Forbidden, match=r"1 lot\. Only its S&MA"):
        revise(world.engineer, lots="NONE OF OURS")
    assert state(alert) == "answered"
    revise(world.engineer, lots="BAD, GOOD", also_to=[other])
    assert (state(alert), other.alerts.get().lots) == ("reopened", "BAD, GOOD")
    assert standing_of(revise(world.sma, lots="X")).matches == []
    call_command("verify", stdout=io.StringIO())


def test_the_pages_from_a_file_to_a_signature(world, shop):
    file = SimpleUploadedFile("parts.csv", b"P/N;Lot\r\nBRG-100;BAD\r\n")
    form, client = {"number": "GA/1", "source": "gidep"}, browser(world.engineer)
    refused = client.post("/projects/LV/alerts/new/", form | {"file": file})
    assert refused.status_code == 400
    assert "BRG-100 |  | BAD</textarea>" in refused.text
    form |= {"title": "Soft races", "parts": "BRG-100 |  | BAD"}
    url = client.post("/projects/LV/alerts/new/", form).url
    assert "It matches 1 lot." in client.get(url).text
    assert client.get(f"{url}respond/").status_code == 403
    for address in ("/search/?q=brg-100", "/go/?q=ga/1"):
        assert url in client.get(address).text

    file = SimpleUploadedFile("more.csv", b"Part\nNUT-1\n")
    stale = client.post(f"{url}revise/", form | {"file": file, "reason": "More.", "version": 0})
    assert stale.status_code == 409
    assert "NUT-1" in stale.text

    client = browser(world.sma)
    shown = client.get(f"{url}respond/").context["standing"].fingerprint
    import_bearing(shop, "B1", "BAD")
    form = {"outcome": "no_impact", "rationale": "Lightly loaded.", "password": PASSWORD}
    form |= {"version": 1, "fingerprint": shown}
    refused = client.post(f"{url}respond/", form)
    assert refused.status_code == 409
    assert "The matches have changed" in refused.text
    assert "BEARING/B1" in refused.text
    form["fingerprint"] = refused.context["standing"].fingerprint
    done = client.post(f"{url}respond/", form, follow=True)
    assert "<b>Response:</b> Used, with no impact." in one_line(done.text)
    assert client.get(f"{url}pdf/").content.startswith(b"%PDF")
    exported = b"".join(client.get("/projects/LV/export/alerts.csv").streaming_content)
    assert b"answered,2,0,no_impact,Lightly loaded." in exported


def test_the_routes(world, shop):
    client, body = api(world.sma), {"number": "7", "title": "Soft", "parts": "BRG-100"}
    made = client.post(ROUTE, body, format="json")
    assert (made.status_code, made.json()["definite"]) == (201, 2)
    assert client.post(ROUTE, body, format="json").status_code == 200
    assert api(world.viewer).post(ROUTE, body, format="json").status_code == 403
    url = f"{ROUTE}{made.json()['id']}/"
    matches = client.get(f"{url}matches/").json()["results"]
    assert [each["name"] for each in matches] == ["BEARING/BAD", "BEARING/GOOD"]
    assert client.get(f"{url}matches/?name=BEARING/BAD").json()["count"] == 1
    body = {"outcome": "impact", "fingerprint": made.json()["fingerprint"], "password": PASSWORD}
    signed = client.post(f"{url}respond/", body, format="json", HTTP_IF_MATCH=made["ETag"])
    assert signed.json()["response"] == {"outcome": "impact", "rationale": "", "problem": "LV-0001"}
    body = {"edition": "A", "reason": "New revision."}
    assert client.patch(url, body, format="json", HTTP_IF_MATCH=made["ETag"]).status_code == 412
    revised = client.patch(url, body, format="json", HTTP_IF_MATCH=signed["ETag"]).json()
    assert (revised["state"], revised["response"]) == ("reopened", None)
