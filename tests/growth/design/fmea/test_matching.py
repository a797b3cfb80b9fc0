import json

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from growth.design.fmea import services
from growth.design.fmea.matching import offered_for
from growth.design.fmea.models import FailureMode
from growth.design.fmea.observed import Observed
from growth.design.fmea.summary import fmea_summary
from praca.common.errors import Refused
from praca.problems import services as problems
from tests.growth.design.fmea.bench import accept, edit, failure, item, mode, standing
from tests.world import day, fresh, proof, version


def test_a_report_takes_its_own_items_mode_then_one_above_then_one_below(world):
    engine, tank = item(world, "ENGINE"), item(world, "TANK")
    pump, valve = item(world, "PUMP", engine), item(world, "VALVE", engine)
    whole, own, rub = mode(world, on=engine), mode(world, on=pump), mode(world, "Rub", pump)
    mode(world, "Crack", pump), mode(world, "Crack", valve)
    assert standing(world, failure(world, " LEAK.", pump)) == ("foreseen", own.pk)
    assert standing(world, failure(world, "Leak", valve)) == ("foreseen", whole.pk)
    assert standing(world, failure(world, "Rub", engine)) == ("foreseen", rub.pk)
    assert standing(world, beside := failure(world, "Rub", valve)) == ("not_listed", None)
    assert standing(world, failure(world, "Leak", tank)) == ("not_listed", None)
    assert standing(world, vague := failure(world, "Crack", engine)) == ("foreseen", None)
    observed = Observed(world.project.pk)
    assert {pk: seen.count for pk, seen in observed.seen.items()} == dict.fromkeys(
        (own.pk, whole.pk, rub.pk), 1
    )
    assert observed.ids("unplaced") == [vague.pk]
    assert offered_for(beside) == {"Crack": "VALVE, not rated", "Leak": "ENGINE, not rated"}
    assert list(offered_for(vague)) == ["Leak", "Rub", "Crack"]
    # Listing it again nearer to hand does not undo the earlier foresight.
    nearer = mode(world, "Crack", engine, identified_on=day(20))
    assert standing(world, vague) == ("foreseen", nearer.pk)


def test_only_failures_that_stand_are_counted(world):
    leak = mode(world)
    first, twin, void, irrelevant = (failure(world) for _ in range(4))
    world.edit(world.file(kind="nonconformance"), failure_mode="Leak")
    blank = failure(world, "")
    problems.link(world.engineer, twin, "duplicate_of", first)
    world.advance(void, "void")
    problems.rule_not_relevant(world.sma, irrelevant, version(irrelevant), proof(world.sma), "Rig.")
    observed = Observed(world.project.pk)
    assert (observed.of(leak.pk).count, list(observed.reports_of(leak.pk))) == (1, [first])
    assert (observed.unforeseen, list(observed.without_mode())) == ([], [blank])
    world.advance(first, "void")
    assert list(Observed(world.project.pk).reports_of(leak.pk)) == [twin]


def test_a_mode_added_after_the_failure_did_not_foresee_it_even_on_the_same_day(world):
    today = timezone.localdate()
    before = failure(world, date=today)
    added = services.add_from_report(world.engineer, before)
    after, older = failure(world, date=today), failure(world)
    assert [standing(world, each) for each in (before, after, older)] == [
        (foresight, added.pk) for foresight in ("added_later", "foreseen", "added_later")
    ]
    with pytest.raises(Refused, match="already"):
        services.add_from_report(world.engineer, older)


def test_hindsight_needs_a_reason(world):
    report = failure(world)
    with pytest.raises(ValidationError, match="LV-0001 would then count as foreseen"):
        mode(world)
    other, late = mode(world, "Crack"), mode(world, "Rub", identified_on=day(11))
    rubbed = failure(world, "Rub")
    for row, values in [
        (other, {"name": "Leak"}),
        (other, {"other_names": "leak"}),
        (late, {"identified_on": day(9)}),
    ]:
        with pytest.raises(ValidationError, match="foreseen"):
            edit(world, row, **values)
        assert version(row) == 1
    assert standing(world, rubbed) == ("added_later", late.pk)
    edit(world, other, other_names="leak", reason="The same thing.")
    assert standing(world, report) == ("foreseen", other.pk)


def test_renaming_a_mode_keeps_its_signed_reports_and_changes_none(world):
    leak = mode(world, "External leak")
    report = world.advance(world.file(date_identified=day(10)), "action")
    edit(world, leak, name="Leak to the outside")
    assert standing(world, report) == ("foreseen", leak.pk)
    assert (fresh(report).failure_mode, version(report)) == ("External leak", report.version)
    with pytest.raises(ValidationError, match="goes by those words"):
        mode(world, "external  LEAK")


def test_a_retired_mode_keeps_its_past_and_foresees_nothing_more(world):
    leak, earlier = mode(world), failure(world)
    services.retire_mode(world.engineer, leak, 1, "Welded shut.")
    FailureMode.objects.update(retired_on=day(10))
    same_day, later = failure(world), failure(world, date=day(11))
    assert standing(world, same_day) == ("retired", leak.pk)
    assert standing(world, earlier) == ("foreseen", leak.pk)
    assert standing(world, later) == ("retired", leak.pk)
    assert offered_for(later) == {}
    again = services.add_from_report(world.engineer, later)
    assert standing(world, later) == ("added_later", again.pk)
    with pytest.raises(ValidationError, match="goes by those words"):
        services.restore_mode(world.engineer, leak, 2, "It is back.")


def test_the_summary(world, django_assert_num_queries, monkeypatch):
    with django_assert_num_queries(1):
        assert fmea_summary(world.project) is None
    monkeypatch.setattr("growth.design.fmea.summary.MOST_LISTED", 1)
    pump = item(world, "PUMP")
    mode(world, "Drift", criticality="2R")
    worst = mode(world, "Burst", pump, criticality="1")
    leak = accept(world, mode(world, on=pump, criticality="1", retention_rationale="Proof test."))
    for text, on in [("Leak", pump), ("Rub", pump), ("Fire", None), ("", pump)]:
        failure(world, text, on)
    summary = fmea_summary(world.project)
    fire = {"number": "LV-0003", "title": "Valve leaks", "item": "LV", "mode": "Fire"}
    assert json.loads(json.dumps(summary)) == {
        **{"modes": 3, "observed_modes": 1, "unrated_modes": 0, "critical_items": 3},
        **{"unforeseen": [fire | {"foresight": "not_listed"}], "unforeseen_total": 2},
        **{"not_listed_total": 2, "without_mode_total": 1, "unplaced_total": 0},
        "unaccepted": [{"id": worst.pk, "item": "PUMP", "mode": "Burst", "criticality": "1"}],
        "unaccepted_total": 2,
        "failed_since": [
            {"id": leak.pk, "item": "PUMP", "mode": "Leak", "criticality": "1"}
            | {"accepted_on": str(timezone.localdate()), "failures": 1}
        ],
        "failed_since_total": 1,
    }
    part = fmea_summary(world.project, [pump.pk])
    assert (part["modes"], part["unforeseen_total"], part["unaccepted_total"]) == (2, 1, 1)
