"""A correction of a failed run reaches the report that it opened, or is shown beside it."""

import pytest

from growth import services as growth
from growth.services.cases import log_automated_run
from praca.audit.verify import findings
from praca.journal.models import Entry
from praca.problems import services as problems
from tests.growth.status.desk import Desk
from tests.world import PASSWORD, api, browser, day, fresh, proof, version

HINT = "S&amp;MA should void it"


@pytest.fixture
def desk(world):
    return Desk(world)


@pytest.fixture
def units(desk):
    return [desk.unit(desk.item(key), f"{key[0]}1") for key in ("ENGINE", "TANK")]


def correct(world, run, **values):
    return growth.correct_run(world.engineer, run, version(run), reason="A slip.", **values)


def page(user, record):
    return browser(user).get(record.get_absolute_url()).text


def cautioned(desk):
    return [
        each["problem"] for each in desk.status()["cautions"] if each["kind"] == "corrected_run"
    ]


def test_the_report_follows_its_run(world, desk, units, approve):
    run = world.run(world.campaign(), "fail", unit=units[0])
    change = correct(world, run, date=day(5), unit=units[1])
    report = fresh(run.problem)
    assert (report.unit, report.item, report.date_identified) == (units[1], units[1].item, day(1))
    approve(change)
    report = fresh(report)
    assert report.date_identified == day(5)
    assert all("2024-01-05" in text for text in (report.title, report.description))
    entry = Entry.objects.about(report).filter(action="report.edited")[0]
    assert (entry.actor, entry.reason[:28]) == (world.sma, "Run 1 was corrected. A slip.")
    assert world.sma not in report.all_authors
    issued = desk.issue().read("status.json").decode()
    assert "2024-01-05" in issued and "2024-01-01" not in issued and "ENGINE/E1" not in issued
    assert "which opened" not in page(world.sma, report)
    assert findings() == []


def test_what_an_engineer_wrote_stays(world, desk, units, approve):
    run = world.run(world.campaign(), "fail", day(3), unit=units[0], notes="Smoke.")
    written = {"title": "Fire", "date_identified": day(2), "item": desk.item("VALVE")}
    world.edit(run.problem, **written)
    approve(correct(world, run, date=day(5), unit=units[1]))
    report = fresh(run.problem)
    assert {name: getattr(report, name) for name in written} == written
    assert (report.unit, report.description, cautioned(desk)) == (units[1], "Smoke.", [])


def test_correcting_a_run_is_no_way_round_who_may_edit_its_report(world, desk, units):
    run = world.run(world.campaign(), "fail", unit=units[0])
    growth.correct_run(world.project_manager, run, version(run), unit=units[1])
    assert (fresh(run).unit, fresh(run.problem).unit) == (units[1], units[0])
    assert "Edit section A." in page(world.engineer, run.problem)
    assert ("open_failure", "LV-0001") in desk.blockers(unit="E1")


def test_only_the_run_that_opened_it_leads_a_report(world, units, approve):
    campaign, by_hand = world.campaign(), world.file(unit=units[0])
    first = world.run(campaign, "fail", unit=units[0])
    for report in (by_hand, first.problem):
        linked = world.run(campaign, "fail", unit=units[0], problem=report)
        approve(correct(world, linked, date=day(4), unit=units[1]))
        assert (fresh(report).date_identified, fresh(report).unit) == (day(1), units[0])
    # The fault was first seen in the linked run, if the other is now later.
    for date, identified in [(day(9), day(4)), (day(2), day(2))]:
        approve(correct(world, first, date=date))
        assert fresh(first.problem).date_identified == identified


def test_the_reports_of_every_failing_case_follow(world, units, approve):
    campaign = world.campaign()
    values = {"date": day(1), "outcome": "fail", "test_type": campaign.default_test_type}
    run = log_automated_run(world.engineer, campaign, {"spins": "No.", "stops": "No."}, **values)
    approve(correct(world, run, date=day(5), unit=units[0]))
    reports = [each.problem for each in run.failed_cases]
    assert [(each.date_identified, each.unit) for each in reports] == [(day(5), units[0])] * 2
    assert reports[1].description.startswith("stops failed on 2024-01-05.")
    approve(correct(world, run, outcome="pass"))
    assert all(HINT in page(world.sma, each) for each in reports)


def test_a_pass_corrected_to_a_failure_of_another_day(world, approve):
    campaign = world.campaign(repeat_coverage=0.5)
    run, _ = world.run(campaign), world.run(campaign, date=day(2))
    change = correct(world, run, outcome="fail", date=day(5))
    assert fresh(run).problem.date_identified == day(1)
    approve(change)
    assert fresh(run).problem.date_identified == day(5)


@pytest.mark.parametrize("state", ["review", "closed", "not relevant"])
def test_signed_content_stays_and_the_difference_is_shown(world, desk, units, approve, state):
    run = world.run(world.campaign(), "fail", day(3), unit=units[0])
    report, sma = run.problem, world.sma
    if state == "not relevant":
        problems.rule_not_relevant(sma, report, version(report), proof(sma), "The rig.")
    else:
        world.advance(report, state)
    body = {"date": "2024-01-02", "unit": "T1", "reason": "A slip."}
    url = "/api/v1/projects/LV/campaigns/QUAL/runs/1/"
    asked = api(world.engineer).patch(url, body, HTTP_IF_MATCH=f'"{version(run)}"').json()
    assert "its unit is TANK/T1, but the report still has ENGINE/E1" in asked["warnings"][0]
    approve(world.project.change_requests.get(pk=asked["id"]))

    assert (fresh(report).date_identified, fresh(report).unit) == (day(3), units[0])
    assert Entry.objects.about(report)[0].action == "report.not_corrected_with_its_run"
    told = "its date is 2024-01-02, but the report still has 2024-01-03"
    assert all(told in page(world.viewer, record) for record in (report, run))
    if state == "review":
        assert told in browser(sma).get(f"{report.get_absolute_url()}sign/").text
    assert (cautioned(desk), findings()) == (["LV-0001"], [])

    if state == "not relevant":
        problems.rule_relevant(sma, report, version(report), "Look again.")
    else:
        world.reject(report)
    assert "Edit section A." in page(world.engineer, report)
    world.edit(report, date_identified=day(2), unit=units[1], item=units[1].item)
    assert "which opened" not in page(world.viewer, report) and cautioned(desk) == []


@pytest.mark.parametrize("fate", ["pass", "no_test", "void", "linked elsewhere"])
def test_a_report_left_with_no_failure_hints_at_voiding(world, fate):
    run = world.run(world.campaign(), "fail")
    report = run.problem
    if fate == "void":
        change = growth.void_run(world.engineer, run, 1, "Entered twice.")
    else:
        values = {"problem": world.file()} if fate == "linked elsewhere" else {"outcome": fate}
        change = correct(world, run, **values)
    assert HINT not in page(world.sma, report)
    url = f"/api/v1/projects/LV/changes/{change.pk}/approve/"
    (warning,) = api(world.sma).post(url, {"password": PASSWORD}).json()["warnings"]
    assert warning.startswith("Run 1, which opened LV-0001,") and warning.endswith("void it.")
    for record in (report, run, change):
        assert HINT in page(world.sma, record) and ">Void LV-0001</a>" in page(world.sma, record)
    assert HINT in page(world.engineer, report)
    assert "Void LV-0001" not in page(world.engineer, report)
    world.advance(report, "void")
    assert HINT not in page(world.sma, run)


def test_no_hint_while_another_run_shows_the_fault(world, approve):
    campaign = world.campaign()
    first = world.run(campaign, "fail")
    report = first.problem
    second = world.run(campaign, "fail", problem=report)
    approve(correct(world, first, outcome="pass"))
    assert HINT not in page(world.sma, report)
    approve(correct(world, second, outcome="pass"))
    assert HINT in page(world.sma, report)
