import datetime

import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.utils import timezone

from growth import services as growth
from growth.ledger.fix_record import fix_record
from praca.audit.verify import findings
from praca.common.errors import Forbidden, Refused, Stale
from praca.effectiveness import services
from praca.effectiveness.tasks import find_due_checks
from praca.effectiveness.timing import timing_of
from praca.hardware.services import install
from praca.inbox.rows import inbox_of
from praca.printing.report import report_pdf
from praca.problems import services as problems
from praca.problems.models import CorrectiveAction
from tests.growth.status.desk import API, Desk
from tests.praca.effectiveness.records import plan, sign
from tests.praca.printing.reading import Printed
from tests.praca.transfer.moving import move
from tests.world import PASSWORD, api, browser, day, fresh, proof, version


def status(check):
    return timing_of(fresh(check)).status


def in_days(days):
    return timezone.localdate() + datetime.timedelta(days)


def closed(world, **values):
    return world.advance(world.file(**values), "closed")


def test_a_check_holds_up_nothing_and_its_days_start_at_closure(world):
    problem = world.analyse(world.file())
    check = plan(world, problem)
    assert status(check) == "planned"
    with pytest.raises(Refused, match="after its report has closed"):
        sign(world, check)
    world.advance(problem, "closed", date=day(10))
    assert timing_of(fresh(check)).due_on == datetime.date(2024, 4, 9)


def test_it_blocks_only_once_overdue_and_until_it_is_signed(world):
    desk = Desk(world)
    desk.met()
    problem = closed(world)
    checks = {days: plan(world, problem, due_date=in_days(days)) for days in (1, 0)}
    assert [status(each) for each in checks.values()] == ["waiting", "due"]
    assert desk.blockers() == set()
    late = plan(world, problem, due_date=in_days(-1))
    assert desk.blockers() == {("overdue_check", "LV-0001")}
    issued = desk.issue()
    with pytest.raises(ValidationError, match="too early"):
        sign(world, checks[1])
    with pytest.raises(ValidationError, match="fell due later"):
        sign(world, late, checked_on=day(3))
    sign(world, late)
    assert desk.blockers() == set() and fresh(problem).state == "closed"
    call_command("recompute", issued.number)
    assert findings() == []


def test_reopening_a_report_for_approval_does_not_lift_the_blocker(world):
    desk = Desk(world)
    desk.met()
    problem = world.analyse(world.file(), kind="nonconformance", severity=None)
    check = plan(world, problem)
    world.advance(problem, "approval")
    assert status(check) == "planned" and desk.blockers() == set()
    world.advance(problem, "closed")
    problems.reopen(world.project_manager, problem, version(problem), "approval", "Sign again.")
    assert desk.blockers() == {("overdue_check", "LV-0001")}
    sign(world, check, "not_held")
    assert fresh(problem).state == "analysis" and findings() == []


def test_an_overdue_check_blocks_the_vehicles_that_hold_its_item(world):
    desk = Desk(world)
    desk.met()
    stage, rig = desk.item("STAGE"), desk.item("RIG")
    pump = desk.item("PUMP", parent=stage)
    vehicle, part = desk.unit(stage, "S-1"), desk.unit(pump, "P-1")
    install(world.engineer, world.project, unit=part, parent=vehicle, date=day(1))
    plan(world, closed(world, item=pump))
    blocker = ("overdue_check", "LV-0001")
    assert blocker in desk.blockers(unit="S-1") and blocker in desk.blockers(item="STAGE")
    assert blocker not in desk.blockers(item=rig.key)
    assert "whether its fix held" in browser(world.viewer).get("/projects/LV/status/?unit=S-1").text
    assert "whether its fix held" in Printed(
        api(world.viewer).get(f"{API}status/pdf/?unit=S-1").getvalue()
    )


def test_passes_count_from_the_fix_and_follow_corrected_runs(world):
    campaign = world.campaign()
    problem = world.run(campaign, "fail", day(1)).problem
    world.run(campaign, date=day(5))  # On the day of the fix, but before it was signed.
    world.advance(problem, "closed", date=day(5))
    check = plan(world, problem, passes=3)
    for date, outcome in ((4, "pass"), (5, "pass"), (6, "no_test"), (8, "pass")):
        world.run(campaign, outcome, day(date))
    assert timing_of(fresh(check)).in_words == "3 passes after closure: 2 so far"
    third = world.run(campaign, date=day(9))
    assert timing_of(fresh(check)).due_on == day(9)
    earlier = world.run(campaign, date=day(7))
    assert timing_of(fresh(check)).due_on == day(8)
    for run in (third, earlier):
        growth.void_run(world.engineer, run, version(run), "Entered twice.")
    assert status(check) == "waiting"


def test_a_fix_that_did_not_hold_loses_its_credit_and_stays_on_the_record(world):
    campaign = world.campaign()
    world.run(campaign)
    problem = world.advance(world.run(campaign, "fail", day(2)).problem, "action")
    unfixed = world.reliability(campaign)
    world.advance(problem, "closed", date=day(3))
    fixed, failing, later = (
        world.reliability(campaign),
        plan(world, problem, days=10),
        plan(world, problem),
    )
    sign(world, failing, "not_held", checked_on=day(20), evidence="It wept again.")

    assert world.reliability(campaign) == pytest.approx(unfixed) and unfixed < fixed
    problem = fresh(problem)
    assert (problem.state, problem.verification, status(later)) == ("analysis", None, "planned")
    assert not problem.signatures.standing().exists()
    assert "It wept again." in browser(world.viewer).get(problem.get_absolute_url()).text
    with pytest.raises(Refused) as refusal:
        world.advance(problem, "review")
    assert "did not hold at its check of 2024-01-20" in refusal.value.missing[0].message
    again = {"text": "Change the seal.", "owner": world.engineer, "due_date": day(30)}
    action = problems.add_row(world.engineer, problem, version(problem), CorrectiveAction, **again)
    world.advance(problem, "action")
    for date, message in ((19, "not to hold later, on 2024-01-20"), (30, "done before 2024-01-20")):
        problems.complete_action(world.engineer, action, version(problem), done_date=day(19))
        with pytest.raises(ValidationError, match=message):
            world.verify(problem, date=day(date))
    problems.complete_action(world.engineer, action, version(problem), done_date=day(25))
    world.advance(world.verify(problem, date=day(30)), "closed")
    assert timing_of(fresh(later)).due_on == day(120)
    sign(world, later)
    record = fix_record(world.project)
    assert [record["overall"][name] for name in ("fixes", "held", "held_at_a_check")] == [2, 1, 1]
    assert [fix["failed_checks"] for fix in record["did_not_hold"]] == [["2024-01-20"]]
    assert "The check of 2024-01-20" in browser(world.viewer).get("/projects/LV/fixes/").text
    assert Printed(report_pdf(problem)).lacks("Did not hold", "It wept again.", "Held") == []
    assert findings() == []


def test_it_reopens_the_reports_that_shared_the_fix(world):
    parent = world.analyse(world.file())
    sharer = world.advance(world.occurrence(parent), "action")
    with pytest.raises(Refused, match="Plan the check there"):
        plan(world, sharer)
    world.advance(parent, "closed")
    world.advance(sharer, "closed")
    sign(world, plan(world, parent), "not_held")
    assert fresh(sharer).state == "action"


def test_a_fix_cannot_be_signed_as_held_once_the_fault_is_back(world):
    problem = closed(world)
    check, again = plan(world, problem), world.file(date_identified=day(9), kind="failure")
    problems.link(world.sma, again, "recurrence_of", problem)
    with pytest.raises(ValidationError, match="came back in LV-0002"):
        sign(world, check)
    sign(world, check, "not_held")
    assert [fix_record(world.project)["overall"][name] for name in ("fixes", "held")] == [1, 0]


def test_only_independent_sma_signs_or_loosens_a_running_check(world):
    author = world.member("author", "engineer", "sma")
    problem = world.analyse(world.file(), author)
    check = plan(world, problem)
    services.edit_check(world.engineer, check, version(check), "Better.", passes=5)
    assert (fresh(check).days, fresh(check).passes) == (None, 5)
    world.advance(problem, "closed")
    for user in (world.engineer, world.project_manager, author):
        for attempt in (
            lambda by: services.cancel_check(by, check, version(check), "No time."),
            lambda by: services.edit_check(by, check, version(check), "No time.", days=900),
            lambda by: sign(world, check, "not_held", by),
        ):
            with pytest.raises(Forbidden):
                attempt(user)
    seen = version(check)
    services.edit_check(world.sma, check, seen, "No more runs are planned.", days=30)
    with pytest.raises(Stale):
        services.sign_check(world.sma, check, seen, proof(world.sma), outcome="held", evidence="E")
    sign(world, check)
    with pytest.raises(Refused, match="over: held"):
        sign(world, check, "not_held")


@pytest.mark.parametrize(
    "timing", [{"days": None}, {"days": 9, "passes": 9}, {"days": 0}, {"passes": 10_001}]
)
def test_it_falls_due_in_one_way(world, timing):
    with pytest.raises(ValidationError):
        plan(world, world.file(), **timing)


def test_those_who_must_act_are_asked_once(world, told):
    check = plan(world, closed(world), owner=world.admin)
    told()
    find_due_checks()
    find_due_checks()
    asked = told()
    assert asked.kinds == {"sma": "signature", "admin": "signature"}
    assert [(row.queues, row.overdue) for row in inbox_of(world.sma)] == [
        (["effectiveness-check"], True)
    ]
    sign(world, check)
    assert fresh(asked["admin"]).read_at and inbox_of(world.sma) == inbox_of(world.admin) == []


def test_in_the_api(world):
    url, problem = "/api/v1/projects/LV/effectiveness-checks/", closed(world)
    made = api(world.engineer).post(url, {"problem": "LV-1", "criterion": "Dry.", "days": 90})
    assert (made.json()["status"], made.json()["due_on"]) == ("overdue", "2024-03-31")
    client = api(world.sma)
    assert client.get(f"{url}?status=overdue&due_on_to=2024-04-01").json()["count"] == 1
    body = {"outcome": "not_held", "evidence": "Wet."}
    for password, code in (("wrong", 400), (PASSWORD, 200)):
        sent = body | {"password": password}
        answer = client.post(f"{url}{made.json()['id']}/sign/", sent, HTTP_IF_MATCH=made["ETag"])
        assert answer.status_code == code
    assert len(answer.json()["signatures"]) == 1 and fresh(problem).state == "analysis"


def test_an_outcome_signed_on_another_site_is_to_be_signed_again(world):
    sign(world, plan(world, closed(world)))
    there = move(world)
    arrived = there.project.effectiveness_checks.get()
    assert status(arrived) == "overdue" and "effectiveness checks that held: 1" in there.said
    assert "Held. Leak checks reviewed." in browser(world.sma).get(arrived.get_absolute_url()).text
    sign(there, arrived, "not_held")
    assert fresh(arrived.problem).state == "analysis" and findings() == []


def test_a_fix_that_failed_on_another_site_stays_on_the_record(world):
    sign(world, plan(world, closed(world)), "not_held", checked_on=day(20))
    for key in ("NEW", "NEWER"):
        world = move(world, key)
        (fix,) = fix_record(world.project)["did_not_hold"]
        assert (fix["claimed"], fix["failed_checks"]) == (0.8, ["2024-01-20"])
        assert "Did not hold, on another site" in Printed(report_pdf(world.project.problems.get()))
    assert findings() == []


def test_a_check_that_held_says_what_has_since_undermined_it(world):
    campaign = world.campaign()
    problem = world.advance(world.run(campaign, "fail").problem, "closed")
    run, check = world.run(campaign, date=day(2)), plan(world, problem, passes=1)
    with pytest.raises(ValidationError, match="planned already"):
        plan(world, problem, passes=1)
    sign(world, check)
    assert timing_of(fresh(check)).caveat == ""
    growth.void_run(world.engineer, run, version(run), "Entered twice.")
    assert "0 of its passes remain" in browser(world.viewer).get(problem.get_absolute_url()).text
    world.reject(problem, "action")
    assert "of an earlier fix" in Printed(report_pdf(problem))
