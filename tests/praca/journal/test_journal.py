import datetime
import hashlib
import json

import pytest
from django.apps import apps
from django.db import IntegrityError, transaction

from growth import services as growth
from growth.models import Run
from praca.journal.models import Chain, Entry
from praca.journal.values import same, snapshot
from praca.problems import services as problems
from praca.problems.models import Problem
from tests.world import PASSWORD, day, proof


@pytest.fixture
def busy(world):
    campaign = world.campaign(prior=[0.4, 0.6])
    world.run(campaign, hours=1e-7, notes="Ünïcode ✓")
    problem = world.advance(world.run(campaign, "fail", day(2)).problem, "closed")
    problems.reopen(world.sma, problem, problem.version, "analysis", "Look again.")
    world.edit(problem, severity=0.1, reason="Milder.")
    world.advance(world.file(kind="failure"), "void")
    change = growth.void_run(world.engineer, world.run(campaign, "fail"), 1, "Twice.")
    growth.approve_change(world.sma, change, proof(world.sma))
    return world


def test_the_chain_can_be_checked_from_its_documented_format(busy):
    head = ""
    entries = Entry.objects.filter(chain=busy.project.pk).order_by("sequence")
    for number, e in enumerate(entries, 1):
        at = e.at.astimezone(datetime.UTC).isoformat()
        parts = [head, e.chain_id, number, at, e.actor_id, e.actor_name, e.action]
        parts += [e.subject_type, e.subject_id, e.subject_version, e.subject_label, e.row_type]
        parts += [e.row_id, e.row_label, e.before_json, e.after_json, e.reason]
        head = hashlib.sha256(json.dumps(parts, separators=(",", ":")).encode()).hexdigest()
        assert e.hash == head
    assert Chain.objects.get(pk=busy.project.pk).head == head != ""


def test_replaying_the_journal_gives_every_record_as_stored(busy):
    replayed = {}
    for entry in Entry.objects.order_by("chain", "sequence"):
        row = replayed.setdefault((entry.row_type, entry.row_id), {})
        assert all(same(row[name], value) for name, value in entry.before.items())
        row |= entry.after
    for label in {label for label, _ in replayed}:
        for row in apps.get_model(label).objects.all():
            stored, journalled = snapshot(row), replayed[label, row.pk]
            assert [name for name in stored if not same(stored[name], journalled[name])] == []


def test_an_entry_says_who_what_before_after_and_why(busy):
    entry = Entry.objects.filter(action="report.edited").first()
    assert (entry.actor, entry.reason) == (busy.engineer, "Milder.")
    assert [(c.label, c.before, c.after) for c in entry.changes] == [("Severity", "0.5", "0.1")]


def test_no_password_reaches_the_journal(busy):
    for secret in ('"password"', PASSWORD, busy.root.password):
        assert not Entry.objects.filter(after_json__contains=secret).exists()


def test_entries_cannot_be_changed_or_deleted(busy):
    entry, every = Entry.objects.first(), Entry.objects.all()
    for attempt in (entry.save, entry.delete, every.delete, lambda: every.update(reason="")):
        with pytest.raises(TypeError, match="append-only"):
            attempt()


@pytest.mark.parametrize(
    ("model", "values"),
    [
        (Problem, {"sequence": 1}),
        (Problem, {"state": "done"}),
        (Problem, {"state": "draft"}),
        (Problem, {"title": ""}),
        (Run, {"problem": None}),
        (Run, {"outcome": "maybe"}),
    ],
)
def test_the_database_holds_the_invariants_too(busy, model, values):
    with pytest.raises(IntegrityError), transaction.atomic():
        model.objects.update(**values)
