import random
import threading
from collections import Counter

import pytest
from django.core.exceptions import ValidationError
from django.core.files.base import ContentFile
from django.db import connection, transaction
from django.test.utils import CaptureQueriesContext

from growth import services as growth
from praca.accounts import services as accounts
from praca.attachments.services import attach, strike_attachment
from praca.audit import verify
from praca.audit.verify import findings
from praca.common.errors import Forbidden, Refused
from praca.discrepancies import services as log
from praca.problems import services as problems
from praca.problems.models import Attachment
from praca.projects import services as projects
from tests.world import day, fresh, proof, version

TEXTS = ["Leak.", " two\r\nlines ", "é\u2028😀 “q”", '{"id": 1}', "0.10", "a\\b\t"]
NUMBERS = [0, 5, 0.1 + 0.2, 1e-7, 1e12, -0.0]


def steps(world, pick):
    """What people might do next, each on records and values picked at random."""
    project, engineer, sma, admin = world.project, world.engineer, world.sma, world.admin
    report = pick(project.problems.submitted().order_by("id"))
    other = pick(project.problems.submitted().order_by("id"))
    entry, run = pick(project.discrepancies.all()), pick(project.runs.all())
    item, unit, campaign = (
        pick(project.items.all()),
        project.units.get(serial="SN-1"),
        project.campaigns.get(),
    )
    waiver, change = pick(project.waivers.all()), project.change_requests.first()
    file, meeting = pick(Attachment.objects.all()), project.meetings.first()
    text, number, anyone = pick(TEXTS), pick(NUMBERS), pick([engineer, sma, admin])
    on_report, on_entry = (report, report.version), (entry, entry.version)
    found = {"date_identified": day(1)}
    back = pick(["analysis", "review", "action", "approval"])

    def advance():
        if report.state == "analysis":
            disposition = pick(["rework", "repair", "waiver"])
            world.analyse(report, disposition=disposition, reason=text)
        order = ["analysis", "review", "action", "approval", "closed"]
        if report.state in order[:-1]:
            world.advance(report, pick(order[order.index(report.state) + 1 :]))

    def minutes():
        edited = problems.edit_meeting(sma, meeting, meeting.version, minutes=text)
        problems.sign_minutes(sma, meeting, edited.version, proof(sma))

    def board_rejects():
        world.convene(report)
        world.vote(report, engineer, "against", text)
        world.decide(report, "rejected")

    return [
        *[advance] * 5,
        minutes,
        board_rejects,
        lambda: world.file(anyone, description=text, operating_hours=number, item=item, unit=unit),
        lambda: problems.save_draft(anyone, project, title="Later"),
        lambda: problems.submit(
            sma, problems.save_draft(sma, project, title="T"), 1, description=text, **found
        ),
        lambda: world.edit(report, measured=text, extra_fields={"gap": number}),
        lambda: world.edit(report, report.initiator, measured=text, extra_fields={"label": text}),
        lambda: world.edit(report, impact=pick([1, 3]), understanding=3, reason=text),
        lambda: world.sign(report, anyone),
        lambda: problems.reject(sma, *on_report, back, text),
        lambda: problems.reopen(sma, *on_report, back, text),
        lambda: problems.void(anyone, *on_report, proof(anyone), text),
        lambda: problems.rule_not_relevant(sma, *on_report, proof(sma), text),
        lambda: problems.rule_relevant(sma, *on_report, text),
        lambda: problems.assign(anyone, *on_report, assignee=anyone, due_date=day(9)),
        lambda: problems.link(sma, report, pick(["related", "recurrence_of"]), other),
        lambda: problems.add_comment(anyone, report, text),
        lambda: problems.withdraw_waiver(sma, waiver, waiver.version, text),
        lambda: problems.set_risk_rule(admin, project, text, red_flag=pick(["and", "or"])),
        lambda: problems.set_signing_rule(
            admin, project, "review", ["sma", pick(["engineer", "project_manager"])], text
        ),
        lambda: attach(anyone, *on_report, ContentFile(text.encode(), "note.txt"), text),
        lambda: strike_attachment(sma, file, file.problem.version, text),
        lambda: world.run(campaign, hours=number, extra={text: text}, effectiveness=0.9),
        lambda: world.run(campaign, "fail", day(pick([1, 9])), problem=report),
        lambda: growth.correct_run(
            engineer, run, run.version, hours=number, date=day(2), reason="R"
        ),
        lambda: growth.approve_change(sma, change, proof(sma)),
        lambda: projects.create_item(engineer, project, key=f"I{report.version}", name="Part"),
        lambda: projects.edit_item(engineer, item, item.version, name=text, key=f"K{item.version}"),
        lambda: accounts.edit_user(world.root, anyone, version(anyone), full_name=text),
        lambda: accounts.issue_token(anyone),
        lambda: log.log(
            engineer, project, description=text, lot="4", disposition="rework", rationale=text
        ),
        lambda: log.sign(anyone, *on_entry, proof(anyone)),
        lambda: log.send_back(sma, *on_entry, text),
        lambda: log.void(sma, *on_entry, proof(sma), text),
        lambda: log.raise_to_report(anyone, *on_entry, text),
    ]


@pytest.mark.parametrize("seed", [1])
@pytest.mark.one_database
def test_a_random_walk_through_the_services(site, seed):
    chance, outcomes = random.Random(seed), Counter()
    field = {"key": "label", "label": "Order", "kind": "text", "section": "A"}
    problems.add_extra_field(site.admin, site.project, **field)
    for turn in range(1, 201):
        step = chance.choice(steps(site, lambda among: chance.choice(list(among))))
        try:
            with transaction.atomic():
                step()
            outcomes["done"] += 1
        except (Forbidden, Refused, ValidationError):
            outcomes["refused"] += 1
        if turn % 40 == 0:
            assert findings() == []
    assert outcomes["done"] > 80


def test_it_only_reads_and_makes_no_query_for_each_row(site):
    def queries():
        with CaptureQueriesContext(connection) as captured:
            assert findings() == []
        return [query["sql"].split()[0] for query in captured]

    few = queries()
    for _ in range(3):
        site.advance(site.analyse(site.file(), disposition="waiver"), "closed")
    many = queries()
    # Entries are read by the batch.
    assert len(many) <= len(few) + 1
    assert set(many) <= {"SELECT", "DECLARE"}


@pytest.mark.django_db(transaction=True)
def test_work_goes_on_meanwhile_and_is_not_seen(world, monkeypatch):
    report = world.file()

    def edit():
        world.edit(report, title="Changed meanwhile")
        connection.close()

    def interrupt(places):
        writer = threading.Thread(target=edit)
        writer.start()
        writer.join()
        return ()

    monkeypatch.setattr(verify, "CHECKS", (interrupt, *verify.CHECKS))
    before = verify.chains.heads(verify.Places())
    result = verify.audit()
    assert (result.findings, result.heads) == ([], before)
    assert fresh(report).title == "Changed meanwhile"
