"""Undoing an import of runs or failure modes, and what the figure and the status then say."""

import pytest

from growth import services as growth
from growth.models import ChangeRequest
from praca.audit.verify import findings
from praca.imports.undo.plan import UndoPlan
from praca.imports.undo.services import undo_import
from praca.problems import services as problems
from tests.growth.status.desk import Desk
from tests.praca.imports.loading import load, sign_undo, undo
from tests.world import day, fresh, version

PASSES = "date,outcome\n" + "".join(f"{day(n)},pass\n" for n in range(2, 8))
WITH_FAILURE = f"{PASSES}{day(8)},fail\n"


@pytest.fixture
def campaign(world):
    return world.campaign()


def runs(world, text, **answers):
    return load(world, "runs", text, answers={"campaign": "QUAL", **answers})[0]


def counted(campaign):
    return list(
        campaign.runs.filter(void=False).order_by("number").values_list("number", "outcome")
    )


def test_passes_go_at_once_and_the_figure_is_as_before(world, campaign):
    world.run(campaign)
    before = world.reliability(campaign)
    record = runs(world, PASSES)
    assert world.reliability(campaign) > before
    assert not undo_import(world.engineer, record, "Wrong campaign.").pending
    assert world.reliability(campaign) == before
    assert runs(world, PASSES).added == 6
    assert runs(world, PASSES) is None
    assert findings() == []


def test_a_failure_waits_for_sma_and_the_status_is_not_ready_meanwhile(world):
    desk = Desk(world)
    campaign = desk.met()
    before = world.reliability(campaign)
    record = runs(world, WITH_FAILURE)
    with_failure = world.reliability(campaign)
    asked = undo_import(world.engineer, record, "Another vehicle’s log.")
    assert world.reliability(campaign) == with_failure
    assert ("import_to_undo", None) in desk.blockers()
    sign_undo(world.sma, asked)
    assert (world.reliability(campaign), desk.blockers()) == (before, set())
    assert findings() == []


def test_a_first_run_whose_successor_would_inherit_its_coverage_waits(world):
    campaign = world.campaign(repeat_coverage=0.2)
    record = runs(world, PASSES)
    assert not UndoPlan(record).why_signed
    world.run(campaign, date=day(9))
    assert "could rise" in UndoPlan(record).why_signed


def test_a_failed_run_and_its_report_stay_together(world, campaign):
    record = runs(world, WITH_FAILURE)
    report = campaign.runs.get(outcome="fail").problem
    problems.add_comment(world.engineer, report, "Found the leak.")
    done = undo(world, record)
    assert not done.needs_signature and "Run 7 stays. Its report, LV-0001, stays" in done.summary
    assert counted(campaign) == [(7, "fail")]

    world.run(campaign, "fail", day(9), problem=report)
    done = undo(world, record, with_worked_on=True)
    assert "LV-0001 stays. Run 8 shows its fault" in done.summary
    assert (counted(campaign), fresh(report).state) == ([(8, "fail")], "analysis")


def test_reports_go_only_after_the_runs_that_name_them(world, campaign):
    reports, _ = load(world, "problems", "id,title,date\nN1,Leak,2024-01-01\nN2,Dent,2024-01-01\n")
    log = "date,outcome,problem\n2024-01-02,fail,N1\n"
    record = runs(world, log)
    assert "LV-0001 stays. Run 1 shows its fault" in undo(world, reports).summary
    undo(world, record)
    undo(world, reports)
    load(world, "problems", "id,title,date\nN1,Leak,2024-01-01\n")
    runs(world, log)
    assert str(campaign.runs.get(void=False).problem) == "LV-0003"
    assert findings() == []


def test_a_run_that_a_verification_rests_on_stays(world, campaign):
    report = world.run(campaign, "fail").problem
    record = runs(world, PASSES)
    retest = campaign.runs.get(number=2)
    world.advance(report, "approval", confirming_run=retest, date=day(2))
    assert "verification of LV-0001 rests on it" in undo(world, record, with_worked_on=True).summary
    assert counted(campaign) == [(1, "fail"), (2, "pass")]


def test_a_pass_that_an_update_made_a_failure_is_a_pass_again(world, campaign):
    runs(world, PASSES)
    before = world.reliability(campaign)
    failed = PASSES.replace("07,pass", "07,fail")
    done = undo(world, runs(world, failed, changed="update"))
    assert done.needs_signature and world.reliability(campaign) == before
    assert world.project.problems.get().state == "void"
    assert runs(world, PASSES) is None
    assert findings() == []


def test_requests_that_the_import_made_or_that_concern_its_runs_are_withdrawn(world, campaign):
    first = runs(world, WITH_FAILURE)
    second = runs(world, WITH_FAILURE.replace("fail", "pass"), changed="update")
    assert not undo(world, second).needs_signature
    run = campaign.runs.get(number=1)
    growth.correct_run(world.engineer, run, version(run), reason="Typo.", date=day(1))
    assert [each.name for each in UndoPlan(first).worked_on] == ["Run 1"]
    undo(world, first, with_worked_on=True)
    assert [each.decision for each in ChangeRequest.objects.all()] == ["withdrawn"] * 2


def test_rows_that_a_later_import_skipped_come_back_with_that_file(world, campaign):
    first, longer = runs(world, PASSES), f"{PASSES}{day(9)},pass\n"
    runs(world, longer)
    assert "Import 2 skipped rows" in undo(world, first).summary
    assert (runs(world, longer).added, len(counted(campaign))) == (6, 7)


@pytest.mark.parametrize(
    "kind, text, answers",
    [
        ("failure-times", "time\n5\n9\n", {"times": "cumulative"}),
        (
            "junit",
            '<testsuite><testcase name="a"><failure/></testcase>'
            '<testcase name="b"><failure/></testcase></testsuite>',
            {"repeat_coverage": "0"},
        ),
    ],
)
def test_other_kinds_of_runs(world, campaign, kind, text, answers):
    before, answers = world.reliability(campaign), {"campaign": "QUAL", **answers}
    record, _ = load(world, kind, text, answers=answers)
    undo(world, record)
    assert (world.reliability(campaign), record.undone) == (before, "Undone")
    assert not ChangeRequest.objects.exists()
    assert load(world, kind, text, answers=answers)[0].added == record.added
    assert findings() == []


def test_failure_modes_can_come_again_with_their_right_criticality(world):
    sheet = "item,failure mode,criticality\nLV,Stuck open,4\n"
    undo(world, load(world, "fmea", sheet)[0])
    load(world, "fmea", sheet.replace("4", "1"))
    assert world.project.failure_modes.get().criticality == "1"
    assert findings() == []
