"""A field can be added to what is signed, and the signatures given before it still match."""

import pytest

from praca.audit.verify import findings
from praca.discrepancies.models import Discrepancy
from praca.discrepancies.permissions import ALWAYS_SIGNED
from praca.journal.values import signed_snapshot
from praca.problems import sections
from praca.problems.choices import Signing
from praca.problems.models import CorrectiveAction, Problem, Verification
from tests.world import day, fresh


@pytest.fixture
def with_new_fields(monkeypatch):
    """Fields that no signature covers today stand for ones that a later release adds."""

    def add():
        monkeypatch.setattr(sections, "FINDER_FIELDS", (*sections.FINDER_FIELDS, "due_date"))
        for model, name in ((CorrectiveAction, "removed"), (Verification, "withdrawn")):
            monkeypatch.setattr(model, "FIELDS", (*model.FIELDS, name))

    return add


def test_a_new_blank_field_breaks_no_signature(world, with_new_fields):
    world.advance(world.file(), "closed")
    with_new_fields()
    assert findings() == []


def test_a_new_field_is_covered_once_it_is_set(world, with_new_fields):
    report = world.advance(world.file(), "closed")
    with_new_fields()
    Problem.objects.filter(pk=report.pk).update(due_date=day(1))
    assert sections.signed_content(fresh(report), Signing.REVIEW)["due_date"] == str(day(1))
    assert any("no longer matches the record, in “Due date”" in str(each) for each in findings())


def test_a_value_is_set_if_it_is_not_the_default_though_it_is_false_or_zero():
    report = Problem(relevant=False, operating_hours=0.0)
    names = ("relevant", "operating_hours", "operating_cycles", "title", "location")
    signed = signed_snapshot(report, names, always={"title"})
    assert signed == {"relevant": False, "operating_hours": 0.0, "title": ""}


def test_no_field_that_was_always_signed_has_been_dropped():
    assert {"number", "logged_by", *Discrepancy.FIELDS} >= ALWAYS_SIGNED
    others = ("number", "initiator", "analyst", "analysed_on")
    assert {*others, *sections.FINDER_FIELDS, *sections.ENGINEER_FIELDS} >= sections.always.REPORT
