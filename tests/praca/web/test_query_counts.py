"""Lists and record pages make as many queries with 1,000 rows as with 10.

The first rows of each kind go through the services. The rest are copies, inserted in bulk.
"""

import copy

import pytest
from django.db import connection
from django.db.models import Max
from django.test.utils import CaptureQueriesContext

from growth.design.maintenance.models import PreventiveTask
from growth.models import Run
from praca.discrepancies import services as discrepancies
from praca.journal.models import Entry, Signature
from praca.notices.models import Notice
from praca.problems import services as problems
from praca.problems.models import DefectivePart, Link, Problem
from praca.projects import services as projects
from praca.search.index import index_reports
from tests.growth.design.maintenance import records as maintenance
from tests.growth.design.sequential import records as sequential
from tests.praca.attachments.files import attach
from tests.world import api, browser, day, fresh, version

IN_PROJECT = [
    "problems/",
    "problems/?q=leaking",
    "problems/LV-0001/",
    "history/",
    "waivers/",
    "waivers/LV-W001/",
    "discrepancies/",
    "units/",
    "trace/?by=lot&value=L-7&type=report",
    "campaigns/QUAL/",
    "campaigns/QUAL/runs/",
    "status/",
    "maintainability/",
]
PAGES = ["/", "/status/", "/problems/", "/notices/", "/search/?q=valve"]
PAGES += [f"/projects/LV/{path}" for path in (*IN_PROJECT, "", "board/", "board/1/")]
PAGES += ["/projects/LV/fixes/", "/projects/LV/campaigns/QUAL/plan/"]
PAGES += ["/projects/LV/campaigns/QUAL/sequential/"]
UNDER_REPORT = [f"problems/LV-0001/{rows}/" for rows in ("comments", "dissents", "links")]
ROUTES = ["/api/v1/waiting/", "/api/v1/notices/"]
ROUTES += [f"/api/v1/projects/LV/{path}" for path in (*IN_PROJECT, *UNDER_REPORT, "meetings/")]
ROUTES += [f"/api/v1/projects/LV/{path}/" for path in ("downtime", "preventive-tasks")]


def copies(row, count, **values):
    """A value may be a function of the copy's place among them."""
    rows = [copy.copy(row) for _ in range(count)]
    for place, each in enumerate(rows):
        each.pk = None
        for name, value in values.items():
            setattr(each, name, value(place) if callable(value) else value)
    return type(row).objects.bulk_create(rows)


def counting_on(model, field, pattern=None):
    first = model.objects.aggregate(last=Max(field))["last"] + 1
    return lambda place: pattern.format(first + place) if pattern else first + place


def numbered(model, pattern):
    return {
        "sequence": counting_on(model, "sequence"),
        "number": counting_on(model, "sequence", pattern),
    }


def seed(world):
    unit = projects.create_unit(world.engineer, world.project, serial="1", lot="L-7")
    campaign = world.campaign()
    report = world.run(campaign, "fail", unit=unit).problem
    world.analyse(report, disposition="waiver")
    part = {"name": "Seal", "lot": "L-7"}
    problems.add_row(world.engineer, report, version(report), DefectivePart, **part)
    problems.assign(world.sma, report, version(report), assignee=world.sma, due_date=day(2))
    attach(world.engineer, report)
    world.waiver(report, units=[unit])
    world.sign(world.advance(report, "review"), world.engineer)
    world.convene(report)
    world.vote(report, world.engineer)
    problems.add_comment(world.engineer, report, "For @sma.")
    problems.record_dissent(world.viewer, report, "No.")
    world.advance(world.occurrence(report), "action")
    world.advance(world.file(), "approval")
    found = {"date_identified": day(1), "unit": unit, "description": "Scuffed."}
    discrepancies.log(world.engineer, world.project, disposition="rework", rationale="R", **found)
    maintenance.add(world, "Serviced.")
    sequential.add(world, "Acceptance")
    return fresh(report), campaign


def grow(world, report, campaign, count):
    others = copies(report, count, **numbered(Problem, "LV-{:04d}"))
    copies(report.occurrences.first(), 1, **numbered(Problem, "LV-{:04d}"))
    each = {"problem": lambda place: others[place]}
    for row in (report.actions.first(), report.parts.first(), report.dissents.first()):
        copies(row, count, **each)
    for rows in (
        report.actions,
        report.parts,
        report.dissents,
        report.comments,
        report.attachments,
    ):
        copies(rows.first(), count)
    copies(report.downtimes.first(), count, **each)
    copies(PreventiveTask.objects.first(), count)
    item = report.agenda_items.first()
    items = copies(item, count, **each)
    copies(item.votes.get(), count, item=lambda place: items[place])
    meetings = copies(item.meeting, count, number=counting_on(type(item.meeting), "number"))
    in_each = {"meeting": lambda place: meetings[place]}
    copies(item.meeting.seats.first(), count, **in_each)
    copies(item, count, decision="deferred", **each, **in_each)
    Link.objects.bulk_create(Link(problem=report, kind="related", target=other) for other in others)
    copies(Signature.objects.on(report).get(), count, subject_id=lambda place: others[place].pk)
    waiver = report.waivers.first()
    waivers = copies(waiver, count, **each, **numbered(type(waiver), "LV-W{:03d}"))
    units = copies(report.unit, count, serial=lambda place: f"{count}-{place}")
    covered = waiver.covered.first()
    copies(covered, count, waiver=lambda place: waivers[place])
    copies(covered, count, unit=lambda place: units[place])
    entry = world.project.discrepancies.first()
    copies(entry, count, **numbered(type(entry), "LV-D{:04d}"))
    copies(report.runs.first(), count, number=counting_on(Run, "number"), **each)
    copies(Entry.objects.about(report).first(), count, sequence=counting_on(Entry, "sequence"))
    notice = Notice.objects.visible_to(world.sma).first()
    copies(notice, count, once="", subject_id=lambda place: others[place].pk)
    index_reports([other.pk for other in others])
    world.figures(campaign)


@pytest.mark.one_database
def test_a_hundred_times_the_rows_take_no_more_queries(world, monkeypatch):
    monkeypatch.setattr("growth.status.selectors.MOST_REPORTS_LIVE", 10**6)
    report, campaign = seed(world)
    page, token = browser(world.sma), api(world.sma)
    visits = [(page, url) for url in (*PAGES, report.unit.get_absolute_url())]
    visits += [(token, url) for url in ROUTES]
    counts = []
    for count in (10, 990):
        grow(world, report, campaign, count)
        counts.append({})
        for client, url in visits:
            with CaptureQueriesContext(connection) as queries:
                assert client.get(url).status_code == 200, url
            counts[-1][url] = len(queries)
    assert Problem.objects.count() > 1000
    assert [url for url, count in counts[1].items() if count > counts[0][url]] == []
