"""Corrective actions, parts and links in a file of reports."""

from datetime import date

import pytest
from django.utils import timezone

from praca.audit.verify import findings
from praca.imports.choices import Choices
from praca.imports.importer import Importer
from praca.problems import queues
from praca.problems import services as problems
from praca.problems.models import CorrectiveAction, DefectivePart, Link
from praca.projects import services as projects
from tests.praca.imports.loading import accept, load
from tests.world import api, day, version

UPDATE = {"answers": {"changed": "update"}}
NCRS = """NCR No,Date,Description,Status,Date closed,Corrective action,Responsible,Action due,\
Action completed,ECO #,Part name,Part number,Lot,Supplier,Related NCR
NCR-1,13/01/2024,Bore oversize,Open,,Regrind the reamer,sma,01/02/2024,30/01/2024,ECO-7,\
Housing,H-1,L1; L2,"Acme, Inc.",NCR-3
NCR-2,14/01/2024,Thread damaged,Closed,20/01/2024,Cap the threads,Shop lead,ASAP,yes,,,H-2,,,NCR-99
NCR-3,15/01/2024,Burr,Open,,N/A,,,,,,,L1,,ncr 001
"""
# What a version that only kept these columns did.
UNREAD = dict.fromkeys(
    ("actions.text", "parts.name", "parts.lot", "parts.supplier", "links.related"), ""
)


def actions(**filters):
    names = ("text", "owner__username", "due_date", "done_date", "change_number")
    return list(CorrectiveAction.objects.filter(**filters).order_by("pk").values_list(*names))


def parts(**filters):
    return list(DefectivePart.objects.filter(**filters).values_list(*DefectivePart.FIELDS))


def links(name="legacy_id", **filters):
    found = Link.objects.filter(**filters)
    return sorted(found.values_list(f"problem__{name}", "kind", f"target__{name}"))


def test_an_ncr_log_brings_its_actions_parts_and_links(world):
    _, said = load(world, "problems", NCRS)
    assert "with 2 corrective actions, 4 defective parts, 1 link." in said
    assert actions() == [
        ("Regrind the reamer", "sma", date(2024, 2, 1), date(2024, 1, 30), "ECO-7"),
        ("Cap the threads", "engineer", date(2024, 1, 20), None, ""),
    ]
    assert sorted(parts()) == [
        ("H-2", "H-2", "", "", "", ""),
        ("Housing", "H-1", "", "", "L1", "Acme, Inc."),
        ("Housing", "H-1", "", "", "L2", "Acme, Inc."),
        ("Part not named", "", "", "", "L1", ""),
    ]
    assert links() == [("NCR-1", "related", "NCR-3")]
    for told in ('assignee, or else to you: "Shop lead"', '"ASAP" on line 3', '"NCR-99" on line 3'):
        assert told in said
    closed = world.project.problems.get(legacy_id="NCR-2")
    assert closed.actions.get().completion_note == (
        'Imported. The file’s owner is "Shop lead". The file’s due date is "ASAP". '
        'The file’s completion is "yes".'
    )
    assert (closed.identifier, closed.imported_columns["Related NCR"]) == ("H-2", "NCR-99")
    assert list(closed.authors.all()) == [world.engineer]
    assert not queues.actions_owed_by(world.engineer) and not world.project.problems.overdue()
    found = api(world.engineer).get("/api/v1/projects/LV/problems/", {"q": "Part not named"})
    assert [each["legacy_id"] for each in found.json()["results"]] == ["NCR-3"]
    assert load(world, "problems", NCRS + "\n", **UPDATE)[0] is None
    assert findings() == []


@pytest.mark.parametrize(
    "head",
    [
        "Action 1,Action 1 owner,Action 1 done,Action 2,Action 2 owner,Action 2 done",
        "Corrective action,Owner,Completed,Corrective action,Owner,Completed",
        "Action,Owner,Done,Action #2,Owner 2,Done 2",
    ],
)
def test_sets_of_columns_give_an_action_each(world, head):
    row = "2024-01-05,Leak,Reseal,sma,2024-01-04,Retest,,2024-01-09"
    load(world, "problems", f"date,title,{head}\n{row}\n")
    assert actions() == [
        ("Reseal", "sma", timezone.localdate(), None, ""),  # Done before it was found.
        ("Retest", "engineer", date(2024, 1, 9), date(2024, 1, 9), ""),
    ]


def test_columns_and_owners_can_be_chosen(world):
    text = "date,title,Action,Remedy,Owner,Part number\n2024-01-05,Leak,Scrap,Reseal,QA,P-1\n"
    choices = {"columns": {"actions.text": "Remedy"}, "values": {"actions.owner": {"QA": "sma"}}}
    load(world, "problems", text, **choices)
    assert [each[:2] for each in actions()] == [("Reseal", "sma")] and parts() == []


def test_an_action_done_after_the_closure_hides_no_recurrence(world):
    campaign = world.campaign()
    head = "date,title,kind,closed,Corrective action,Action completed"
    record, _ = load(world, "problems", f"{head}\n{day(1)},Leak,failure,{day(3)},Reseal,{day(9)}\n")
    accept(world.sma, record)
    fixed = record.problems.get()
    assert (fixed.verification.date, fixed.actions.get().done_date) == (day(3), day(9))
    run = world.run(campaign, "fail", day(5), problem=fixed)
    assert run.problem.recurrence_of == fixed


JIRA = """Issue key,Summary,Created,Status,Outward issue link (Duplicate),\
Inward issue link (Duplicate),Outward issue link (Blocks),Outward issue link (Blocks),\
Inward issue link (Problem/Incident)
P-3,Stall,2024-01-03,Open,P-1,,P-2,P-4,
P-1,Leak,2024-01-01,Open,,P-3,,,P-2
P-2,Crack,2024-01-02,Done,,,P-2,,
"""


def test_links_come_once_from_either_end_and_reach_earlier_imports(world):
    load(world, "problems", "key,date,title\nP-4,2023-05-01,Dent\n")
    load(world, "problems", JIRA)
    later = "key,date,title,Links\nP-5,2024-02-01,Hum,Duplicated by P-4; recurrence of P-2\n"
    assert '"recurrence of P-2" on line 2' in load(world, "problems", later)[1]
    assert links() == [
        ("P-1", "caused_by", "P-2"),
        ("P-3", "duplicate_of", "P-1"),
        ("P-3", "related", "P-2"),
        ("P-3", "related", "P-4"),
        ("P-4", "duplicate_of", "P-5"),
    ]
    assert findings() == []


def test_a_link_does_not_make_two_failures_count_as_one(world):
    failures = {"defaults": {"kind": "failure"}}
    _, said = load(world, "problems", JIRA, **failures)
    assert "not as duplicates" in said and ("P-3", "related", "P-1") in links()
    assert links(kind="duplicate_of") == []
    assert load(world, "problems", JIRA, **failures, **UPDATE)[0] is None


def test_a_file_whose_columns_were_only_kept_gains_its_records(world):
    load(world, "problems", NCRS, columns=UNREAD)
    assert (actions(), parts(), links()) == ([], [], [])
    plan = Importer(world.engineer, world.project, "problems", Choices())
    plan = plan.read("later.csv", NCRS.encode() + b"\n").check()
    assert (plan.added, plan.updated) == (0, 0)
    assert (2, "LV-0001", "Corrective action", "", "Regrind the reamer") in plan.differences
    record, said = load(world, "problems", NCRS, **UPDATE)
    assert record.added == 0 and "rejected or reopened: LV-0002." in said
    assert actions() == [
        ("Regrind the reamer", "sma", date(2024, 2, 1), date(2024, 1, 30), "ECO-7")
    ]
    assert (len(parts()), len(links())) == (3, 1)
    assert load(world, "problems", NCRS, **UPDATE)[0] is None
    assert findings() == []


def test_edits_on_either_side_double_nothing(world):
    load(world, "problems", NCRS)
    first = world.project.problems.get(legacy_id="NCR-1")
    action, part = first.actions.get(), first.parts.get(lot="L2")
    problems.edit_row(world.engineer, action, version(first), text="Buy a new tool")
    problems.remove_row(world.engineer, part, version(first), "Not this lot.")
    problems.unlink(world.engineer, first, "related", first.links.get().target, "Unrelated.")
    assert load(world, "problems", NCRS, **UPDATE)[0] is None
    edited = NCRS.replace("Regrind the reamer", "Regrind both reamers").replace("L1; L2", "L7; L2")
    problems.edit_row(world.engineer, action, version(first), text="Regrind the reamer")
    load(world, "problems", edited, **UPDATE)
    assert actions(problem=first) == [
        ("Regrind both reamers", "sma", date(2024, 2, 1), date(2024, 1, 30), "ECO-7")
    ]
    assert [(each.lot, each.removed) for each in first.parts.all()] == [("L7", False), ("L2", True)]
    assert links(removed=False) == [] and findings() == []


@pytest.mark.parametrize("form", ["csv", "xlsx"])
def test_our_own_export_carries_them_to_another_project(world, form):
    user, source = world.engineer, world.project
    target = projects.create_project(world.root, "NEW", name="Launcher")
    for member in (user, world.sma):
        projects.set_roles(world.root, target, member, ["engineer"])
    load(world, "problems", NCRS)
    report, other = world.file(), source.problems.get(legacy_id="NCR-1")
    action = {"text": "-Shim (twice),\nthen retest", "owner": user, "due_date": day(9)}
    problems.add_row(user, report, version(report), CorrectiveAction, **action)
    problems.add_row(user, report, version(report), CorrectiveAction, **action)
    part = {"name": "Seal (aft)", "serial": "7", "model": "M", "supplier": "Bolts, lot (UK)"}
    problems.add_row(user, report, version(report), DefectivePart, **part)
    problems.link(user, report, "caused_by", other)
    problems.link(world.sma, report, "not_recurrence_of", other, "Another fault.")
    exported = api(user).get(f"/api/v1/projects/LV/export/problems.{form}").getvalue()

    assert load(world, "problems", exported, **UPDATE)[0] is None
    load(world, "problems", exported, project=target)
    for rows in (actions, parts):
        assert sorted(rows(problem__project=target)) == sorted(rows(problem__project=source))
    assert links("title", problem__project=target) == [
        ("Bore oversize", "related", "Burr"),
        ("Valve leaks", "caused_by", "Bore oversize"),
    ]
    assert load(world, "problems", exported, project=target, **UPDATE)[0] is None

    late = {"text": "Paint", "owner": user, "due_date": day(9)}
    problems.add_row(user, report, version(report), CorrectiveAction, **late)
    for later in ("csv", "xlsx"):
        exported = api(user).get(f"/api/v1/projects/LV/export/problems.{later}").getvalue()
        load(world, "problems", exported, project=target, **UPDATE)
    for rows in (actions, parts):
        assert sorted(rows(problem__project=target)) == sorted(rows(problem__project=source))
    assert (target.problems.count(), len(links(problem__project=target))) == (4, 2)
