import io

import pytest
from django.apps import apps
from django.core.files.base import ContentFile
from django.core.management import call_command
from pypdf import PdfReader

from growth.design.life import services as life
from growth.design.life.models import ServiceRecord
from praca.accounts.models import User
from praca.attachments.services import attach
from praca.attachments.storage import open_intact, path_of
from praca.audit.verify import findings
from praca.common.errors import Forbidden
from praca.discrepancies import services as discrepancies
from praca.exchange.errors import TableError
from praca.exports.tables import EXPORTED, rows_of
from praca.journal.models import Signature
from praca.problems import services as problems
from praca.projects import services as projects
from praca.transfer.models import SignatureElsewhere
from praca.transfer.table import left_out_tables, taken_tables
from tests.praca.imports.loading import load
from tests.praca.transfer.moving import exported, importer, move, new_project
from tests.world import api, browser, day, fresh, version

# These become rows of other tables.
CONVERTED = {
    "journal.signature",
    "problems.verification",
    "problems.agendaitem",
    "problems.failurereview",
}


def test_every_exported_table_is_taken_or_left_out_for_a_reason():
    taken, left = [table.label for table in taken_tables()], left_out_tables()
    assert sorted([*taken, *left]) == sorted({*EXPORTED, "journal.entry"})
    assert all(why.reason for why in left.values())


def test_the_order_of_the_apps_does_not_decide_that_of_the_tables(monkeypatch):
    usual, installed = [table.label for table in taken_tables()], list(apps.get_app_configs())
    assert usual.index("projects.unit") < usual.index("growth.run")
    monkeypatch.setattr(apps, "get_app_configs", lambda: installed[::-1])
    assert [table.label for table in taken_tables()] == usual


def test_every_record_comes_and_no_signature_or_person_does(site):
    signatures, people = Signature.objects.count(), User.objects.count()
    there = move(site)

    assert findings() == []
    assert (Signature.objects.count(), User.objects.count()) == (signatures, people)
    assert there.project.memberships.count() == 3
    for label in EXPORTED - CONVERTED - left_out_tables().keys():
        old, new = (rows_of(label, each.project).count() for each in (site, there))
        old -= label == "problems.correctiveaction"  # One is a meeting's own.
        assert new == old > 0 or (label.startswith("transfer.") and new > old), label
    assert SignatureElsewhere.objects.filter(project=there.project).count() == signatures + 1
    assert not apps.get_model("problems.verification").objects.filter(
        problem__project=there.project
    )
    assert there.project.waivers.get().state == "pending"
    assert not there.project.failure_modes.exclude(accepted_on=None)
    assert "Reports: 2 open, which start in analysis; 2 closed elsewhere" in there.said
    assert "approved waivers: 1" in there.said.lower()
    assert 'have no report and do not come: "Text"' in there.said
    assert "3 board meetings" in there.said and "1 issued status report" in there.said

    report = there.project.problems.get(sequence=1)
    assert (report.number, report.legacy_id) == ("NEW-0001", "LV-0001")
    assert (report.state, report.closed_elsewhere, report.imported) == (
        "closed",
        True,
        there.record,
    )
    assert (report.extra_fields, report.final_code.code) == ({"gap": 1e-7}, "881")
    assert (report.unit.serial, report.runs.get().number) == ("SN-1", 1)
    with open_intact(report.attachments.get()) as file:
        assert file.read() == b"40 bar"
    comment, dissent = report.comments.get(), report.dissents.get()
    assert (comment.author, comment.written_by) == (site.admin, "sma on another site")
    assert (dissent.written_by, dissent.answer) == ("viewer on another site", "Yes.")

    client = browser(site.sma)
    page = client.get(report.get_absolute_url()).text
    assert "Signatures made elsewhere" in page and "Filed by engineer on" in page
    assert "Board meeting 1, 2024-01-02: approved. Margins are ample." in page
    others = (there.project.waivers, there.project.discrepancies, there.project.campaigns)
    for record in (each.get() for each in others):
        assert "Signatures made elsewhere" in client.get(record.get_absolute_url()).text
    assert "Logged by engineer" in client.get(report.runs.get().get_absolute_url()).text
    printed = PdfReader(io.BytesIO(client.get("/projects/NEW/problems/NEW-0001/pdf/").content))
    text = " ".join(" ".join(each.extract_text() for each in printed.pages).split())
    assert "Made elsewhere: Closure of LV-0001" in text
    assert "Made elsewhere: Waiver of LV-W001" in text

    client = api(site.sma)
    shown = client.get("/api/v1/projects/NEW/problems/NEW-0001/").json()
    old = client.get("/api/v1/projects/LV/problems/LV-0001/").json()
    assert (shown["signatures"], old["made_elsewhere"]) == ([], None)
    alike = ("step", "role", "signer_name", "meaning", "signed_at", "content_hash")
    assert [[each[name] for name in alike] for each in shown["made_elsewhere"]["signatures"]] == [
        [each[name] for name in alike] for each in old["signatures"]
    ]
    assert shown["made_elsewhere"]["verifications"][0]["effectiveness"] == 0.8
    listed = client.get("/api/v1/projects/NEW/signatures-elsewhere/").json()
    assert listed["count"] == signatures + 1


def test_a_second_move_carries_on_what_the_first_brought(world):
    report = world.advance(world.file(), "closed")
    problems.add_comment(world.sma, report, "Seen.")
    hashes = [each.content_hash for each in report.signatures]
    third = move(move(world, "TWO"), "THREE")

    report = third.project.problems.get()
    kept = SignatureElsewhere.objects.filter(project=third.project, subject_id=report.pk)
    assert [each.content_hash for each in kept] == hashes
    assert {each.source.partition(",")[0] for each in kept} == {"Project LV"}
    assert (report.legacy_id, report.comments.get().author_elsewhere) == ("LV-0001", "sma")
    assert report.verifications_elsewhere.get().verified_by_name == "sma"
    assert findings() == []


def test_only_an_administrator_imports_and_only_into_an_empty_project(world, tmp_path):
    world.file()
    path, there, out = tmp_path / "lv.zip", new_project(world), io.StringIO()
    path.write_bytes(data := exported(world))
    with pytest.raises(Forbidden):
        importer(there, data, world.sma)
    with pytest.raises(TableError, match="LV already has 1 report"):
        importer(world, data).commit()
    call_command("import", "project", path, "--project", "NEW", "--user", "admin", stdout=out)
    assert "Imported project LV into NEW: 1 item, 1 report." in out.getvalue()
    with pytest.raises(TableError, match="in NEW already: it came in with Import 1"):
        importer(there, data).commit()
    assert (there.project.imports.count(), there.project.problems.count()) == (1, 1)
    assert there.file().number == "NEW-0002"


def test_what_the_administrator_set_here_stays_and_a_rule_is_never_turned_off(world):
    projects.edit_project(world.admin, world.project, version(world.project), marking="Private")
    problems.set_risk_rule(world.admin, world.project, "Policy.", red_flag="and")
    there = new_project(world)
    projects.edit_project(world.admin, there.project, version(there.project), approve_inputs=True)
    problems.set_risk_rule(world.admin, there.project, "Policy.", rating_required=True)
    _, lines = importer(there, exported(world)).commit()

    project = fresh(there.project)
    assert (project.name, project.marking, project.approve_inputs) == ("New", "Private", True)
    assert rows_of("problems.riskrule", project).get().red_flag == "or"
    assert "This project keeps its own risk rules, in place of the export’s." in lines


def test_a_discrepancy_closed_elsewhere_can_be_reopened_and_then_needs_signatures(site):
    entry = move(site).project.discrepancies.get()
    assert (entry.number, entry.state) == ("NEW-D0001", "closed")
    discrepancies.send_back(site.sma, entry, entry.version, "Look again.")
    assert findings() == []
    type(entry).objects.filter(pk=entry.pk).update(state="closed")
    assert any("needs a closure signature" in str(each) for each in findings())


def test_an_attachment_that_the_other_site_had_lost_is_named(world):
    report = world.file()
    lost = attach(world.engineer, report, report.version, ContentFile(b"40 bar", "log.txt"))
    path_of(lost.sha256).unlink()
    there = move(world)
    assert 'do not come: "log.txt" on LV-0001' in there.said
    assert not there.project.problems.get().attachments.exists()


def test_a_unit_that_ran_on_after_its_retirement_is_not_retired_here(world):
    campaign = world.campaign()
    for serial in ("ran before", "ran after"):
        unit = projects.create_unit(world.engineer, world.project, serial=serial)
        world.run(campaign, unit=unit)
        retired = {"unit": unit, "retired_on": day(1), "basis": "Logbook."}
        life.add_service_record(world.engineer, world.project, **retired)
    world.run(campaign, unit=unit)
    there = move(world)
    assert "so lose that date: ran after." in there.said
    records = ServiceRecord.objects.filter(project=there.project)
    assert dict(records.values_list("unit__serial", "retired_on")) == {
        "ran before": day(1),
        "ran after": None,
    }


def test_a_log_that_came_with_the_project_is_not_doubled(world):
    world.campaign()
    log, into = "date,outcome\n2024-01-01,pass\n2024-01-02,pass\n", {"campaign": "QUAL"}
    load(world, "runs", log, answers=into)
    there = move(world)
    load(there, "runs", log + "2024-01-03,pass\n", answers=into | {"doubtful": "skip"})
    assert there.project.runs.count() == 3
