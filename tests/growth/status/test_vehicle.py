import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command

from growth.design.life.services import add_limit
from growth.status import services
from growth.status.services.exemptions import exempt
from praca.articles.services import add_lines
from praca.audit.verify import findings
from praca.common.errors import Forbidden
from praca.hardware.services import add_lot
from praca.problems import services as problems
from praca.projects.services import edit_item, edit_unit
from tests.growth.status.desk import API, PAGES, Desk
from tests.praca.hardware.shop import Shop
from tests.world import PASSWORD, api, browser, day, proof, version


@pytest.fixture
def shop(world):
    """Two stages, each with an engine and a pump. P1 has bearings of lot B-7."""
    shop = Shop(world)
    shop.desk, shop.rows = Desk(world), {}
    shop.campaign = shop.desk.met()
    for n in "12":
        shop.install(f"E{n}", f"S{n}")
        shop.rows[f"P{n}"] = shop.install(f"P{n}", f"E{n}")
        shop.install(shop.lot(f"B-{6 + int(n)}"), f"P{n}", quantity=2)
    return shop


def blocking(shop, *serials):
    return [
        {each["problem"] for each in shop.desk.status(unit=serial)["blockers"]}
        for serial in serials or ("S1", "S2")
    ]


def scratch(shop, **values):
    return shop.world.file(kind="nonconformance", **values).number


def test_a_nonconformance_blocks_only_the_vehicle_that_holds_its_part(shop):
    on_pump, on_stage = scratch(shop, unit=shop["P1"]), scratch(shop, unit=shop["S2"])
    on_lot = scratch(shop, unit=shop["P3"], lot_affected="b-7")
    scratch(shop, unit=shop["C1"])
    nowhere = scratch(shop, item=shop.items["PUMP"])
    assert blocking(shop) == [{on_pump, on_lot, nowhere}, {on_stage, nowhere}]
    first = shop.desk.status(unit="S1")["blockers"][0]
    assert (first["path"], first["named"]) == ("STAGE/S1 › ENGINE/E1 › PUMP/P1", True)
    page = browser(shop.world.viewer).get(f"{PAGES}?unit=S1").text
    assert page.index("On STAGE/S1 › ENGINE/E1 › PUMP/P1") < page.index('id="glance"')

    # With no pump recorded, any pump may be in it.
    shop.remove(shop.rows["P2"], 2)
    assert blocking(shop, "S2") == [{on_pump, on_lot, on_stage, nowhere}]
    missing = shop.desk.status(unit="S2")["as_built"]["missing"]
    assert missing == [{"item": "Pump", "in": "STAGE/S2 › ENGINE/E2"}]


def test_ground_equipment_listed_under_a_vehicle_is_missing_until_it_is_marked(shop):
    crane, user = shop.items["CRANE"], shop.world.engineer
    edit_item(user, crane, 1, parent=shop.items["STAGE"])
    bent = scratch(shop, unit=shop["C1"])
    assert blocking(shop, "S1") == [{bent}]
    edit_item(user, crane, 2, ground_equipment=True)
    status = shop.desk.status(unit="S1")
    assert status["ready"] and status["as_built"]["ground_equipment"] == ["Crane"]


def test_a_failure_of_a_sister_blocks_until_sma_signs_that_it_does_not_apply(shop):
    world = shop.world
    failure = world.analyse(world.file(kind="failure", unit=shop["P1"]), severity=0.01)
    assert blocking(shop) == [{failure.number}] * 2
    with pytest.raises(ValidationError, match="is on STAGE/S1 › ENGINE/E1 › PUMP/P1"):
        exempt(world.sma, failure, version(failure), proof(world.sma), shop["S1"], "No.")
    with pytest.raises(Forbidden):
        exempt(world.engineer, failure, version(failure), proof(world.engineer), shop["S2"], "No.")
    body = {"problem": failure.number, "unit": "S2", "reason": "Other seal.", "password": PASSWORD}
    made = api(world.sma).post(f"{API}exemptions/", body, HTTP_IF_MATCH=str(version(failure)))
    assert made.status_code == 201 and blocking(shop) == [{failure.number}, set()]
    issued = shop.desk.issue(unit="S2")
    assert issued.ready and findings() == []

    world.edit(failure, root_cause="Every seal is undersize.")
    assert blocking(shop, "S2") == [{failure.number}]
    assert "Lapsed" in browser(world.viewer).get(failure.get_absolute_url()).text
    call_command("recompute", str(issued))


def test_a_hold_outlasts_its_report_and_goes_with_the_part(shop):
    world = shop.world
    report = world.file(kind="nonconformance", unit=shop["P3"])
    add_lines(world.engineer, report, [{"unit": shop["P1"], "hold": True}])
    kinds = {each["kind"] for each in shop.desk.status(unit="S1")["blockers"]}
    assert kinds == {"article_held", "article_open", "no_disposition"}
    problems.void(world.sma, report, version(report), proof(world.sma), "Filed twice.")
    assert shop.desk.blockers(unit="S1") == {("article_held", report.number)}
    assert "articles_left" in [each["kind"] for each in shop.desk.status()["cautions"]]
    shop.remove(shop.rows["P1"], 2)
    assert blocking(shop, "S1") == [{report.number}], "with no pump recorded, it may be that one"
    shop.install("P3", "E1", 2)
    assert blocking(shop, "S1", "P1") == [set(), {report.number}]


def test_runs_of_the_vehicle_spend_the_life_of_its_parts(shop):
    world = shop.world
    add_limit(
        world.sma, world.project, item=shop.items["PUMP"], clock="hours", limit=10, basis="Test."
    )
    for on, serial in ((2, "S1"), (3, "E1"), (3, "S2")):
        world.run(shop.campaign, date=day(on), unit=shop[serial], hours=5)
    (blocker,) = shop.desk.status(unit="S1")["blockers"]
    assert (blocker["kind"], blocker["path"]) == ("life_used", "STAGE/S1 › ENGINE/E1 › PUMP/P1")
    assert shop.desk.status(unit="S2")["ready"]


def test_a_milestone_of_one_vehicle_is_held_by_that_vehicle_alone(shop):
    world = shop.world
    for serial in ("S1", "S2"):
        values = {"kind": "delivery", "date": day(9), "unit": shop[serial]}
        services.add_milestone(world.sma, world.project, name=serial, **values)
    scratch(shop, unit=shop["P1"])
    clear = {each["name"]: each["clear"] for each in shop.desk.status()["milestones"]}
    assert clear == {"S1": False, "S2": True}
    assert [each["name"] for each in shop.desk.status(unit="S2")["milestones"]] == ["S2"]
    call_command("recompute", str(shop.desk.issue()))


def test_a_unit_is_not_edited_out_of_a_held_lot(shop):
    user, pump = shop.world.engineer, shop["P1"]
    pump = edit_unit(user, pump, 1, lot="p-9")
    lot = add_lot(*shop.by, item=pump.item, code="P-9")
    report = shop.world.file(kind="nonconformance", unit=shop["P3"])
    add_lines(user, report, [{"lot": lot, "quantity": 3, "hold": True}])
    assert blocking(shop) == [{report.number}, set()]
    with pytest.raises(ValidationError, match=f"held or still open in {report}"):
        edit_unit(user, pump, 2, lot="")
