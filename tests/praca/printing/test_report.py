import re
import threading

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext
from django.utils import timezone

from praca.attachments import storage
from praca.attachments.services import strike_attachment
from praca.printing import report
from praca.problems import services as problems
from praca.problems.models import DamageEffect, DefectivePart, Problem
from praca.problems.sections import FIELDS
from praca.projects import services as projects
from praca.projects.stand_ins import name_stand_in
from tests.praca.attachments.files import ABC, attach, photo
from tests.praca.imports.loading import load, undo
from tests.praca.printing.reading import Printed, squeezed
from tests.world import api, browser, fresh, proof, version


@pytest.fixture(autouse=True)
def store(settings, tmp_path):
    settings.PRACA_HOME, settings.ATTACHMENTS = tmp_path, tmp_path / "attachments"


def printed(world, problem):
    return Printed(report.printed_report(world.viewer, world.project, problem.number).content)


def test_members_get_it_on_the_page_and_in_the_api(world):
    page = world.file().get_absolute_url()
    route, client = f"/api/v1{page}pdf/", api(world.viewer)
    assert f'href="{page}pdf/"' in browser(world.viewer).get(page).text
    answers = [client.get(route, HTTP_ACCEPT=kind) for kind in ("application/pdf", "*/*")]
    for answer in (*answers, browser(world.viewer).get(f"{page}pdf/")):
        assert answer["Content-Type"] == "application/pdf"
        assert answer["Content-Disposition"] == 'inline; filename="LV-0001.pdf"'
        assert "Valve leaks" in Printed(answer.content)
    assert browser(world.outsider).get(f"{page}pdf/").status_code == 404
    for visitor, status in ((api(world.outsider), 404), (Client(), 401)):
        answer = visitor.get(route, HTTP_ACCEPT="application/pdf")
        assert (answer.status_code, set(answer.json())) == (status, {"code", "detail", "errors"})


def test_a_closed_report_is_compact_and_whole(world):
    problem = world.advance(world.file(operating_cycles=0, measured="7 sccm"), "closed")
    form = printed(world, problem)
    assert len(form.pages) <= 2
    for number, page in enumerate(form.pages, 1):
        assert f"LV-0001Closed·Version{problem.version}" in page
        assert f"Page{number}of{len(form.pages)}" in page
        assert re.search(r"PrintedfromPRACA,\d{4}-\d\d-\d\d\d\d:\d\d", page)
    for name in sum(FIELDS.values(), ()):
        assert squeezed(Problem._meta.get_field(name).verbose_name).lower() in form.text.lower()
    signatures = list(problem.signatures)
    assert len(signatures) == 7
    assert not form.lacks(
        *("Operating cycles 0", "Measured 7 sccm", "Damage assessment needed No"),
        *("Disposition Rework or rewrite", "Chamfer the bore.", "Evidence Retested."),
        *("Confirmed effectiveness 0.8", "Closed on 2024-01-01"),
        *(text for each in signatures for text in (each.content_hash, each.meaning)),
    )
    assert form.lacks("Not signed yet", "Superseded") == ["Not signed yet", "Superseded"]


def test_all_that_can_hang_on_a_report_prints_in_its_section(world):
    for key, section in (("order", "A"), ("torque", "D")):
        values = {"key": key, "label": key.title(), "kind": "number", "section": section}
        problems.add_extra_field(world.admin, world.project, **values)
    unit = projects.create_unit(world.engineer, world.project, world.file().item, serial="SN-9")
    problem = world.analyse(
        world.file(), disposition="waiver", impact=3, understanding=1, extra_fields={"order": 0}
    )
    world.edit(problem, extra_fields={"torque": 12.5})
    for kind in (DefectivePart, DamageEffect):
        values = {name: f"The {name}" for name in kind.FIELDS}
        problems.add_row(world.engineer, problem, version(problem), kind, **values)
    problems.link(world.engineer, problem, "caused_by", Problem.objects.get(number="LV-0001"))
    attach(world.engineer, problem, photo(size=(3200, 1600)), "seal.jpg", "The cut seal")
    wrong = attach(world.engineer, problem, photo(), "wrong.jpg")
    strike_attachment(world.engineer, wrong, version(problem), "Another unit.")
    attach(world.engineer, problem)
    storage.path_of(attach(world.engineer, problem, photo("PNG"), "lost.png").sha256).unlink()
    world.advance(problem, "review")
    members = [world.engineer, world.sma, world.project_manager, world.assurance_manager]
    world.convene(problem, members=[*members, world.member("quiet", "engineer")])
    world.vote(problem, members.pop(), "against", "Too thin a margin.")
    for member in members:
        world.vote(problem, member)
    world.decide(problem)
    deputy, today = world.member("deputy", "engineer"), timezone.localdate()
    dates = {"first_day": today, "last_day": today}
    name_stand_in(world.sma, world.project, "Away.", deputy=deputy, role="sma", **dates)
    world.sign(problem, deputy, "sma")
    world.advance(problem, "action")
    waiver = world.waiver(problem, units=[unit])
    problems.sign_waiver(world.sma, waiver, version(waiver), proof(world.sma))
    answered = problems.record_dissent(world.viewer, problem, "The lot is suspect.")
    problems.answer_dissent(world.sma, answered, "The lot was screened.")
    problems.record_dissent(world.engineer, problem, "One test is too few.")

    form = printed(world, problem)
    expected = {
        ("Problem report", "A Identification"): ["Red flag", "A dissent is unanswered"],
        ("A Identification", "B Description"): ["Order 0"],
        ("C Analysis", "D Disposition"): [
            *(f"The {name}" for name in DefectivePart.FIELDS + DamageEffect.FIELDS),
            *("3 Major or catastrophic", "Red flag Yes"),
        ],
        ("D Disposition", "E Corrective action"): [
            *("Torque 12.5", "Decision Approved", "Margins are ample.", "Vote of sma For"),
            *("Against: Too thin a margin.", "Vote of quiet Did not vote", "REQ-7", "SN-9"),
            *("Pending: not in force", waiver.signatures.get().content_hash),
            "Project manager Not signed yet",
        ],
        ("G Signatures", "Links to other"): [
            *("deputy, standing in for sma", "S&MA Not signed yet", "The lot was screened."),
            "Unanswered Dissent One test is too few.",
        ],
        ("Links to other", "Attachments"): ["Caused by LV-0001 Valve leaks"],
        ("Attachments", "The end"): [
            *(ABC, "The cut seal", "wrong.jpg Struck out", "lost.png The stored copy is missing")
        ],
    }
    for (first, last), texts in expected.items():
        assert [text for text in texts if squeezed(text) not in form.between(first, last)] == []
    sizes = [each.image.size for page in form.reader.pages for each in page.images]
    assert sizes == [(1600, 800)]


def test_what_was_taken_back_is_marked(world):
    problem = world.advance(world.file(), "approval")
    problems.reject(world.sma, problem, version(problem), "review", "Look again.")
    world.sign(problem, world.engineer)
    form = printed(world, problem)
    assert form.text.count("Superseded") == 3
    assert form.text.count("Notsignedyet") == 1
    assert not form.lacks("S&MA Not signed yet", "Not verified.", "verification Withdrawn")

    problems.rule_not_relevant(world.sma, problem, version(problem), proof(world.sma), "The rig.")
    form = printed(world, world.advance(problem, "void"))
    assert not form.lacks("Ruled not relevant", "Reason The rig.", "Reason Twice.")
    assert all("VOID" in page for page in form.pages)
    assert "Not signed yet" not in form


def test_an_occurrence_prints_the_actions_that_it_shares(world):
    parent = world.analyse(world.file())
    form = printed(world, world.edit(world.file(), occurrence_of=parent))
    assert not form.lacks("Action 1, shared from LV-0001", "Chamfer the bore.", "Not done")


def test_more_rows_take_no_more_queries(world):
    problem = world.file()

    def queries_after_more():
        problems.record_dissent(world.viewer, problem, "No.")
        problems.link(world.engineer, problem, "related", world.file())
        attach(world.sma, problem)
        world.analyse(problem, disposition="waiver")
        world.waiver(problem)
        with CaptureQueriesContext(connection) as made:
            printed(world, problem)
        return len(made)

    assert queries_after_more() == queries_after_more()


@pytest.mark.django_db(transaction=True)
def test_it_shows_one_moment(world, monkeypatch):
    problem, read = world.advance(world.file(), "review"), report.read_in_full

    def sign():
        world.sign(problem, world.engineer)
        connection.close()

    def sign_then_read(*arguments):
        other = threading.Thread(target=sign)
        other.start()
        other.join()
        read(*arguments)

    monkeypatch.setattr(report, "read_in_full", sign_then_read)
    assert "Project engineer Not signed yet" in printed(world, problem)
    assert fresh(problem).signatures.count() == 1


def test_a_vote_cast_by_a_stand_in_names_both(world):
    problem, today = world.in_review(disposition="repair"), timezone.localdate()
    days = {"first_day": today, "last_day": today}
    name_stand_in(world.sma, world.project, "Leave.", deputy=world.admin, role="sma", **days)
    world.convene(problem)
    world.vote(problem, world.admin)
    form = printed(world, problem)
    assert "Vote of admin, standing in for sma" in form and "Vote of sma" not in form


def test_a_report_of_an_undone_import_says_why_it_is_void(world):
    record, _ = load(world, "problems", "title,date\nSeal cut,2024-01-01\n")
    undo(world, record, "The log of another vehicle.")
    said = "VOID, as Import 1 was undone: The log of another vehicle."
    assert said in printed(world, Problem.objects.get())
