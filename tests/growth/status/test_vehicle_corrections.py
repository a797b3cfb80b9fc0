"""What an engineer alone might do to make a vehicle with bad hardware read ready."""

import pytest
from django.core.exceptions import ValidationError

from growth.design.life.services import add_limit
from praca.common.errors import Forbidden
from praca.hardware import services as hardware
from praca.problems.article_summary import summary_of
from praca.projects.services import edit_item, edit_unit
from tests.growth.status.desk import Desk
from tests.praca.alerts import records as alerts
from tests.praca.articles.bench import Bench
from tests.world import browser, day, fresh, version


@pytest.fixture
def bench(world):
    """S1 holds E1, which holds P1 with 4 of the 50 bearings of lot L1, and a second pump."""
    bench = Bench(world, kind="nonconformance")
    shop, bench.desk = bench.shop, Desk(world)
    bench.campaign, bench.lot = bench.desk.met(), shop.lot("L1", quantity=50, date_code="2407")
    shop.install(shop.lot("L2"), "P2")
    bench.engine, bench.pump = shop.install("E1", "S1"), shop.install("P1", "E1")
    shop.install("P2", "E1")
    bench.bearings = shop.install(bench.lot, "P1", quantity=4)
    world.edit(bench.problem, item=shop.items["BEARING"])
    return bench


def kinds(bench):
    return {each["kind"] for each in bench.desk.status(unit="S1")["blockers"]}


def edit(service, user, record, **values):
    return service(user, record, version(record), **values)


@pytest.mark.parametrize(
    ("disposition", "size", "rejected", "blocks"),
    [
        ("scrap", 50, 50, True),
        ("return", 50, 47, True),
        ("scrap", 50, 46, False),
        ("scrap", None, 4, True),
    ],
)
def test_rejected_pieces_block_if_too_few_are_left(
    world, bench, disposition, size, rejected, blocks
):
    edit(hardware.edit_lot, world.engineer, bench.lot, quantity=size)
    lines = bench.add((bench.lot, rejected))
    bench.dispose(lines, disposition)
    bench.take("record_work", lines, "Gone.")
    assert kinds(bench) == ({"article_scrapped", "no_disposition"} if blocks else set())
    with pytest.raises(ValidationError, match="only S&MA can raise"):
        edit(hardware.edit_lot, world.engineer, bench.lot, quantity=500)
    bench.signed("release", lines, parent=bench.shop["P1"])
    assert not kinds(bench)


def test_a_unit_of_a_scrapped_lot_blocks_and_keeps_its_lot(world, bench):
    shop = bench.shop
    lot = hardware.add_lot(*shop.by, item=shop.items["PUMP"], code="A", quantity=3)
    edit(edit_unit, world.engineer, shop["P1"], lot="a")
    lines = bench.add((lot, 3))
    bench.dispose(lines, "scrap")
    bench.take("record_work", lines, "Gone.")
    assert "article_scrapped" in kinds(bench)
    with pytest.raises(ValidationError, match="scrapped or returned"):
        edit(edit_unit, world.engineer, shop["P1"], lot="B")


@pytest.mark.parametrize("affected", [50, None])
def test_a_report_on_a_lot_blocks_until_its_lines_cover_the_lot(world, bench, affected):
    world.edit(bench.problem, lot_affected="L1", quantity_affected=affected)
    bench.add((bench.shop.lot("L9"), 1), user=world.admin)
    bench.signed("clear", bench.add((bench.lot, 1)))
    assert kinds(bench) == {"no_disposition"}
    assert summary_of(fresh(bench.problem)).covers_own_article == (affected is None)
    bench.signed("clear", bench.add((bench.lot, 49)))
    assert not kinds(bench) and summary_of(fresh(bench.problem)).covers_own_article


def test_only_sma_strikes_out_a_line_that_another_listed(world, bench):
    theirs, own = bench.add("P1", user=world.admin), bench.add("P2")
    bench.take("strike_out", own, "A slip.")
    with pytest.raises(Forbidden, match="Someone else listed PUMP/P1"):
        bench.take("strike_out", theirs, "A slip.")
    bench.take("strike_out", theirs, "A slip.", user=world.sma)


def test_only_sma_corrects_a_held_part_out_of_a_vehicle(world, bench):
    shop, engineer = bench.shop, world.engineer
    bench.add("P1", (bench.lot, 50), hold=True)
    assert "On hold:</b> STAGE/S1 › ENGINE/E1 › PUMP/P1" in (
        browser(world.viewer).get(shop["S1"].get_absolute_url()).text
    )
    for service, row, values in (
        (hardware.void, bench.pump, {}),
        (hardware.void, bench.engine, {}),
        (hardware.correct, bench.pump, {"unit": shop["P3"]}),
        (hardware.correct, bench.bearings, {"lot": shop.lot("L3")}),
    ):
        with pytest.raises(Forbidden, match="would clear a blocker from STAGE/S1"):
            edit(service, engineer, row, reason="Typo.", **values)
    with pytest.raises(ValidationError, match="which is not ground equipment"):
        edit(edit_item, engineer, shop.items["PUMP"], ground_equipment=True)
    edit(hardware.correct, engineer, bench.pump, reason="Typo.", position="Fuel side")
    assert "article_held" in kinds(bench)
    edit(hardware.void, world.sma, bench.pump, reason="Typo.")
    assert "article_held" not in kinds(bench)


def test_only_sma_corrects_a_spent_life_away(world, bench):
    shop = bench.shop
    add_limit(
        world.sma, world.project, item=shop.items["PUMP"], clock="hours", limit=10, basis="Spec."
    )
    world.run(bench.campaign, date=day(2), unit=shop["S1"], hours=12)
    shop.remove(bench.pump, 5)
    shop.install("P1", "E2", 5)
    shop.remove(world.project.installations.get(unit=shop["P2"]), 5)
    for row in (bench.pump, bench.engine):
        with pytest.raises(Forbidden, match="would clear a blocker"):
            edit(hardware.correct, world.engineer, row, reason="Typo.", date=day(3))


def test_an_alert_is_not_answered_by_editing_the_hardware(world, bench):
    item, engineer = bench.shop.items["BEARING"], world.engineer
    edit(edit_item, engineer, item, part_number="BRG-100")
    alert = alerts.send(world, "BRG-100 | | | 2401 to 2426")
    for service, record, values in (
        (edit_item, item, {"part_number": "BRG-200"}),
        (hardware.edit_lot, bench.lot, {"date_code": "2507"}),
    ):
        with pytest.raises(Forbidden, match="S&MA must respond to the alert first"):
            edit(service, engineer, record, **values)
    edit(hardware.edit_lot, engineer, world.project.lots.get(code="L2"), date_code="2507")
    assert "alert_unanswered" in kinds(bench)
    alerts.respond(world, alert)
    edit(hardware.edit_lot, engineer, bench.lot, date_code="2507")


def test_a_report_that_is_given_another_unit_is_a_caution(world, bench):
    pump = bench.shop.items["PUMP"]
    world.edit(bench.problem, item=pump, unit=bench.shop["P1"])
    world.edit(bench.problem, unit=bench.shop["P3"])
    status = bench.desk.status(unit="S1")
    (moved,) = (each for each in status["cautions"] if each["kind"] == "report_moved")
    assert status["ready"] and moved["text"].startswith("It named PUMP/P1, in this unit, until")


def test_a_quantity_entered_twice_is_refused(bench):
    with pytest.raises(ValidationError, match="is recorded already"):
        bench.shop.install(bench.lot, "P1", quantity=4)
    bench.shop.install(bench.lot, "P1", quantity=4, position="Aft")
