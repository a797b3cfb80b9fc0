"""A site with a row in every journalled table."""

import pytest
from django.core.files.base import ContentFile
from django.utils import timezone

from growth import services as growth
from growth.status import services as status
from praca.attachments.services import attach
from praca.codes.services import add_code, set_retired
from praca.discrepancies import services as discrepancies
from praca.journal import services as journal
from praca.journal.values import sha256
from praca.problems import services as problems
from praca.problems.models import DamageEffect, DefectivePart
from praca.projects import services as projects
from praca.projects.access import writing
from praca.projects.stand_ins import name_stand_in
from praca.transfer.models import Origin, SignatureElsewhere, VerificationElsewhere
from praca.webhooks.services import add_webhook
from tests.app_records import add_records_of_apps
from tests.growth.status.desk import Desk
from tests.praca.imports.loading import accept, load, undo
from tests.remembering import remembered
from tests.world import code, day, fresh, proof, version


@pytest.fixture(autouse=True)
def own_files(settings, tmp_path):
    settings.ATTACHMENTS = tmp_path / "attachments"


@pytest.fixture
def site(world):
    """A row in every journalled table. LV-0001 is closed, by way of the board and a waiver."""
    _fill(world)
    return world


@remembered
def _fill(world):
    engineer, sma, admin, project = world.engineer, world.sma, world.admin, world.project
    today = timezone.localdate()
    add_code(sma, project, code="X1", name="Foreign object", category="Mechanical")
    set_retired(sma, project, code(131), True)
    problems.set_risk_rule(admin, project, "Policy.", red_flag="and")
    problems.set_signing_rule(admin, project, "review", ["engineer", "sma"], "Policy.")
    problems.add_extra_field(admin, project, key="gap", label="Gap", kind="number", section="C")
    away = {"role": "sma", "deputy": admin, "first_day": today, "last_day": today}
    name_stand_in(sma, project, "On leave.", **away)
    unit = projects.create_unit(engineer, project, serial="SN-1")
    campaign = world.campaign()
    software = growth.add_fault_class(engineer, campaign, name="Software", prior=0.9)
    growth.add_factor(sma, project, subject="prior", name="Age", grades="Old: 0.9\nNew: 0.4")
    growth.grade(engineer, software, version(campaign), grades={"Age": "New"}, rationale="It is.")

    growth.record_design_change(engineer, campaign, date=day(1), share=0.1, description="Block 2.")
    growth.approve_inputs(sma, campaign, version(campaign), proof(sma))
    projects.edit_project(admin, project, version(project), approve_inputs=True)
    growth.waive_approval(sma, project, version(project), proof(sma), "Too few of us.")

    report = world.run(campaign, "fail", unit=unit, hours=0.1).problem
    world.analyse(report, disposition="waiver", extra_fields={"gap": 1e-7})
    problems.add_row(engineer, report, version(report), DefectivePart, name="Seal")
    worksheet = dict.fromkeys(DamageEffect.FIELDS, "None.")
    problems.add_row(engineer, report, version(report), DamageEffect, **worksheet)
    attach(engineer, report, version(report), ContentFile(b"40 bar", "log.txt"))
    problems.add_comment(sma, report, "Seen.")
    problems.answer_dissent(sma, problems.record_dissent(world.viewer, report, "No."), "Yes.")
    world.waiver(report, units=[unit])
    world.advance(report, "closed")
    meeting = problems.edit_meeting(sma, m := project.meetings.get(), m.version, minutes="Agreed.")
    problems.sign_minutes(sma, meeting, meeting.version, proof(sma))

    other = world.file(kind="failure")
    problems.link(engineer, other, "related", report)
    milestone = status.add_milestone(sma, project, name="FRR", kind="other", date=today)
    status.mark_constraint(engineer, other, milestone)
    status.add_schedule(sma, project, frequency="weekly", starts_on=today, recipients=["sma"])
    change = growth.edit_campaign(engineer, campaign, version(campaign), prior=0.6, reason="Flown.")
    growth.approve_change(sma, change, proof(sma))
    decided = {"disposition": "rework", "rationale": "Cosmetic.", "date_identified": day(1)}
    entry = discrepancies.log(engineer, project, description="A burr.", **decided)
    for signer in (engineer, sma):
        discrepancies.sign(signer, entry, version(entry), proof(signer))
    old = "title,date,status,kind\nSeal cut,2024-01-01,closed,failure\n"
    accept(sma, load(world, "problems", old)[0])
    results = '<testsuite><testcase name="spins"><failure/></testcase></testsuite>'
    load(world, "junit", results, answers={"campaign": "QUAL", "repeat_coverage": "0"})
    undo(world, load(world, "problems", "title,date\nOf another project,2024-01-01\n")[0])
    add_records_of_apps(world, "Text")
    _add_rows_from_elsewhere(world, fresh(other))
    Desk(world).issue()
    hook = {"url": "http://127.0.0.1/", "events": ["report.submitted"], "paused": True}
    add_webhook(world.root, name="Bench", only_project=project, **hook)
    world.report = fresh(report)


def _add_rows_from_elsewhere(world, report):
    """Written one by one, since a real import of a project needs an empty one."""
    source = {"source": "Project OLD, exported 2024-01-01"}
    about = {"project": world.project, "subject_type": "problems.problem", "subject_id": report.pk}
    signed = dict.fromkeys(("subject_label", "step", "signer_name", "role", "role_name"), "sma")
    signed |= {"meaning": "I agree.", "content": "{}", "content_hash": sha256("{}")}
    verified = {"date": day(1), "evidence": "Retested.", "verified_by_name": "sma", "entered": 1}
    for row in (
        Origin(**about, **source, text="Filed by engineer."),
        SignatureElsewhere(**about, **source, **signed, signed_at=timezone.now()),
        VerificationElsewhere(problem=report, **source, **verified),
    ):
        with writing(world.admin, world.project):
            journal.create(world.admin, "row.imported", row, subject=report)
