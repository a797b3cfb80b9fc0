import io
import json
import zlib

import pytest
from django.core.management import CommandError, call_command

from growth import services as growth
from growth.models import Run
from growth.status import services, tasks
from growth.status.models import IssuedReport, SnapshotFile
from growth.status.recompute import differences, recomputed
from growth.status.scope import Scope
from praca.audit.verify import findings
from praca.common.errors import Refused
from praca.journal.models import Chain
from praca.projects import services as projects
from tests.growth.status.desk import API, PAGES
from tests.world import PASSWORD, api, browser, day, fresh, proof, version

ISSUED = f"{API}status/reports/"


def recompute(number="LV-S001"):
    output = io.StringIO()
    call_command("recompute", number, stdout=output)
    return output.getvalue()


def test_only_sma_issues_and_only_with_a_password(world, desk):
    body = {"fingerprint": desk.status()["fingerprint"], "password": PASSWORD}
    for user in (world.viewer, world.engineer, world.project_manager, world.root):
        assert api(user).post(ISSUED, body).status_code == 403
        assert browser(user).post(f"{PAGES}issue/", body).status_code == 403
    client = api(world.sma)
    for password in ("", "wrong"):
        assert client.post(ISSUED, body | {"password": password}).status_code in (400, 403)
    assert not IssuedReport.objects.exists()
    head = Chain.objects.get(pk=world.project.pk).head
    first, second = (client.post(ISSUED, body).json() for _ in range(2))
    assert (first["number"], second["number"], first["ready"]) == ("LV-S001", "LV-S002", False)
    assert (first["journal_head"], first["signatures"][0]["role"]) == (head, "sma")
    for send in (client.patch, client.put, client.delete):
        assert send(f"{ISSUED}LV-S001/", {"ready": True}, HTTP_IF_MATCH='"2"').status_code == 405


def test_nobody_signs_a_status_that_they_have_not_seen(world, desk):
    campaign, client = desk.met(), browser(world.sma)
    desk.settle()
    typed = {"password": PASSWORD, "remarks": "Go."}
    typed["fingerprint"] = client.get(f"{PAGES}issue/").context["fingerprint"]
    world.run(campaign, "fail")
    with pytest.raises(Refused, match="not current"):
        seen = desk.status(settle=False)["fingerprint"]
        services.issue(world.sma, Scope(world.project), proof(world.sma), seen)
    desk.settle()
    refused = client.post(f"{PAGES}issue/", typed)
    assert refused.status_code == 409 and "Go." in refused.text and "Not ready" in refused.text
    assert not IssuedReport.objects.exists()
    client.post(f"{PAGES}issue/", typed | {"fingerprint": refused.context["fingerprint"]})
    assert IssuedReport.objects.get().remarks == "Go."


def test_back_dated_edits_leave_it_untouched_and_show_in_the_next(world, desk, approve):
    campaign = world.campaign(default_severity=0.5)
    runs = [world.run(campaign, date=day(n)) for n in (2, 3)]
    edited = world.file()
    report = desk.issue()
    tasks.render(report.snapshot.pk)
    parts = ("status", "pdf", "xlsx", "inputs")
    stored = [desk.api.get(f"{ISSUED}LV-S001/{part}/").content for part in parts]

    failed = world.run(campaign, "fail", day(1))
    growth.void_run(world.engineer, runs[0], version(runs[0]), "The rig was off.")
    approve(growth.edit_campaign(world.engineer, campaign, version(campaign), reason="x", goal=0.8))
    world.edit(edited, description="It poured.")
    desk.settle()

    assert [desk.api.get(f"{ISSUED}LV-S001/{part}/").content for part in parts] == stored
    assert "QUAL: figure 80.00%" in recompute() and "LV-S001 is confirmed" in recompute("lv-s001")
    changes = json.loads(desk.issue().read("status.json"))["changes"]
    (moved,) = changes["campaigns"]
    assert (changes["since"], moved["before"]["reliability"]) == ("LV-S001", pytest.approx(0.8))
    assert [(c["text"], c["runs"], c["back_dated"]) for c in moved["causes"]] == [
        ("Goal: was 90%, is 80%", [], False),
        ("Failure", [failed.number], True),
        ("Pass: no longer counted", [runs[0].number], False),
    ]
    assert [moved["causes"][1][end] for end in ("from", "to")] == pytest.approx([0.5, 0.25])
    assert [(r["problem"], r["kind"]) for r in changes["reports"]] == [
        ("LV-0001", "edited"),
        ("LV-0002", "new"),
    ]
    assert {b["kind"] for b in changes["new_blockers"]} == {"open_failure", "no_disposition"}
    assert "LV-S002 is confirmed" in recompute("LV-S002")
    after = desk.status()["changes"]
    assert (after["since"], after["reports"], after["campaigns"][0]["causes"]) == (
        "LV-S002",
        [],
        [],
    )
    assert findings() == []


def test_each_scope_is_compared_with_its_own_last_report(desk):
    desk.item("PUMP")
    desk.issue(item="PUMP")
    assert desk.status()["changes"] is None
    assert desk.status(item="PUMP")["changes"]["since"] == "LV-S001"


def test_the_inputs_alone_give_every_figure_again(world, desk, django_assert_num_queries):
    system = world.campaign("SYS", prior=[0.8, 0.95], mtbf_target=10, clock="hours")
    growth.add_fault_class(world.engineer, system, name="Software", prior=0.9)
    part = world.campaign(
        "PART",
        item=desk.item("PUMP"),
        parent=system,
        effectiveness=[0.2, 0.4],
        default_severity=0.3,
    )
    fixed = world.run(part, "fail", hours=3).problem
    world.analyse(fixed, fix_scope="extended", claimed_diagnosis=0.3, severity=[0.2, 0.6])
    world.advance(fixed, "action")
    world.advance(world.occurrence(fresh(fixed), world.run(part, "fail").problem), "action")
    world.advance(fixed, "approval", date=day(2))
    world.run(part, "fail", day(3), problem=fresh(fixed), hours=9)
    world.advance(world.run(part, "fail", day(4)).problem, "void")
    world.advance(world.analyse(world.file(), severity=0.1), "action")
    world.run(system, date=day(5), hours=20, coverage=0.5)
    report = desk.issue()
    issued, inputs = (json.loads(report.read(name)) for name in ("status.json", "inputs.json"))
    with django_assert_num_queries(0):
        assert list(differences(issued, recomputed(inputs))) == []
    inputs["records"]["PART"]["campaign"]["prior"] = "0.6"
    assert any(
        "campaigns[0].reliability" in line for line in differences(issued, recomputed(inputs))
    )


def test_a_figure_that_was_stored_wrongly_is_not_confirmed(world, desk):
    campaign = world.campaign()
    world.run(campaign)
    desk.settle()
    Run.objects.update(void=True)
    desk.issue()
    with pytest.raises(CommandError, match="does not come out the same"):
        recompute()
    with pytest.raises(CommandError, match="No status report"):
        recompute("LV-S009")


def test_tampering_is_found_and_the_file_is_not_given_out(world, desk):
    report = desk.issue()
    for name in ("inputs.json", "baseline.json", "status.json"):
        SnapshotFile.objects.filter(name=name).update(packed=zlib.compress(b"{}"))
        assert f"{name} of LV-S001 was altered" in str(findings())
    assert desk.api.get(f"{ISSUED}LV-S001/inputs/").status_code == 409
    assert browser(world.viewer).get(report.get_absolute_url()).status_code == 409
    assert desk.status()["cautions"][0]["kind"] == "damaged_report"
    with pytest.raises(CommandError, match="altered"):
        recompute()
    IssuedReport.objects.update(ready=True)
    assert "no longer matches the record" in str(findings())


def test_a_figure_never_moves_without_a_cause_being_given(world, desk):
    system = desk.met()
    part = desk.met("SPIN", item=desk.item("PUMP"), parent=system)
    valve = desk.item("VALVE")
    report = desk.issue(item="VALVE")
    growth.edit_campaign(world.engineer, part, version(part), prior=0.7)
    (moved,) = desk.status(item="VALVE")["changes"]["campaigns"]
    (cause,) = moved["causes"]
    assert (cause["text"], cause["subsystems"]) == ("Prior: was 0.99, is 0.7", ["SPIN"])
    projects.edit_item(world.engineer, valve, version(valve), name="Tap")
    assert desk.api.get(f"{ISSUED}{report}/").json()["about"] == "VALVE, with its parts"


def test_a_new_caution_must_be_read_before_signing(world, desk):
    desk.met()
    seen = desk.status()["fingerprint"]
    flagged = {"impact": 3, "understanding": 4, "kind": "nonconformance", "severity": None}
    world.advance(world.analyse(world.file(), **flagged), "closed")
    assert desk.blockers() == set() and desk.status()["fingerprint"] != seen
    assert "Closed with a red flag" in browser(world.sma).get(f"{PAGES}issue/").text
