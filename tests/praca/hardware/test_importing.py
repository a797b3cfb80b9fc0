from functools import partial

import pytest
from django.core.exceptions import ValidationError

from praca.articles.services import add_lines
from praca.audit.verify import findings
from praca.common.errors import Refused
from praca.hardware import services
from praca.hardware.structure import Contents
from praca.imports.undo.services import undo_import
from tests.praca.hardware.shop import Shop
from tests.praca.imports.loading import load, refused
from tests.praca.transfer.moving import move, new_project
from tests.racing import race
from tests.world import browser, day

TREE = "key,name,parent,rev,gse\nENGINE,Engine,,C,\nPUMP,Pump,ENGINE,,\nCRANE,Crane,,,yes\n"
HEADER = "serial,item,revision,installed_in,installed_on,position\n"
UNITS = f"{HEADER}P1,PUMP,B,e1,2024-03-02,Fuel\nE1,ENGINE,,LV/V1,2024-03-05,\nV1,,,,,\n"
LOTS = (
    "lot,item,supplier,quantity,installed_in,installed_on,installed_quantity\n"
    "B-7,PUMP,Acme,5,P1,2024-03-01,4\nb-7,PUMP,,,E1,2024-03-01,2\nB-8,CRANE,,,,,\n"
)
UNITS_BUILT = [("ENGINE/E1", "", "", 1), ("PUMP/P1", "B", "Fuel", 1)]
BUILT = [*UNITS_BUILT, ("lot PUMP/B-7", None, "", 4), ("lot PUMP/B-7", None, "", 2)]


def built(world):
    contents = Contents(world.project.units.get(serial="V1"))
    return sorted((p.name, p.revision, p.position, p.quantity) for p in contents.parts)


def assert_built(world, expected):
    assert built(world) == sorted(expected)


def test_a_vehicle_comes_in_once_and_goes_out_whole(world):
    load(world, "items", TREE)
    load(world, "units", "serial,item,revision,position\nP1,PUMP,B,Shelf 4\n")
    assert "Imported 2 units and 2 installations" in load(world, "units", UNITS)[1]
    said = load(world, "lots", LOTS)[1]
    assert "2 lots and 2 installations" in said and "than were received, from: PUMP/B-7" in said
    for kind, text in (("units", UNITS), ("lots", LOTS)):
        assert load(world, kind, text + "\n")[0] is None
    assert_built(world, BUILT)
    there = new_project(world)
    for kind in ("items", "units", "lots"):
        load(there, kind, b"".join(browser(world.viewer).get(f"/projects/LV/export/{kind}.csv")))
    assert_built(there, UNITS_BUILT)
    items = there.project.items
    assert (items.get(revision="C").key, items.get(ground_equipment=True).key) == (
        "ENGINE",
        "CRANE",
    )
    assert there.project.lots.get(supplier="Acme").quantity == 5


def test_faults_name_their_lines(world):
    load(world, "items", TREE)
    load(world, "units", UNITS)
    rows = {
        "A,PUMP,,B,2024-01-01,": "",
        "B,PUMP,,A,2024-01-02,": "inside itself on 2024-01-02: PUMP/B › PUMP/A › PUMP/B",
        "P1,PUMP,,V1,2024-04-01,": "recorded in ENGINE/E1 since 2024-03-02",
        "C,PUMP,,X9,2024-01-01,": "is no unit of this project or file",
        "D,PUMP,,V1,,": "Installed on",
        "F,PUMP,,,2024-01-01,": "is blank",
        "G,PUMP,,V1,2099-01-01,": "future",
    }
    found = {fault.line: fault.cause for fault in refused(world, "units", HEADER + "\n".join(rows))}
    expected = {line: cause for line, cause in enumerate(rows.values(), 2) if cause}
    assert found.keys() == expected.keys()
    assert all(expected[line] in found[line] for line in found), found
    more = "B-7,PUMP,Other,,,,\nB-7,PUMP,,,P1,2024-03-01,1\nB-9,PUMP,,,P1,2024-03-01,0\n"
    assert [fault.line for fault in refused(world, "lots", LOTS + more)] == [5, 6, 7]


def test_undoing_leaves_what_a_standing_record_names_and_the_project_moves(world):
    project = world.project
    tree, units, lots = (
        load(world, *each)[0] for each in (("items", TREE), ("units", UNITS), ("lots", LOTS))
    )
    undo_import(world.engineer, units, "Wrong file.")
    assert sorted(project.units.values_list("serial", flat=True)) == ["E1", "P1"]
    assert not project.installations.standing().filter(lot=None)
    with pytest.raises(Refused, match=r"[Nn]othing"):
        undo_import(world.engineer, tree, "A lot names the crane, and units the rest.")
    undo_import(world.engineer, lots, "Wrong file.")
    assert not project.lots.exists() and not project.installations.standing()
    for row in project.installations.all():
        assert browser(world.viewer).get(row.get_absolute_url()).status_code == 200
    load(world, "units", UNITS)
    load(world, "lots", LOTS)
    removal = {"date": day(1).replace(year=2025), "problem": world.file()}
    services.remove(world.engineer, project.installations.standing().get(quantity=2), **removal)
    there = move(world)
    assert_built(there, BUILT[:3])
    assert there.project.installations.get(problem__isnull=False).problem.project == there.project
    assert not list(findings())


@pytest.mark.django_db(transaction=True)
def test_of_two_people_installing_one_unit_the_second_is_told_where_it_is(world):
    shop = Shop(world)
    first, second = (
        partial(services.install, user, world.project, unit=shop["P1"], parent=shop[e], date=day(1))
        for user, e in ((world.engineer, "E1"), (world.sma, "E2"))
    )
    refusal = race(first, second)
    assert isinstance(refusal, ValidationError) and "recorded in ENGINE/E1" in str(refusal)
    assert world.project.installations.count() == 1


def test_undoing_an_import_that_placed_a_held_part_waits_for_sma(world):
    load(world, "items", TREE)
    units = load(world, "units", UNITS)[0]
    pump = world.project.units.get(serial="P1")
    add_lines(world.engineer, world.file(), [{"unit": pump, "hold": True}])
    assert undo_import(world.engineer, units, "Wrong file.").pending
    assert pump.installations.standing().exists()
