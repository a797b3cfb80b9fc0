import pytest

from praca.audit.verify import findings
from praca.codes.models import DefectCode
from praca.common.errors import Forbidden
from praca.projects import services as projects
from praca.projects.selectors import find_unit
from tests.praca.imports.loading import load, refused


def tree(world):
    return dict(world.project.items.exclude(parent=None).values_list("key", "parent__key"))


def test_items_come_in_any_order_and_once(world):
    text = "Key,Name,Parent,Mass\nSEAL,Seal,Pump,2 g\nPUMP,Pump,eng,\nENG,Engine,,\n"
    load(world, "items", text)
    assert tree(world) == {"SEAL": "PUMP", "PUMP": "ENG", "ENG": "LV"}
    assert world.project.items.get(key="SEAL").imported_columns == {"Mass": "2 g"}
    record, said = load(world, "items", text.replace("Engine", "Motor"))
    assert record is None and "left unchanged: ENG" in said


def test_an_indented_bill_of_materials(world):
    load(world, "items", "Level,Name,Part number\n1,Engine,E.1\n2,Bolt,007\n1,Tank,\n2,Bolt,007\n")
    assert tree(world) == {"E-1": "LV", "007": "E-1", "TANK": "LV", "007-2": "TANK"}


def test_what_cannot_be_a_tree(world):
    text = "key,name,parent\nA,a,B\nB,b,A\nC,c,Z\nD D,d,\nE,e,\ne,e,\nF,,\n"
    assert [(each.line, each.column) for each in refused(world, "items", text)] == [
        *[(2, "parent"), (3, "parent"), (4, "parent"), (5, "key"), (7, "key"), (8, "name")]
    ]


def test_units_keep_their_zeros_and_a_rounded_serial_is_refused(world):
    load(world, "items", "key,name,part number\nPUMP,Pump,P-9\n")
    load(world, "units", "S/N;Part number;Batch\n007;P-9;01\n007;;\n")
    assert set(world.project.units.values_list("item__key", "serial", "lot")) == {
        *[("PUMP", "007", "01"), ("LV", "007", "")]
    }
    assert "rounded" in refused(world, "units", "serial\n1.23E+11\n")[0].cause


def test_codes_are_for_their_keepers(world):
    text = "code,name,category,stage\n881,Mine,Seals,final\n0X1,Debris,Dirt,Initial only\n"
    with pytest.raises(Forbidden):
        load(world, "codes", text)
    assert "left unchanged: 881" in load(world, "codes", text, user=world.sma)[1]
    own = DefectCode.objects.filter(project=world.project)
    assert own.values_list("code", "stage").get() == ("0X1", "initial")


PARTS = ["A-100,Pump", "A-110,Seal", "A-111,Lip", "A-200,Valve", "A-210,Spring"]


def bill(name, cells):
    rows = (f"{cell},1,{part}\n" for cell, part in zip(cells.split(","), PARTS, strict=True))
    return f"{name},Quantity,Part number,Name\n{''.join(rows)}"


@pytest.mark.parametrize(
    ("name", "cells"),
    [
        *((name, "1,1.1,1.1.1,2,2.1") for name in ("Item", "ITEM NO.", "Level", "Gliederung")),
        ("WBS", "1.0,1.10,1.10.3,2.0,2.1"),
        ("Level", ".1,..2,...3,.1,..2"),
        ("Explosion level", "0.1,..2,...3,0.1,..2"),
        ("Lvl", "L0,L1,L2,L0,L1"),
        ("Parent Part Number", ",A-100,A-110,,A-200"),
        ("Parent assy", ",A-100,A-110,,A-200"),
    ],
)
def test_each_way_of_showing_the_structure(world, name, cells):
    load(world, "items", bill(name, cells))
    assert tree(world) == {
        **{"A-100": "LV", "A-110": "A-100", "A-111": "A-110", "A-200": "LV", "A-210": "A-200"}
    }


def test_a_measure_is_no_outline_and_a_broken_outline_is_refused(world):
    faults = refused(world, "items", bill("Item", "1,1.1,1.1,2,3.1"))
    assert [each.line for each in faults] == [4, 6]
    load(world, "items", bill("Length", "1,1.5,2,2.5,3"))
    assert set(tree(world).values()) == {"LV"}


def test_an_outline_that_a_spreadsheet_took_for_numbers(world):
    assert refused(world, "items", "Item,Name\n1E+00,Pump\n1.1E+00,Seal\n")[0].column == "Item"
    load(world, "items", "Pos;Name\n1;Pump\n1,1;Seal\n")
    assert tree(world) == {"PUMP": "LV", "SEAL": "PUMP"}


def test_each_use_of_an_assembly_has_its_own_parts(world):
    load(world, "items", "Part no,Name,Parent PN\n" + "P,Pump,\nS,Seal,P\n" * 2)
    assert tree(world) == {"P": "LV", "S": "P", "P-2": "LV", "S-2": "P-2"}


def test_the_root_of_another_project_is_this_root(world):
    other = projects.create_project(world.root, "NEW", name="Copy")
    there = {"user": world.root, "project": other}
    text = "key,name,parent,part_number\nLV,Launcher,,\nPUMP,Pump,LV,\n"
    assert "taken as this project’s root" in load(world, "items", text, **there)[1]
    assert dict(other.items.values_list("key", "parent__key")) == {"NEW": None, "PUMP": "NEW"}
    again, said = load(world, "items", text + "\n", **there)
    assert again is None and "other values" not in said
    load(world, "units", "serial,item\n007,LV\n", **there)
    load(world, "problems", "title,date,item,unit\nLeak,2024-01-01,LV,LV/007\n", **there)
    report = other.problems.get()
    assert (report.item, report.unit) == (other.root_item, find_unit(other, "LV/007"))
    assert list(findings()) == []
