"""Records of one date count in the order of the journal."""

import pytest

from growth import services as growth
from growth.design.life import services
from growth.design.life.limits import limit_warnings
from growth.services.cases import log_automated_run
from tests.world import browser, day, version


def warned(world):
    return [each["state"] for each in limit_warnings(world.project)]


@pytest.fixture
def edit_service(world, pumps):
    """Of unit A, which passed its limit and was then retired on day 2."""
    pumps.post("life-limits", item="PUMP", clock="hours", limit=10)
    pumps.run("A", 2, 11)
    pumps.post("service-records", unit="A", retired_on=day(2))

    def edit(**values):
        record = world.project.service_records.get()
        services.edit_service_record(world.engineer, record, record.version, reason="Log", **values)

    return edit


def test_a_run_after_the_retirement_that_day_is_warned_of(world, pumps, edit_service):
    pumps.run("A", 1, 1)  # Entered late, for an earlier day.
    assert warned(world) == []
    client, unit = browser(world.engineer), pumps["A"]
    run = {"date": day(2), "outcome": "pass", "unit": unit.pk, "hours": 1}
    run["test_type"] = pumps.campaign.default_test_type.pk
    page = client.post("/projects/LV/campaigns/QUAL/runs/new/", run, follow=True)
    assert "PUMP/A is past its life limit" in page.text
    assert "but has run since" in client.get(unit.get_absolute_url()).text
    assert pumps.life()["by"]["A"]["retired_on"] is None


def test_only_setting_its_date_moves_a_retirement(world, pumps, edit_service):
    pumps.run("A", 2, 1)
    edit_service(prior_hours=3, basis='Not "retired_on": this', retired_on=day(2))
    assert warned(world) == ["over"]
    edit_service(retired_on=None)
    edit_service(retired_on=day(2))
    assert warned(world) == []
    pumps.run("A", 3, 1)
    assert warned(world) == ["over"]
    edit_service(retired_on=day(3))
    assert warned(world) == []
    edit_service(retired_on=day(1))
    assert warned(world) == ["over"]


def test_a_corrected_run_keeps_its_place_and_a_void_one_has_none(world, pumps, edit_service):
    growth.correct_run(world.engineer, world.project.runs.get(), 1, hours=12)
    assert warned(world) == []
    copy = world.run(world.campaign("OTHER"), date=day(2), unit=pumps["A"], hours=12)
    assert warned(world) == ["over"]
    growth.void_run(world.engineer, copy, 1, "Logged twice.")
    assert warned(world) == []
    misdated = pumps.run("A", 1, 1, "no_test")
    growth.correct_run(world.engineer, misdated, version(misdated), date=day(2), reason="Typo")
    assert warned(world) == ["over"]


def test_a_run_adds_to_a_reading_only_if_entered_after_it(world, pumps):
    pumps.post("life-limits", item="PUMP", clock="hours", limit=100)
    pumps.run("BEFORE", 1, 10)
    pumps.report("BEFORE", 1, kind="nonconformance", operating_hours=95)
    assert "earlier that day" not in str(pumps.life()["cautions"])
    for _ in range(2):  # The same reading, entered twice.
        pumps.report("AFTER", 1, kind="nonconformance", operating_hours=95)
        pumps.run("AFTER", 1, 5)
    life = pumps.life()
    assert [(each["age"], each["state"]) for each in life["limits"]] == [
        (105, "over"),
        (95, "near"),
    ]
    assert "earlier that day, which may include them: 2." in str(life["cautions"])


def test_the_first_failure_of_a_day_is_the_first_entered(pumps):
    pumps.run("A", 1, 50)
    first = pumps.report("A", 2, operating_hours=50)
    pumps.run("A", 2, 30, "fail")
    unit = pumps.life()["by"]["A"]
    assert (unit["time"], unit["age"]) == (50, 80)
    assert (unit["failure"]["problem"], unit["failure"]["doubt"]) == (first.number, "")


def test_a_report_and_its_own_run_are_one_event(pumps):
    pumps.run("A", 1, 50)
    pumps.run("A", 2, 30, "fail", problem=pumps.report("A", 2, operating_hours=80))
    unit = pumps.life()["by"]["A"]
    assert (unit["time"], unit["age"]) == (80, 80)


def test_every_failing_case_is_at_the_end_of_its_run(world, pumps):
    """The cases' reports are journalled before their run."""
    pumps.run("A", 1, 50)
    for serial, hours in (("A", 30), ("B", 20)):
        run = {"date": day(2), "outcome": "fail", "unit": pumps[serial], "hours": hours}
        run["test_type"] = pumps.campaign.default_test_type
        log_automated_run(world.engineer, pumps.campaign, {"flow": "Low", "leak": "Wet"}, **run)
    world.edit(world.project.problems.get(title="leak failed"), failure_mode="Leak")
    assert pumps.life()["input"]["failures"] == [80, 20]
    assert pumps.life(mode="Leak")["input"]["failures"] == [80, 20]
