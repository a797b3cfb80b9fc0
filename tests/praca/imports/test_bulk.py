"""Large files are written in bulk, and give the records that single writes would."""

import pytest
from django.core.exceptions import ValidationError
from django.db import connection
from django.test.utils import CaptureQueriesContext

from praca.audit.verify import findings
from praca.common.orm.bulk import copier
from praca.imports.choices import Choices
from praca.imports.importer import Importer
from praca.journal import services as journal
from praca.journal.models import Entry
from praca.problems.models import Problem
from praca.projects import services as projects
from praca.projects.selectors import BulkUnitFinder, UnitFinder
from praca.search.index import index_reports, rebuild
from praca.search.models import Document
from tests.praca.imports.loading import load, refused, undo
from tests.world import day

FILES = {
    "items": ("name,level", "Part {n},{level}"),
    "units": ("serial,lot", "SN-{n},L1"),
    "runs": ("date,outcome,unit", "{day},pass,sn-{n}"),
    "problems": ("date,title,kind,unit", "{day},Leak {n},failure,SN-{n}"),
}


def file_of(kind, numbers):
    header, row = FILES[kind]
    return "\n".join([header, *(row.format(n=n, level=n % 3, day=day(n)) for n in numbers)])


def queries_of(world, kind, text):
    answers = {"campaign": "QUAL"} if kind == "runs" else {}
    with CaptureQueriesContext(connection) as queries:
        record, _ = load(world, kind, text, answers=answers)
    return len(queries), record.added if record else 0


@pytest.mark.parametrize("kind", FILES)
def test_more_rows_take_no_more_queries(world, kind):
    world.campaign()
    if kind in ("runs", "problems"):
        load(world, "units", file_of("units", range(70)))
    few, many = file_of(kind, range(6)), file_of(kind, range(6, 66))
    first, added = queries_of(world, kind, few)
    few_again, _ = queries_of(world, kind, f"{few}\n")
    second, more = queries_of(world, kind, many)
    many_again, repeated = queries_of(world, kind, f"{many}\n")
    assert (added, more, repeated) == (6, 60, 0)
    assert second <= first + 5  # Earlier imports are read.
    assert many_again <= few_again + 5
    assert not list(findings())


def test_a_failure_gets_a_version_for_each_campaign_in_few_queries(world):
    world.campaign("C0")
    few, _ = queries_of(world, "problems", "date,title,kind\n2024-01-01,Crack,failure")
    for number in range(1, 5):
        world.campaign(f"C{number}")
    many, _ = queries_of(world, "problems", "date,title,kind\n2024-02-01,Leak,failure")
    report = world.project.problems.get(title="Leak")
    history = Entry.objects.about(report).order_by("sequence")
    assert [entry.subject_version for entry in history] == [1, 2, 3, 4, 5, 6]
    assert (report.version, report.placements.count()) == (6, 5)
    assert many <= few + 5
    assert not list(findings())


def test_a_tree_spans_batches(world):
    rows = "".join(f"Washer,{level}\n" for level in range(1, 1003))
    load(world, "items", f"name,level\n{rows}")
    parents = dict(world.project.items.values_list("key", "parent__key"))
    assert parents["WASHER"] == "LV"
    assert parents["WASHER-1001"] == "WASHER-1000"
    last = world.project.items.get(key="WASHER-1002")
    (entry,) = Entry.objects.about(last)
    assert (entry.action, entry.after["parent"]["label"]) == (
        "item.created",
        "Washer (WASHER-1001)",
    )


def test_items_in_bulk_cannot_form_a_loop(world):
    rows = [{"key": "A", "name": "a", "parent": "B"}, {"key": "B", "name": "b", "parent": "A"}]
    with pytest.raises(ValidationError, match="LV has no item “B”"):
        projects.create_items(world.engineer, world.project, rows)


@pytest.mark.parametrize(
    "twins", [("a1", "A1"), ("é1", "É1"), ("i1", "\u01301"), ("I1", "\u01311")]
)
def test_serials_that_differ_only_in_letter_case(world, twins):
    (fault,) = refused(world, "units", "\n".join(["serial", *twins]))
    assert "line 2 has this unit too" in fault.cause
    projects.create_unit(world.engineer, world.project, serial=twins[0])
    assert load(world, "units", f"serial\n{twins[1]}")[0] is None


@pytest.mark.parametrize("finder", [UnitFinder, BulkUnitFinder])
def test_finding_units(world, finder):
    load(world, "items", "key,name\nPUMP,Pump")
    load(world, "units", "serial,item\nA1,LV\nA1,PUMP\nB/2,PUMP\nÉx,LV")
    find = finder(world.project).find
    found = [str(find(name)) for name in ("pump/a1", "b/2", "PUMP/B/2", "Éx", "ÉX")]
    assert found == ["PUMP/A1", "PUMP/B/2", "PUMP/B/2", "LV/Éx", "LV/Éx"]
    with pytest.raises(ValidationError, match="could be LV/A1 or PUMP/A1"):
        find("a1")
    with pytest.raises(ValidationError, match="no unit “TANK/A1”"):
        find("TANK/A1")


def test_copied_rows_share_neither_values_nor_links(world):
    new_report = copier(Problem(project=world.project, initiator=world.engineer))
    first, second = new_report(), new_report()
    first.extra_fields["rig"], first.initiator = "B", world.sma
    assert (second.extra_fields, second.initiator) == ({}, world.engineer)


def test_indexing_leaves_the_reports_between_those_asked_for(world):
    load(world, "problems", "date,title\n2024-01-01,Leak\n2024-01-02,Crack\n2024-01-03,Burr")
    first, _, last = world.project.problems.order_by("pk").values_list("pk", flat=True)
    world.project.problems.update(description="Dent")
    assert index_reports([first, last, last]) == 2
    assert ["dent" in each.plain for each in Document.objects.order_by("pk")] == [True, False, True]


def test_undoing_reports_leaves_the_index_as_a_rebuild_makes_it(world):
    record, _ = load(world, "problems", "date,title,status\n2024-01-01,Leak,closed")
    undo(world, record)
    kept = list(Document.objects.values())
    assert (world.project.problems.get().state, rebuild()) == ("void", 1)
    assert list(Document.objects.values()) == kept


@pytest.mark.parametrize("kind", FILES)
def test_a_file_is_read_and_checked_before_the_project_is_locked(world, kind, monkeypatch):
    world.campaign()
    projects.create_unit(world.engineer, world.project, serial="SN-0")
    steps, lock = [], journal.lock
    monkeypatch.setattr(journal, "lock", lambda chain: steps.append("Locking") or lock(chain))
    choices = Choices.of({"answers": {"campaign": "QUAL"} if kind == "runs" else {}})
    importer = Importer(world.engineer, world.project, kind, choices, lambda s, *_: steps.append(s))
    text = file_of(kind, [1 if kind == "units" else 0])
    assert importer.read("old.csv", text.encode()).commit()[0].added == 1
    assert steps[:3] == ["Reading", "Checking", "Locking"]
    assert set(steps[3:]) <= {"Locking", "Writing"}
