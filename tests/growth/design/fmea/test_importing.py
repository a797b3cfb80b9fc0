import io

import openpyxl
import pytest
from django.core.management import call_command
from django.db import connection
from django.test.utils import CaptureQueriesContext

from growth.design.fmea import services
from growth.design.fmea.importing.columns import read_criticality
from growth.design.fmea.models import FailureMode
from praca.audit.verify import findings
from praca.projects.services import create_project
from tests.growth.design.fmea.bench import accept, failure, item, mode
from tests.praca.imports.loading import load, refused
from tests.world import api, day

SHEET = """\
Pump FMEA;;;;;;
Component;Potential Failure Mode(s);Cause;Effect;Criticality;Action;Status
Pump;Binding;Debris;Slow;Minor;Filter;Completed
;;Wear;Stops;Critical;Coating;
;Leak;Cut seal;ditto;;;In progress
Valve;;;;;;
;Leak;Scratch;Drip;Cat 1R;;
Prepared by AB;;;;;;
"""


def stored(*names):
    return list(FailureMode.objects.values_list("item__key", "name", *names))


def test_a_worksheet_as_people_lay_it_out_comes_in_once(world, tmp_path):
    item(world, "PUMP"), item(world, "VALVE")
    (path := tmp_path / "fmea.csv").write_text(SHEET)
    call_command(
        "import", "fmea", path, project="LV", user="engineer", stdout=(out := io.StringIO())
    )
    assert stored("cause", "end_effect", "criticality", "status") == [
        ("PUMP", "Binding", "Debris\nWear", "Slow\nStops", "2", "open"),
        ("PUMP", "Leak", "Cut seal", "Stops", "", "planned"),
        ("VALVE", "Leak", "Scratch", "Drip", "1R", "open"),
    ]
    for told in ("describe no failure: 6, 8", "as 2", "no criticality", "dated today"):
        assert told in out.getvalue()
    again, said = load(world, "fmea", SHEET.replace("Scratch", "Dent"))
    assert again is None and "left unchanged: VALVE" in said


def test_merged_cells_and_a_header_of_two_rows(world):
    item(world, "PUMP")
    book = openpyxl.Workbook()
    for row in (
        ["Item", "Failure mode", "Crit.", "Severity", "Failure effects"],
        [None, None, None, None, "Local", "Next higher level", "End"],
        ["PUMP", "Rub", 1, 9, "Heat", "Fire", "Loss"],
        [None, "Crack", None, 8, "Leak"],
    ):
        book.active.append(row)
    for cells in ("A1:A2", "B1:B2", "E1:G1", "A3:A4", "C3:C4", "G3:G4"):
        book.active.merge_cells(cells)
    book.save(data := io.BytesIO())
    load(world, "fmea", data.getvalue())
    assert stored(
        "criticality", "local_effect", "next_effect", "end_effect", "imported_columns"
    ) == [
        ("PUMP", "Rub", "1", "Heat", "Fire", "Loss", {"Severity": "9"}),
        ("PUMP", "Crack", "1", "Leak", "", "Loss", {"Severity": "8"}),
    ]


def test_every_fault_is_told_and_nothing_is_saved(world):
    item(world, "PUMP")
    mode(world)
    text = (
        "item,mode,cause,criticality,also known as\n"
        "LV,Good,,1,\nPUMP,,Wear,,\nNONE,Rub,,,\nLV,Rub,,7,\nLV,Drip,,,leak\n"
    )
    assert sorted(fault.line for fault in refused(world, "fmea", text)) == [3, 4, 5, 6]


def test_ways_to_write_a_criticality():
    written = {"1r": "1R", "2/1R": "1R", "1R3": "1R", "Cat. II": "2", "1/1": "1", "3.0": "3"}
    written |= {"Crit 1 S": "1S", "Catastrophic": "1", "Critical": "2", "IV - Minor": "4"}
    assert {text: read_criticality(text) for text in written} == written
    for text in ("10", "1?", "1/2", "2/1", "3R", "High", "1.5", "1 - Minor", "I/I"):
        with pytest.raises(ValueError, match="not one of"):
            read_criticality(text)


def test_our_export_imports_again_without_counts_or_acceptances(world):
    texts = dict.fromkeys(("function", "cause", "local_effect", "next_effect"), "=1+1\nMore")
    texts |= {"other_names": "Drip\nSeep", "retention_rationale": "Kept.", "reference": "007"}
    accept(world, mode(world, "-5 V lost", criticality="1S", status="specified", **texts))
    mode(world, "Bare", identified_on=day(6))
    services.retire_mode(world.engineer, mode(world, "Gone"), 1, "Designed out.")
    failure(world, "Seep")
    names = [name for name in FailureMode.FIELDS if name != "item"]
    ours = list(FailureMode.objects.live().values(*names))
    for kind in ("csv", "xlsx"):
        data = api(world.viewer).get(f"/api/v1/projects/LV/export/fmea.{kind}").getvalue()
        assert kind == "xlsx" or (b",1,0,2024-01-10," in data and b"'=1+1" in data)
        assert load(world, "fmea", data)[0] is None
        other = create_project(world.root, kind.upper(), name="Other")
        load(
            world, "fmea", data, user=world.root, project=other, values={"item": {"LV": other.key}}
        )
        assert list(other.failure_modes.values(*names)) == ours
        for row in other.failure_modes.all():
            assert (row.accepted_on, row.imported_columns) == (None, {"item, as written": "LV"})
    assert findings() == []


def test_more_rows_take_no_more_queries(world):
    counts = []
    for size in (2, 40):
        text = "Failure mode,Cause\n" + "".join(f"Mode {size} {n},Wear\n" for n in range(size))
        with CaptureQueriesContext(connection) as queries:
            assert load(world, "fmea", text, defaults={"item": "LV"})[0].added == size
        counts.append(len(queries))
    assert counts[0] == counts[1]


def two_rows(upper, lower, row, form):
    if form == "csv":
        return "\n".join([upper, lower, row])
    book, file = openpyxl.Workbook(), io.BytesIO()
    for text in (upper, lower, row):
        book.active.append([cell or None for cell in text.split(",")])
    for column, name in enumerate(lower.split(","), start=1):
        if not name:
            book.active.merge_cells(None, 1, column, 2, column)
    book.save(file)
    return file.getvalue()


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_an_aiag_worksheet_keeps_its_scores_before_and_after_the_action(world, form):
    item(world, "PUMP")
    upper = (
        "Item,Potential Failure Mode,Sev,Current Design Controls,,Detection,RPN,Action Results,,"
    )
    lower = ",,,Prevention,Detection,,,Actions Taken,Sev,RPN"
    load(world, "fmea", two_rows(upper, lower, "Pump,Leak,7,Spec,Leak test,3,84,Lip,6,42", form))
    kept = {"Sev": "7", "Prevention": "Spec", "Detection": "3", "RPN": "84", "Actions Taken": "Lip"}
    kept |= {"Action Results: Sev": "6", "Action Results: RPN": "42"}
    assert stored("detection", "imported_columns") == [("PUMP", "Leak", "Leak test", kept)]


def test_merged_headings_show_a_second_row_of_any_names(world):
    item(world, "PUMP")
    load(world, "fmea", two_rows("Item,Mode,Owner,", ",,Who,When", "Pump,Leak,AB,May", "xlsx"))
    assert stored("imported_columns") == [("PUMP", "Leak", {"Who": "AB", "When": "May"})]


def test_a_detection_score_is_no_method(world):
    item(world, "PUMP")
    rows = "".join(f"Pump,Leak,Drip tray,{score}\n" for score in (3, 3, 5))
    load(world, "fmea", f"Item,Failure Mode,Current Controls,Detection\n{rows}")
    assert stored("detection", "imported_columns") == [
        ("PUMP", "Leak", "Drip tray", {"Detection": "3\n3\n5"})
    ]


@pytest.mark.parametrize(
    ("scores", "choices", "category"),
    [
        ("1,1,1", {}, ""),
        ("1E+00,1E+00,1", {}, ""),
        ("7,4,28", {}, ""),
        ("9,2,1", {}, "1"),
        ("1,1,1", {"columns": {"criticality": "Criticality"}}, "1"),
    ],
)
def test_severity_times_occurrence_is_no_category(world, scores, choices, category):
    item(world, "PUMP")
    text = f"Item,Failure Mode,Severity,Occurrence,Criticality\nPump,Paint fades,{scores}\n"
    load(world, "fmea", text, **choices)
    assert stored("criticality") == [("PUMP", "Paint fades", category)]
