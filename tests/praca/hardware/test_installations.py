import pytest
from django.core.exceptions import ValidationError

from praca.audit.verify import findings
from praca.common.errors import Forbidden, Refused
from praca.hardware import services
from praca.hardware.structure import Contents
from tests.praca.hardware.shop import Shop
from tests.world import api, day, version


@pytest.fixture
def shop(world):
    return Shop(world)


def held(shop, serial, on):
    return [(depth, part.name) for depth, part in Contents(shop[serial], day(on)).walk()]


def test_a_unit_shows_what_it_held_on_any_date(shop):
    shop.install("E1", "S1", 2)
    first = shop.install("P1", "E1", 1)
    shop.install(shop.lot("B-7"), "P1", 1, quantity=4)
    services.replace(
        shop.world.engineer, first, 1, part={"unit": shop["P2"]}, date=day(5), reason="Noisy."
    )
    shop.install("P1", "E2", 5)
    assert held(shop, "S1", 1) == []
    assert held(shop, "S1", 4) == [(0, "ENGINE/E1"), (1, "PUMP/P1"), (2, "lot BEARING/B-7")]
    assert held(shop, "S1", 5) == [(0, "ENGINE/E1"), (1, "PUMP/P2")]
    contents = Contents(shop["S1"])
    assert contents.path_to(contents.units[shop["P2"].pk]) == "STAGE/S1 › ENGINE/E1 › PUMP/P2"
    assert findings() == []


def test_what_cannot_be_is_refused_with_the_cause_however_it_is_back_dated(shop):
    user = shop.world.engineer
    pump = shop.remove(shop.install("P1", "E1", 5), 9)
    later = shop.install("E1", "S1", 7)
    with pytest.raises(ValidationError, match=f"in ENGINE/E1 from {day(5)} to {day(9)}, and can"):
        shop.install("P1", "E2", 2)
    with pytest.raises(ValidationError, match=f"inside itself on {day(7)}: STAGE/S1 › ENGINE/E1"):
        shop.install("S1", "P1", 1)
    with pytest.raises(ValidationError, match="inside itself"):
        shop.install("S1", "S1", 1)
    with pytest.raises(ValidationError, match="before it was installed"):
        shop.remove(later, 6)
    with pytest.raises(Refused, match="was removed"):
        shop.remove(pump, 10)
    shop.install("S1", "P1", 9)  # Odd, but the pump had left by then.
    with pytest.raises(ValidationError, match="inside itself"):
        services.correct(user, pump, version(pump), "Never came out.", removed_on=None)
    services.void(user, later, 1, "Another engine.")
    assert services.correct(user, pump, 2, "Never came out.", removed_on=None).removal_reason == ""
    with pytest.raises(Forbidden):
        services.void(shop.world.member("reporter", "reporter"), pump, 3, "No.")


def test_part_of_a_lot_comes_out_and_the_rest_stays(shop):
    row = shop.install(shop.lot("B-7"), "P1", quantity=4)
    with pytest.raises(ValidationError, match="from 1 to the 4 installed"):
        shop.remove(row, 3, quantity=5)
    shop.remove(row, 3, quantity=1)
    assert [[p.quantity for p in Contents(shop["P1"], day(n)).parts] for n in (2, 3)] == [[4], [3]]


def test_a_lot_that_a_report_names_keeps_its_code(shop):
    lot = services.edit_lot(shop.world.engineer, shop.lot("B7"), 1, code="B-7")
    shop.world.file(lot_affected="b-7")
    with pytest.raises(ValidationError, match="Other records name this lot"):
        services.edit_lot(shop.world.engineer, lot, 2, code="B-8")


def test_the_routes(shop):
    client, route = api(shop.world.engineer), "/api/v1/projects/LV/installations/"
    body = {"unit": shop["C1"].serial, "parent": shop["S1"].serial, "date": str(day(2))}
    made = client.post(route, body).json()
    assert made["warnings"] == ["Crane (CRANE) is not below Stage (STAGE) in the product tree."]
    assert "already" in client.post(route, body).json()["errors"]["unit"][0]
    removal = f"{route}{made['id']}/remove/"
    assert list(client.post(removal, {"date": str(day(3))}).json()["errors"]) == ["reason"]
    answer = client.post(removal, {"date": str(day(3)), "reason": "A slip."})
    assert answer.json()["removed_on"] == str(day(3))
