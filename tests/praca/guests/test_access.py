from tests.praca.guests.records import guest, share
from tests.world import api, browser


def test_a_guest_reaches_only_the_report_that_is_shared(world):
    shared, other, supplier = world.file(), world.file(), guest(world)
    share(world, shared, supplier)
    client = browser(supplier)
    assert "LV-0001" in client.get("/").text
    assert client.get(shared.get_absolute_url()).status_code == 200
    assert client.get(other.get_absolute_url()).status_code == 404
    assert client.get("/lessons/").status_code == 404
    assert api(supplier).get("/api/v1/projects/LV/members/").status_code == 404
