"""Undoing an import of reports, items, units or codes."""

import pytest
from django.core.exceptions import ValidationError
from django.db import connection

from praca.audit.verify import findings
from praca.codes.models import DefectCode
from praca.common.errors import Forbidden, Refused
from praca.imports.models import RECORDS_WRITTEN
from praca.imports.undo import entries, services
from praca.imports.undo.plan import UndoPlan
from praca.notices.models import Notice
from praca.problems import services as problems
from praca.problems.models import Problem
from tests.praca.imports.loading import accept, load, sign_undo, undo
from tests.world import PASSWORD, api, browser, fresh, proof, version

LOG = (
    "id,title,date,status,kind\n"
    "N1,Seal cut,2024-01-01,closed,failure\n"
    "N2,Pin bent,2024-01-02,open,failure\n"
    "N3,Twice,2024-01-03,cancelled,\n"
)
TREE = "key,name,parent\nPUMP,Pump,\nSEAL,Seal,PUMP\nTANK,Tank,\n"


def states(world):
    return list(world.project.problems.order_by("sequence").values_list("state", flat=True))


def report(number):
    return Problem.objects.get(sequence=number)


def asked_of(user):
    return [each.headline for each in Notice.objects.unread().filter(user=user)]


def test_reports_are_voided_by_one_signature_and_can_be_imported_again(world):
    record, _ = load(world, "problems", LOG)
    asked = services.undo_import(world.engineer, record, "Wrong project.")
    assert asked.pending and states(world) == ["closed", "analysis", "void"]
    assert "Undoing Import 1 waits for your signature" in asked_of(world.sma)
    assert "Sign its undoing" in browser(world.sma).get("/").text
    with pytest.raises(Refused, match="already waits"):
        services.undo_import(world.engineer, record, "Again.")

    sign_undo(world.sma, asked)
    assert (states(world), record.undone) == (["void"] * 3, "Undone")
    assert (asked_of(world.sma), asked_of(world.engineer)) == ([], ["Import 1 was undone"])
    page = browser(world.viewer).get(report(1).get_absolute_url()).text
    assert "voided when Import 1 was undone" in page
    with pytest.raises(Refused, match="Nothing of Import 1 can be undone"):
        services.undo_import(world.engineer, record, "Again.")

    assert load(world, "problems", LOG)[0].added == 3
    assert load(world, "problems", LOG)[0] is None
    assert findings() == []


def test_whoever_asked_or_wrote_the_analysis_cannot_sign(world):
    record, _ = load(world, "problems", "title,date,cause\nLeak,2024-01-01,Burr\n", user=world.sma)
    own = services.undo_import(world.sma, record, "Wrong file.")
    with pytest.raises(Forbidden, match="You asked"):
        sign_undo(world.sma, own)
    with pytest.raises(Forbidden, match="Only the person who asked"):
        services.withdraw_undo(world.engineer, own)
    services.withdraw_undo(world.sma, own)
    asked = services.undo_import(world.engineer, record, "Wrong file.")
    with pytest.raises(Forbidden, match="You wrote in C"):
        sign_undo(world.sma, asked)
    with pytest.raises(Forbidden, match="needs S&MA"):
        sign_undo(world.project_manager, asked)
    with pytest.raises(Forbidden):
        services.undo_import(world.viewer, record, "Wrong file.")
    services.decline_undo(world.sma, asked, "They are real.")
    assert (states(world), record.undone, findings()) == (["analysis"], "", [])


def test_reports_worked_on_since_are_named_and_stay_unless_included(world):
    record, _ = load(world, "problems", LOG)
    accept(world.sma, record)
    world.advance(report(2), "action")
    assert [each.name for each in UndoPlan(record).worked_on] == ["LV-0001", "LV-0002"]

    done = undo(world, record)
    assert (states(world), record.undone) == (["closed", "action", "void"], "Partly undone")
    assert "LV-0002 stays. Report passed review, by" in done.summary
    with pytest.raises(ValidationError, match="worked on since"):
        undo(world, record)

    undo(world, record, with_worked_on=True)
    assert (states(world), record.undone) == (["void"] * 3, "Undone")
    assert report(1).verification is None and not report(2).signatures.standing()
    assert findings() == []

    problems.reopen(world.sma, report(2), version(report(2)), "analysis", "It was real.")
    assert load(world, "problems", LOG)[0].added == 2
    assert findings() == []


def test_a_dissent_or_a_shared_plan_keeps_a_report(world):
    record, _ = load(world, "problems", LOG.replace("closed", "open"))
    problems.record_dissent(world.viewer, report(1), "It is real.")
    world.occurrence(report(2))
    done = undo(world, record, with_worked_on=True)
    assert states(world) == ["analysis", "analysis", "void", "analysis"]
    assert "dissent on it is not answered" in done.summary
    assert "LV-0004 shares its corrective action" in done.summary


def test_the_signer_reads_again_if_a_report_was_worked_on_meanwhile(world):
    record, _ = load(world, "problems", LOG)
    asked = services.undo_import(world.engineer, record, "Wrong file.", with_worked_on=True)
    seen = UndoPlan(record, True).fingerprint
    problems.add_comment(world.engineer, report(2), "Seen again today.")
    with pytest.raises(Refused, match="changed since you read"):
        services.approve_undo(world.sma, asked, proof(world.sma), seen=seen)
    assert states(world) == ["closed", "analysis", "void"]


def test_updates_are_taken_back_unless_edited_again(world):
    log = "id,title,date,location\nN1,Leak,2024-01-01,Bay 1\nN2,Crack,2024-01-02,Bay 1\n"
    first, _ = load(world, "problems", log)
    second, _ = load(world, "problems", log.replace("Bay 1", "Pad"), answers={"changed": "update"})
    world.edit(report(2), location="Dock")
    done = undo(world, second)
    assert not done.needs_signature and "LV-0002 stays. What the import changed" in done.summary
    assert [report(1).location, report(2).location] == ["Bay 1", "Dock"]
    assert [each.name for each in UndoPlan(first).worked_on] == ["LV-0002"]
    assert findings() == []


def test_verify_finds_a_report_voided_under_an_undo_that_does_not_list_it(world):
    done = undo(world, load(world, "problems", LOG)[0])
    other = world.file()
    with connection.cursor() as cursor:
        sql = "UPDATE problems_problem SET state = 'void', undo_id = %s WHERE id = %s"
        cursor.execute(sql, [done.pk, other.pk])
    assert any("needs a void signature" in str(each) for each in findings())


def test_items_and_units_go_unless_a_record_names_them(world):
    tree, _ = load(world, "items", TREE)
    units, _ = load(world, "units", "serial,item\n1,SEAL\n2,TANK\n")
    seal, tank = (world.project.units.get(serial=serial) for serial in "12")
    world.file(unit=seal, item=seal.item)

    assert not undo(world, units).needs_signature
    assert "named by other records: problems" in undo(world, tree).summary
    assert list(world.project.units.all()) == [seal]
    assert sorted(world.project.items.values_list("key", flat=True)) == ["LV", "PUMP", "SEAL"]
    # As from a form that was opened before the undo.
    with pytest.raises(ValidationError, match="its import has been undone"):
        world.file(item=tank.item)

    assert load(world, "items", TREE)[0].added == 1
    assert load(world, "units", "serial,item\n1,SEAL\n2,TANK\n")[0].added == 1
    assert browser(world.viewer).get("/projects/LV/history/").status_code == 200
    assert findings() == []


def test_codes_can_come_again_under_their_right_names(world):
    record, _ = load(world, "codes", "code,name,category\nX1,Wrong,Own\n", user=world.sma)
    with pytest.raises(Forbidden):
        undo(world, record)
    services.undo_import(world.sma, record, "Wrong column.")
    load(world, "codes", "code,name,category\nX1,Right,Own\n", user=world.sma)
    assert DefectCode.objects.of(world.project).get(code="X1").name == "Right"
    assert findings() == []


def test_an_import_with_no_mark_of_its_end_stops_at_its_count(world, monkeypatch):
    record, _ = load(world, "problems", LOG)
    by_hand = world.file()
    monkeypatch.setattr(entries, "RECORDS_WRITTEN", f"not {RECORDS_WRITTEN}")
    undo(world, record)
    assert (states(world)[:3], fresh(by_hand).state) == (["void"] * 3, "analysis")


def test_in_the_api(world):
    load(world, "problems", LOG)
    engineer, sma, url = api(world.engineer), api(world.sma), "/api/v1/projects/LV/imports/1/"
    plan = engineer.get(f"{url}undo/").json()
    assert plan["effects"] == ["Voids 3 reports: LV-0001, LV-0002, LV-0003."]
    assert engineer.post(f"{url}undo/", {"reason": " "}).status_code == 400
    assert engineer.post(f"{url}undo/", {"reason": "Wrong."}).json()["state"] == "pending"
    signed = {"fingerprint": plan["fingerprint"], "password": PASSWORD}
    assert engineer.post(f"{url}undo/approve/", signed).status_code == 403
    assert sma.post(f"{url}undo/approve/", signed | {"password": "no"}).status_code == 400
    done = sma.post(f"{url}undo/approve/", signed).json()
    assert (done["state"], len(done["signatures"])) == ("done", 1)
    assert sma.post(f"{url}undo/decline/", {"reason": "Late."}).status_code == 409
    assert engineer.get(url).json()["undone"] == "Undone"
    assert engineer.get(f"{url}history/").json()["results"][0]["action"] == "import.undone"
