"""A unit that was made under the wrong item."""

import pytest
from django.core.exceptions import ValidationError

from growth.design.life import services as life
from praca.audit.verify import findings
from praca.discrepancies import services as minor_log
from praca.journal.models import Entry
from praca.projects.services import create_unit, edit_unit
from tests.growth.status.desk import Desk
from tests.world import api, browser, day, fresh, proof, version


def move(world, unit, item, user=None, reason="Entered under the wrong item."):
    return edit_unit(user or world.engineer, unit, version(unit), item=item, reason=reason)


def refused(world, unit, item, **options):
    """The errors of a move that must leave no trace."""
    entries = Entry.objects.count()
    with pytest.raises(ValidationError) as caught:
        move(world, unit, item, **options)
    assert (fresh(unit).item, Entry.objects.count()) == (unit.item, entries)
    return {name: " ".join(texts) for name, texts in caught.value.message_dict.items()}


def test_an_unused_unit_moves_by_page_and_by_route(world, hardware):
    unit, client = hardware.t1, browser(world.project_manager)
    form = {"item": hardware.valve.pk, "serial": "T1", "version": 1}
    assert client.post(f"/projects/LV/units/{unit.pk}/", form).status_code == 302
    assert str(fresh(unit)) == "VALVE/T1"
    url = f"/api/v1/projects/LV/units/{unit.pk}/"
    assert api(world.sma).patch(url, {"item": "ENGINE"}, HTTP_IF_MATCH='"2"').status_code == 403
    moved = api(world.admin).patch(url, {"item": "ENGINE"}, HTTP_IF_MATCH='"2"').json()
    assert (moved["item"], "warnings" in moved) == ("ENGINE", False)
    assert [each.action for each in Entry.objects.about(unit)][:2] == ["unit.moved"] * 2
    twin = create_unit(world.engineer, world.project, hardware.tank, serial="t1")
    assert list(refused(world, twin, hardware.engine)) == ["serial"]


def test_its_records_and_its_status_go_with_it(world, hardware):
    unit, desk = hardware.t1, Desk(world)
    world.run(desk.met("TANKS", item=hardware.tank), unit=unit)
    desk.met("ENGINES", item=hardware.engine)
    report = world.file(unit=unit, kind="failure")
    of_the_whole = world.file(unit=unit, item=hardware.root)
    entry = minor_log.log(world.engineer, world.project, description="Scratch.", unit=unit)
    assert list(refused(world, unit, hardware.engine, reason="")) == ["reason"]
    assert "LV-0001 would move" in refused(world, unit, hardware.engine, user=world.admin)["item"]

    body, url = {"item": "ENGINE", "reason": "A slip."}, f"/api/v1/projects/LV/units/{unit.pk}/"
    moved = api(world.engineer).patch(url, body, HTTP_IF_MATCH='"1"').json()
    assert moved["warnings"] == ["Runs that name ENGINE/T1 under another item: 1."]
    items = [fresh(each).item for each in (report, entry, of_the_whole)]
    assert items == [hardware.engine, hardware.engine, hardware.root]
    assert (
        "moved from Tank (TANK) to Engine (ENGINE): A slip." in Entry.objects.about(entry)[0].reason
    )
    # The failure leaves the old item's figure only when S&MA signs.
    for scope in ({"unit": "ENGINE/T1"}, {"item": "ENGINE"}, {"item": "TANK"}):
        assert ("open_failure", "LV-0001") in desk.blockers(**scope)
    assert findings() == []


@pytest.mark.parametrize("signed", ["report", "waiver", "minor log", "status"])
def test_a_signed_record_holds_it_in_place(world, hardware, signed):
    unit = hardware.t1
    if signed == "report":
        record = world.in_review(unit=unit)
    elif signed == "waiver":
        report = world.advance(world.in_review(disposition="repair"), "action")
        record = world.approve(world.waiver(report, units=[unit]))
    elif signed == "minor log":
        values = {"description": "Scratch.", "disposition": "rework", "rationale": "Cosmetic."}
        record = minor_log.log(world.engineer, world.project, unit=unit, **values)
        minor_log.sign(world.engineer, record, record.version, proof(world.engineer))
    else:
        record = Desk(world).issue(unit="T1")
    assert refused(world, unit, hardware.engine)["item"].startswith(f"{record} names this unit")


@pytest.mark.parametrize("hours", [90, 120])
def test_a_move_lifts_no_life_limit(world, hardware, hours):
    def limit(item, most):
        values = {"item": item, "clock": "hours", "limit": most, "basis": "Fatigue."}
        return life.add_limit(world.engineer, world.project, **values)

    unit = hardware.e1
    limit(hardware.engine, 100)
    world.run(world.campaign(), unit=unit, hours=hours)
    assert "life limit of 100 hours" in refused(world, unit, hardware.tank)["item"]
    loose = limit(hardware.tank, 130)
    assert "a limit as tight" in refused(world, unit, hardware.tank)["item"]
    life.edit_limit(world.engineer, loose, 1, limit=100)
    assert move(world, unit, hardware.tank).item == hardware.tank


def test_nor_by_losing_the_hours_that_a_report_gives(world, hardware):
    for item in (hardware.engine, hardware.tank):
        values = {"item": item, "clock": "hours", "limit": 100, "basis": "Fatigue."}
        life.add_limit(world.engineer, world.project, **values)
    world.file(unit=hardware.e1, item=hardware.valve, operating_hours=120, date_identified=day(2))
    assert "is past its life limit" in refused(world, hardware.e1, hardware.tank)["item"]
