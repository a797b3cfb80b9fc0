import pytest
from django.core.exceptions import ValidationError

from praca.audit.verify import findings
from praca.common.errors import Forbidden
from praca.hardware.services import add_lot
from praca.search.go_to import destinations
from praca.suppliers.matching import bare_name
from praca.suppliers.services.suppliers import match_spellings
from tests.praca.guests.records import guest
from tests.praca.suppliers.records import supplier, with_part
from tests.world import api, browser, version

PAGES, API = "/projects/LV/suppliers/", "/api/v1/projects/LV/"


@pytest.mark.parametrize(
    ("text", "bare"),
    [
        ("ACME  Seals, Inc.", "acmeseals"),
        ("Acme-Seals L.L.C.", "acmeseals"),
        ("Müller GmbH & Co. KG", "muller"),
        ("Co Valves", "covalves"),
        ("AG", "ag"),
    ],
)
def test_a_name_is_compared_without_its_trimmings(text, bare):
    assert bare_name(text) == bare


def test_spellings_are_proposed_confirmed_and_undone_and_never_rewritten(world):
    typed = ["ACME Seals, Inc.", "ACME Seals, Inc.", "Acme Seels", "Bolt Works"]
    reports = [with_part(world, each) for each in typed]
    world.advance(with_part(world, "Only on a void report"), "void")
    add_lot(
        world.engineer, world.project, item=world.project.root_item, code="1", supplier=typed[0]
    )
    acme, page = supplier(world), browser(world.engineer)
    listed = api(world.viewer).get(f"{API}supplier-spellings/").json()["results"]
    assert [tuple(row.values()) for row in listed] == [
        ("ACME Seals, Inc.", 2, 1, 0, None, "Acme Seals", False),
        ("Acme Seels", 1, 0, 0, None, "Acme Seals", True),
        ("Bolt Works", 1, 0, 0, None, None, False),
    ]
    shown = page.get(f"{PAGES}spellings/").text
    assert 'Inc." checked' in shown and 'Seels" checked' not in shown
    assert "LV-0001" not in page.get(acme.get_absolute_url()).text

    versions = [version(each) for each in reports]
    for _ in range(2):
        sent = page.post(f"{PAGES}spellings/confirm/", {"matches": [f"{acme.pk}:{typed[0]}"]})
        assert sent.status_code == 302
    shown = page.get(acme.get_absolute_url()).text
    assert "LV-0001" in shown and "LV-0002" in shown and "LV-0003" not in shown
    page.post(f"{PAGES}spellings/{acme.spellings.get().pk}/undo/")
    assert "LV-0001" not in page.get(acme.get_absolute_url()).text
    assert [version(each) for each in reports] == versions
    assert [part.supplier for each in reports for part in each.parts.all()] == typed
    assert findings() == []


def test_a_supplier_is_added_from_a_spelling_with_those_like_it(world):
    for spelled in ("Bolt Works", "BOLT WORKS Ltd", "Nut Works"):
        with_part(world, spelled)
    page, address = browser(world.engineer), f"{PAGES}new/?spelling=Bolt+Works"
    alike = [text for text, _ in page.get(address).context["form"].fields["spellings"].choices]
    assert sorted(alike) == ["BOLT WORKS Ltd", "Bolt Works"]
    page.post(address, {"name": "Bolt Works", "code": "1AB23", "spellings": alike})
    assert world.project.suppliers.get().spelled == alike
    assert ("Supplier", "Bolt Works") in [d[:2] for d in destinations(world.viewer, None, "1ab23")]
    assert destinations(world.outsider, None, "1ab23") == []


def test_a_name_a_spelling_and_a_guest_each_belong_to_one_supplier(world):
    with_part(world, "Acme")
    visitor = guest(world)
    supplier(world, spellings=["Acme"], guests=[visitor])
    for values, words in (
        ({"name": "ACME SEALS"}, "of this name"),
        ({"spellings": ["Acme"]}, "Undo that first"),
        ({"spellings": ["Nobody’s"]}, "No record spells"),
        ({"guests": [visitor]}, "answers for Acme Seals"),
        ({"guests": [world.viewer]}, "not a guest"),
    ):
        with pytest.raises(ValidationError, match=words):
            supplier(world, **{"name": "Other"} | values)
    with pytest.raises(Forbidden):
        match_spellings(world.viewer, world.project, [])
    assert world.project.suppliers.count() == 1


def test_the_api_adds_edits_and_matches(world):
    with_part(world, "acme")
    guest(world)
    client = api(world.engineer)
    made = client.post(f"{API}suppliers/", {"name": "Acme", "guests": ["supplier"]}, "json")
    address = f"{API}suppliers/{made.json()['id']}/"
    assert made.json()["guests"] == ["supplier"]
    assert client.post(f"{address}match/", {"spelling": "acme"}, "json").json()["spellings"] == [
        "acme"
    ]
    edit = {"retired": True, "guests": []}
    assert client.patch(address, edit, "json", HTTP_IF_MATCH=made["ETag"]).status_code == 412
    now = client.patch(address, edit, "json", HTTP_IF_MATCH=client.get(address)["ETag"]).json()
    assert (now["retired"], now["guests"]) == (True, [])
    assert client.post(f"{address}unmatch/", {"spelling": "acme"}, "json").json()["spellings"] == []
