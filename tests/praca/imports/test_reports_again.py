"""A log of reports that is kept up elsewhere, and imported again."""

from datetime import date

import pytest

from praca.audit.verify import findings
from praca.imports.choices import Choices
from praca.imports.importer import Importer
from praca.problems.services.editing import edit
from tests.praca.imports.loading import load, refused, undo

HEAD = "ncr_id,Date opened,Status,Date closed,Description\n"
NCRS = HEAD + "NCR-0412,2024-01-01,Open,,Bore oversize\nNCR-0413,2024-01-02,Open,,Thread damaged\n"
LOG = "date,title,description\n2024-01-01,Leak,At the seal\n2024-01-02,Crack,In the weld\n"


def described(world):
    return list(world.project.problems.order_by("sequence").values_list("description", flat=True))


@pytest.mark.parametrize("first", [{}, {"legacy_id": ""}])
def test_a_changed_status_is_shown_and_closes_nothing(world, first):
    load(world, "problems", NCRS, columns=first)
    later = NCRS.replace("Open,,Bore", "Closed,2024-01-09,Bore")
    importer = Importer(world.engineer, world.project, "problems", Choices())
    plan = importer.read("later.csv", later.encode()).check()
    assert plan.added == 0 and (2, "LV-0001", "State", "open", "closed") in plan.differences
    _, said = load(world, "problems", later, answers={"changed": "update"})
    assert "only signatures move a report" in said
    assert [each.state for each in world.project.problems.all()] == ["analysis"] * 2


def test_an_edited_row_edits_its_report_unless_that_is_locked(world):
    load(world, "problems", LOG)
    world.advance(world.project.problems.get(title="Crack"), "review")
    edited = LOG.replace("the seal", "both seals")
    load(world, "problems", edited)
    assert described(world) == ["At the seal", "In the weld"]
    load(world, "problems", edited, answers={"changed": "update"})
    later = edited.replace("weld", "root")
    record, said = load(world, "problems", later, answers={"changed": "update"})
    assert record is None and "rejected or reopened: LV-0002." in said
    assert described(world) == ["At both seals", "In the weld"] and findings() == []


def test_a_new_column_adds_only_the_new_row(world):
    load(world, "problems", LOG)
    head, *rows = LOG.splitlines()
    later = [f"{head},Shift", *(f"{row},Night" for row in (*rows, "2024-01-02,Crack,In the bore"))]
    assert load(world, "problems", "\n".join(later))[0].added == 1


@pytest.mark.parametrize(("old", "new"), [("01-02", "01-03"), ("Crack,In the weld", "Split,Seam")])
def test_a_row_that_took_the_place_of_a_missing_one_is_in_doubt(world, old, new):
    load(world, "problems", LOG)
    (fault,) = refused(world, "problems", later := LOG.replace(old, new))
    assert (fault.line, "may be LV-0002" in fault.cause) == (3, True)
    assert load(world, "problems", later, answers={"doubtful": "skip"})[0] is None
    assert load(world, "problems", later, answers={"doubtful": "add"})[0].added == 1


def test_a_log_with_no_row_left_as_it_was_is_in_doubt_and_another_is_new(world):
    load(world, "problems", LOG)
    edited = LOG.replace("the seal", "a seal").replace("01-02", "01-03")
    assert [fault.line for fault in refused(world, "problems", edited)] == [2, 3]
    other = "id,date,title\n7,2024-01-01,Dent\n7,2024-01-02,Scratch\n"
    record, said = load(world, "problems", other)
    assert record.added == 2 and "on more than one row: 7." in said


def test_a_dropped_column_takes_nothing_away(world):
    load(world, "problems", "id,date,title,description\n7,2024-01-01,Leak,At the seal\n")
    later = "id,date,title,location\n7,2024-01-01,Leak,Bay 2\n"
    load(world, "problems", later, answers={"changed": "update"})
    assert (described(world), world.project.problems.get().location) == (["At the seal"], "Bay 2")


def test_the_only_row_of_a_later_import_is_known_after_an_edit(world):
    load(world, "problems", LOG)
    load(world, "problems", later := LOG + "2024-01-03,Leak,At the pump\n")
    (fault,) = refused(world, "problems", later.replace("the pump", "both pumps"))
    assert (fault.line, "may be LV-0003" in fault.cause) == (4, True)


@pytest.mark.parametrize(("title", "text"), [("Leak", "At the aft seal"), ("Drip", "At the seal")])
def test_a_new_row_does_not_take_the_report_of_an_edited_one(world, title, text):
    load(world, "problems", LOG)
    later = LOG.replace("At the seal", f"Under the tank\n2024-01-01,{title},{text}")
    load(world, "problems", later, answers={"changed": "update"})
    assert described(world) == [text, "In the weld", "Under the tank"]


@pytest.mark.parametrize(("legacy_id", "plans", "added"), [("", 1, 2), ("NCR-0412", 2, 1)])
def test_a_report_filed_meanwhile_matters_only_with_an_identifier(world, legacy_id, plans, added):
    stages = []
    importer = Importer(
        world.engineer, world.project, "problems", Choices(), lambda stage, *_: stages.append(stage)
    )
    importer.read("log.csv", NCRS.encode()).check()
    world.file(title="Bore oversize", date_identified=date(2024, 1, 1), legacy_id=legacy_id)
    record, _ = importer.commit()
    assert (stages.count("Checking"), record.added) == (plans, added)


def test_a_row_that_is_changed_back_is_shown_and_takes_its_edit_back(world):
    load(world, "problems", LOG)
    load(world, "problems", LOG.replace("the seal", "both seals"), answers={"changed": "update"})
    assert "left as they are here: LV-0001." in load(world, "problems", LOG)[1]
    _, said = load(world, "problems", LOG, answers={"changed": "update"})
    assert said.startswith("Imported edits to 1 report in LV.")
    assert described(world) == ["At the seal", "In the weld"]
    assert load(world, "problems", LOG, answers={"changed": "update"})[0] is None


def test_an_action_that_is_changed_back_takes_its_edit_back(world):
    log = "id,date,title,Corrective action\n7,2024-01-01,Leak,Replace the aft seal\n"
    for each in (log, log.replace("aft", "front"), log):
        load(world, "problems", each, answers={"changed": "update"})
    assert world.project.problems.get().actions.get().text == "Replace the aft seal"


def test_after_an_update_is_undone_the_first_row_takes_back_no_edit_made_here(world):
    update = {"answers": {"changed": "update"}}
    load(world, "problems", LOG)
    undo(world, load(world, "problems", LOG.replace("the seal", "both seals"), **update)[0])
    report = world.project.problems.get(title="Leak")
    edit(world.engineer, report, report.version, description="At the aft seal")
    load(world, "problems", LOG, **update)
    assert described(world) == ["At the aft seal", "In the weld"]


def test_identifiers_that_a_spreadsheet_stripped_of_zeros_add_nothing(world):
    load(world, "problems", NCRS.replace("NCR-", "0"))
    assert load(world, "problems", NCRS.replace("NCR-0", ""))[0] is None


@pytest.mark.parametrize(
    ("old", "new"), [("NCR-0413", "NCR-0431"), ("01-02,Open,,Thread", "01-05,Open,,Insert")]
)
def test_a_row_that_keeps_only_its_identifier_or_all_but_that_is_in_doubt(world, old, new):
    load(world, "problems", NCRS)
    (fault,) = refused(world, "problems", later := NCRS.replace(old, new))
    assert (fault.line, "may be LV-0002" in fault.cause) == (3, True)
    assert load(world, "problems", later, answers={"doubtful": "skip"})[0] is None
    assert load(world, "problems", later, answers={"doubtful": "add"})[0].added == 1
