"""The project of the walks, with restricted reports whose every text holds one word."""

import io
import zipfile
from contextlib import suppress

from django.db import IntegrityError, models, transaction

from growth import services as growth
from growth import tasks
from growth.status import services as status
from growth.status import tasks as status_tasks
from growth.status.models import IssuedReport
from praca.articles import services as articles
from praca.discrepancies import services as discrepancies
from praca.hardware.services import add_lot
from praca.problems import services as problems
from praca.problems.models import CorrectiveAction, DefectivePart, Problem
from praca.projects import services as projects
from praca.projects.roles import Role
from praca.restrictions import services
from praca.restrictions.hanging import hanging_models, names_its_report
from praca.search import index
from praca.webhooks.services import add_webhook
from tests.growth.status.desk import Desk
from tests.praca.actions.records import other
from tests.praca.attachments.files import attach
from tests.praca.causes.records import cause
from tests.praca.effectiveness.records import plan
from tests.praca.lessons.records import publish, write
from tests.praca.meetings.records import close, find, paper, raised, review
from tests.praca.printing.reading import Printed
from tests.praca.restrictions.records import group
from tests.world import day, fresh, version

SECRET = "zyxwombat"
_FILED = ("title", "description", "identifier", "lot_affected", "procedure", "location")
_FILED += ("test_type", "measured", "specified", "containment")
_ANALYSED = ("analysis", "root_cause", "effect", "failure_mode", "disposition_rationale")


def said(*names):
    return dict.fromkeys(names, SECRET)


def seed(world):
    """Gives the numbers of the reports. Each is restricted last, so that every copy is made."""
    user, sma, project = world.engineer, world.sma, world.project
    roles = [role for role in Role.values if role != Role.REPORTER]
    world.excluded = excluded = world.member("excluded", *roles)
    type(excluded).objects.filter(pk=excluded.pk).update(is_admin=True, email="out@example.org")
    world.excluded = excluded = fresh(excluded)
    events = ["report.submitted", "report.state_changed"]
    add_webhook(world.root, name="Tracker", url="http://127.0.0.1/", events=events)
    unit = project.units.filter(item__key="PUMP").earliest("pk")
    campaign, item = project.campaigns.get(key="QUAL"), unit.item

    def filed():
        problem = world.file(item=item, unit=unit, **said(*_FILED))
        problems.assign(sma, problem, version(problem), assignee=excluded, due_date=day(5))
        problems.add_comment(user, problem, f"@excluded {SECRET}")
        row = {"owner": excluded, "due_date": day(9), "text": SECRET}
        problems.add_row(user, problem, version(problem), CorrectiveAction, **row)
        texts = said(*DefectivePart.FIELDS)
        problems.add_row(user, problem, version(problem), DefectivePart, **texts)
        return fresh(problem)

    def analysed(**values):
        return world.analyse(filed(), **said(*_ANALYSED) | values)

    run = world.run(campaign, "fail", unit=unit, **said("notes", "title"))
    failed = world.analyse(run.problem, **said(*_ANALYSED))
    growth.void_run(user, run, 1, SECRET)
    cause(world, failed, SECRET, owner=excluded, evidence=SECRET)
    other(world, failed, text=SECRET, owner=excluded)
    attach(user, failed, name=f"{SECRET}.txt", caption=SECRET)
    problems.record_dissent(user, failed, SECRET)
    status.mark_constraint(user, failed, project.milestones.first(), SECRET)
    lot = add_lot(user, project, item=item, code="L-7")
    lines = [{"unit": unit, "hold": True}, {"lot": lot, "quantity": 2, "hold": True}]
    _, bad = articles.add_lines(user, failed, lines, SECRET)
    articles.propose(user, failed, version(failed), [bad], "repair", SECRET)

    neighbour = world.analyse(world.file(item=item, unit=unit, date_identified=day(20)))
    problems.link(user, neighbour, "related", failed)
    board = [user, sma, excluded]
    heard = world.advance(analysed(disposition="repair"), "review")
    public = world.in_review(disposition="repair")
    meeting = world.convene(heard, public, members=board)
    world.vote(heard, user, "against", SECRET)
    problems.edit_meeting(sma, meeting, version(meeting), minutes=SECRET)
    looked = review(world, failed, neighbour, date=day(21))
    find(world, looked, SECRET)
    raised(world, looked, failed, text=SECRET, owner=excluded)
    raised(world, looked, text=SECRET, owner=excluded)
    paper(sma, looked, f"{SECRET}.txt", caption=SECRET)
    close(world, looked, SECRET)
    later = review(world, neighbour, date=day(22))  # Its pack carries the open actions over.

    waived = analysed(disposition="waiver")
    waiver = world.waiver(
        waived, units=[unit], **said("requirement", "rationale", "other_articles")
    )
    closed = world.advance(analysed(), "closed", evidence=SECRET)
    check = plan(world, closed, criterion=SECRET, owner=excluded, days=1)
    texts = said("title", "what_happened", "what_to_do")
    lesson = publish(world, write(world, closed, items=[item], **texts), "site")
    write(world, closed, **texts)
    to_sign = world.advance(analysed(), "review")
    minor = discrepancies.log(
        user, project, date_identified=day(1), unit=unit, **said("description")
    )
    discrepancies.raise_to_report(user, minor, version(minor), SECRET)

    tasks.refresh(campaign.pk)
    Desk(world).issue()
    status_tasks.sweep()
    first = project.problems.get(number="LV-0001")
    reports = [failed, heard, waived, closed, to_sign, fresh(minor).problem, first]
    closed_group = group(world, name="Controlled")
    for report in reports:
        services.restrict(sma, report, closed_group)
    _stain(first)
    projects.set_roles(world.root, project, excluded, roles)
    return {
        "problems": [failed.number, closed.number, neighbour.number, public.number],
        "runs": [run.number],
        "board": [meeting.number, looked.number, later.number],
        "meetings": [meeting.number, looked.number, later.number],
        "waivers": [waiver.number],
        "discrepancies": [minor.number],
        "lessons": [lesson.pk],
        "published-lessons": [lesson.pk],
        "effectiveness-checks": [check.pk],
        "changes": [project.change_requests.latest("pk").pk],
        "reports": [IssuedReport.objects.latest("pk").number],
        "lots": [lot.pk],
    }


def _stain(report):
    """Every app gives the walks a record on this report, so one added later is covered too."""
    paths = {model: "problem" for model in hanging_models() if names_its_report(model)}
    for parent in list(paths):
        for link in parent._meta.related_objects:
            if not link.many_to_many and not link.field.null:
                paths.setdefault(link.related_model, f"{link.field.name}__problem")
    for model, path in {**paths, Problem: "pk"}.items():
        rows = model._base_manager.filter(**{path: report.pk})
        for field in model._meta.fields:
            if isinstance(field, models.TextField) or field.name in ("title", "caption", "name"):
                with suppress(IntegrityError), transaction.atomic():
                    rows.exclude(**{field.name: ""}).update(**{field.name: SECRET})
    index.rebuild()


def text_of(content):
    """All that can be read from an answer, inside any ZIP, workbook or PDF."""
    if content.startswith(b"%PDF-"):
        return Printed(content).text
    if content.startswith(b"PK"):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            return " ".join(f"{name} {text_of(archive.read(name))}" for name in archive.namelist())
    return content.decode(errors="replace")
