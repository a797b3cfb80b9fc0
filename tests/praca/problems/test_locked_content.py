"""Every way to write, tried against signed content by someone who holds every role.

Each is first shown to work while the report is in analysis, so that a refusal is the lock's.
"""

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import call_command
from django.db import transaction

from praca.audit.verify import findings
from praca.problems import services
from praca.problems.choices import Signing
from praca.problems.models import DamageEffect, DefectivePart
from praca.problems.sections import ENGINEER_FIELDS, FINDER_FIELDS, signed_content
from praca.projects import services as projects
from praca.projects.roles import Role
from tests.praca.attachments.files import attach
from tests.praca.causes.records import cause
from tests.praca.web.addresses import patterns
from tests.world import api, browser, code, day, fresh, version

TASK = {"text": "Another.", "due_date": "2024-03-01"}
DAMAGE = dict.fromkeys(DamageEffect.FIELDS, "New")
WHY = {"reason": "Because."}
NEW_VALUES = {
    **dict.fromkeys((*FINDER_FIELDS, *ENGINEER_FIELDS), "New"),
    **dict.fromkeys(("operating_hours", "operating_cycles", "quantity_affected", "severity"), 1),
    **dict.fromkeys(("impact", "understanding", "software_severity"), 2),
    **dict.fromkeys(("claimed_effectiveness", "claimed_diagnosis"), 0.99),
    **dict.fromkeys(("date_identified", "review_date"), "2023-12-01"),
    **dict.fromkeys(("initial_code", "final_code"), "755"),
    "item": "PUMP",
    "unit": None,
    "domain": "software",
    "article_type": "flight",
    "process": "design",
    "kind": "nonconformance",
    "root_cause_category": "supplier",
    "damage_assessment_needed": True,
    "disposition": "scrap",
    "fix_scope": "extended",
    "occurrence_of": "LV-0002",
    "extra_fields": {"order": "New"},
}
# Under a report's address, these change no signed content. Steps are in test_permissions.py.
HARMLESS = (
    "articles",  # They have their own signatures, and none of the report's covers them.
    *("send-to-review", "sign", "verify", "reject", "reopen", "void", "rule-", "assign"),
    *("vote", "decide-board", "defer-board", "request-waiver", "comment", "dissent"),
    *("link", "unlink", "recurrence-of", "watch", "unwatch"),
    *("history", "similar", "suggested-codes", "pdf", "costs", "fmea", "downtime"),
    *("8d.pdf", "add-action", "plan-check", "write-lesson", "suggested-lessons"),
    *("shares", "shared-comments", "restrict", "ask-supplier", "supplier-"),
    *("notify-customer", "ask-customer", "record-customer", "customer-", "approval-requests"),
    # tests/praca/procedure tries these on a locked report.
    *("raise-class", "lower-class", "disposition-and-sign", "review-and-verify"),
)


@pytest.fixture
def report(world):
    projects.create_item(world.engineer, world.project, key="PUMP", name="Pump")
    unit = projects.create_unit(world.engineer, world.project, serial="1")
    field = {"key": "order", "label": "Order", "kind": "text", "section": "A"}
    services.add_extra_field(world.admin, world.project, **field)
    report = world.file(unit=unit, extra_fields={"order": "7"})
    world.file()
    world.analyse(report, disposition="repair")
    for kind in (DefectivePart, DamageEffect):
        services.add_row(
            world.engineer, report, version(report), kind, **dict.fromkeys(kind.FIELDS, "Old")
        )
    attach(world.engineer, report)
    for text in ("A burr", "A sharp edge"):
        cause(world, report, text, state="ruled_out")
    return fresh(report)


def writes(world, report):
    """(Client, method, route under the report, body)."""
    everything = world.member("everything", *Role.values)
    page, token = browser(everything), api(everything)
    filing = {"title": "New", "description": "D", "date_identified": day(1), "item": report.item_id}
    yield page, "post", "edit-filing/", filing
    yield page, "post", "edit-analysis/", {"effect": "New"} | WHY
    yield page, "post", "set-final-code/", {"final_code": code(755).pk}
    for name, value in NEW_VALUES.items():
        yield token, "patch", "", {name: value} | WHY
    owners = {page: world.engineer.pk, token: "engineer"}
    for relation, body in (
        ("actions", TASK),
        ("parts", {"name": "New"}),
        ("damage_effects", DAMAGE),
    ):
        pk = getattr(report, relation).get().pk
        for client, rows, new, edit in (
            (page, relation, "new/", "post"),
            (token, relation.replace("_", "-"), "", "patch"),
        ):
            values = body | ({"owner": owners[client]} if relation == "actions" else {})
            yield client, "post", f"{rows}/{new}", values
            yield client, edit, f"{rows}/{pk}/", values
            yield client, "post", f"{rows}/{pk}/strike/", WHY
    node = f"causes/{report.causes.last().pk}/"
    yield page, "post", "causes/fishbone/", {}
    yield page, "post", node, {"text": "New", "state": "open", "gate": "or"}
    yield page, "post", f"{node}change/", {"move": "up"}
    yield page, "post", f"{node}add-action/", TASK | {"owner": world.engineer.pk}
    yield token, "patch", node, {"evidence": "New"}
    yield token, "patch", node, {"files": [report.attachments.get().pk]}
    yield token, "post", f"{node}move/", {"direction": "in"}
    for client, new in ((page, "new/"), (token, "")):
        yield client, "post", f"causes/{new}", {"text": "New"}
        yield client, "post", f"{node}strike/", WHY
        yield client, "post", f"attachments/{report.attachments.get().pk}/strike/", WHY
        yield client, "upload", f"attachments/{new}", {}
        done = {"done_date": "2024-01-02"}
        yield client, "post", f"actions/{report.actions.get().pk}/complete/", done


def send(client, method, url, body, seen):
    is_api = hasattr(client, "credentials")
    options = {"HTTP_IF_MATCH": f'"{seen}"'}
    if method == "upload":
        method, body = "post", {"file": SimpleUploadedFile("new.txt", b"new")}
        options |= {"format": "multipart"} if is_api else {}
    if is_api:
        return getattr(client, method)(f"/api/v1{url}", body, **options)
    return client.post(url, body | {"version": seen})


def attempt(report, step, write, before=None):
    """The answer's status, and whether the content for that step changed."""
    client, method, route, body = write
    before = before or signed_content(fresh(report), step)
    with transaction.atomic():
        answer = send(client, method, report.get_absolute_url() + route, body, version(report))
        changed = signed_content(fresh(report), step) != before
        transaction.set_rollback(True)
    return answer.status_code, changed


def test_no_page_or_route_changes_what_is_signed(world, report):
    paths = list(writes(world, report))
    for write in paths:
        assert attempt(report, Signing.CLOSURE, write)[1], write
    for state in ("review", "action", "approval", "closed"):
        report = world.advance(report, state)
        step = Signing.REVIEW if state in ("review", "action") else Signing.CLOSURE
        before = signed_content(fresh(report), step)
        for write in paths:
            status, changed = attempt(report, step, write, before)
            # Completions and evidence come in action, under the verifier's signature.
            evidence = state == "action" and (write[1] == "upload" or "complete" in write[2])
            assert not changed and (status < 400 if evidence else status == 409), (state, write)


def test_every_address_under_a_report_is_tried_or_known_to_be_harmless(world, report):
    tried = {route.split("/")[0] for _, _, route, _ in writes(world, report)} | {"%(relation)s"}
    for pattern in patterns():
        for marker in ("/problems/%(number)s/", "/problems/%(problem)s/"):
            if marker in pattern:
                route = pattern.partition(marker)[2]
                assert route.split("/")[0] in tried or route.startswith(HARMLESS), pattern


@pytest.mark.parametrize("state", ["review", "approval"])
def test_no_write_from_the_side_changes_it_either(world, report, tmp_path, state):
    campaign = world.campaign()
    report = world.advance(report, state)
    world.sign(report, world.sma)
    before = signed_content(fresh(report), Signing.CLOSURE)
    client, base = api(world.member("everything", *Role.values)), "/api/v1/projects/LV/"
    for path, body, status in (
        (f"units/{report.unit_id}/", {"serial": "2"}, 400),
        ("extra-fields/order/", {"label": "Torque"}, 400),
        (f"drafts/{report.pk}/", {"title": "New"}, 404),
    ):
        assert client.patch(base + path, body, HTTP_IF_MATCH='"1"').status_code == status, path
    typed = {"title": "New", "description": "D", "date_identified": day(1), "item": report.item_id}
    for how in ({}, {"as_draft": "1"}):
        data = typed | how | {"version": version(report)}
        assert (
            browser(world.engineer).post(f"/projects/LV/drafts/{report.pk}/", data).status_code
            == 409
        )
    bulk = {"problems": ["LV-0001"], "assignee": "sma"}
    assert client.post(f"{base}reassign/", bulk | {"title": "New"}).status_code == 400
    assert client.post(f"{base}reassign/", bulk).status_code == 200
    log = tmp_path / "runs.csv"
    log.write_text("date,outcome,problem,notes\n2023-12-31,fail,LV-0001,New\n")
    call_command("import", "runs", str(log), project="LV", campaign=campaign.key, user="engineer")
    assert report.runs.count() == 1
    assert signed_content(fresh(report), Signing.CLOSURE) == before
    assert findings() == []
