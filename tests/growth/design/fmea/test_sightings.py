"""What is counted against a mode, and what of that S&MA did not know when it accepted the mode."""

import csv
import io

import pytest
from django.utils import timezone

from growth.design.fmea import services
from growth.design.fmea.observed import Observed
from growth.design.fmea.summary import fmea_summary
from praca.audit.verify import findings
from praca.problems import services as problems
from praca.projects.services import create_unit
from tests.growth.design.bench import automated, correct, duplicate, not_relevant, void
from tests.growth.design.fmea.bench import accept, critical, edit, failure, item, mode, standing
from tests.world import PASSWORD, api, browser, day, fresh, version

PAGES, API = "/projects/LV/", "/api/v1/projects/LV/"
LATER, RECORDED = "later", "recorded_later"


@pytest.fixture
def leak(world):
    return critical(world)


@pytest.fixture
def campaign(world):
    return world.campaign()


@pytest.fixture
def today():
    return timezone.localdate()


def failed(world, campaign, date, text="Leak", **values):
    """The report that a failed run opens."""
    return world.edit(world.run(campaign, "fail", date, **values).problem, failure_mode=text)


def seen(world, row):
    """Its count, and how each failure that the signer did not know of stands, oldest first."""
    found = Observed(world.project.pk).of(row.pk)
    return found.count, list(found.since_acceptance.values())


def test_runs_under_an_open_report_show_everywhere_as_failed_since(world, leak, campaign, today):
    report, client = failed(world, campaign, day(10)), browser(world.viewer)
    accept(world, leak)
    assert 'tag good">Accepted' in client.get(f"{PAGES}critical-items/").text
    assert fmea_summary(world.project)["failed_since_total"] == 0
    for _ in range(2):
        world.run(campaign, "fail", today, problem=report)

    assert seen(world, leak) == (3, [LATER, LATER])
    for page in ("critical-items/?failed_since=true", f"fmea/items/{leak.item_id}/"):
        text = client.get(PAGES + page).text
        assert "Failed since<" in text and "<b>3</b>" in text and 'tag good">Accepted' not in text
    assert "Run 3" in client.get(leak.get_absolute_url()).text
    assert "1 accepted critical item" in client.get(f"{PAGES}fmea/").text

    token = api(world.viewer)
    (row,) = token.get(f"{API}critical-items/?failed_since=true").json()["results"]
    assert (row["observed"], row["failures_since_acceptance"]) == (3, 2)
    assert row["last_observed"] == str(today)
    assert token.get(f"{API}critical-items/?failed_since=false").json()["count"] == 0
    listed = token.get(f"{API}failure-modes/{leak.pk}/sightings/").json()["results"]
    assert [(e["run"], e["since_acceptance"]) for e in listed] == [
        (3, LATER),
        (2, LATER),
        (1, None),
    ]
    data = token.get(f"{API}export/critical-items.csv?failed_since=true").getvalue()
    (row,) = csv.DictReader(io.StringIO(data.decode("utf-8-sig")))
    assert (row["observed"], row["failures_since_acceptance"]) == ("3", "2")
    assert fmea_summary(world.project)["failed_since"] == [
        {
            "id": leak.pk,
            "item": "LV",
            "mode": "Leak",
            "criticality": "1",
            "accepted_on": str(today),
            "failures": 2,
        }
    ]

    services.withdraw_acceptance(world.sma, leak, version(leak), "It failed again.")
    accept(world, leak)
    assert (seen(world, leak), findings()) == ((3, []), [])


def test_each_failing_case_of_each_automated_run_counts(world, leak, campaign, today):
    _, second = automated(world, campaign, day(10), "boots", "seals")
    world.edit(second, failure_mode="Leak")
    accept(world, leak)
    automated(world, campaign, today, "boots", "seals")
    automated(world, campaign, today, "seals")
    assert seen(world, leak) == (3, [LATER, LATER])


def test_a_recurrence_or_occurrence_counts_before_it_names_a_mode(world, leak, campaign, today):
    fixed = world.analyse(failed(world, campaign, day(10)), failure_mode="Leak")
    occurrence = world.edit(failure(world, "", date=day(11)), occurrence_of=fixed)
    world.advance(fixed, "closed", date=day(12))
    accept(world, leak)
    assert seen(world, leak) == (2, [])
    again = world.run(campaign, "fail", today, problem=fixed).problem
    assert (again.recurrence_of, again.failure_mode) == (fixed, "")
    assert seen(world, leak) == (3, [LATER])
    answer = api(world.viewer).get(f"{API}problems/{again}/fmea/").json()
    assert (answer["mode_id"], answer["foresight"]) == (leak.pk, "no_mode")
    assert "it is counted with" in browser(world.viewer).get(again.get_absolute_url()).text
    world.edit(again, failure_mode="Words of its own")
    assert seen(world, leak) == (3, [LATER])
    rub = mode(world, "Rub")
    world.edit(occurrence, failure_mode="Rub")
    assert (seen(world, leak), seen(world, rub)) == ((2, [LATER]), (1, []))


@pytest.mark.parametrize(("run_day", "count"), [(9, 1), (10, 1), (11, 2)])
def test_a_report_filed_by_hand_is_apart_only_from_later_runs(
    world, leak, campaign, run_day, count
):
    world.run(campaign, "fail", day(run_day), problem=failure(world, date=day(10)))
    assert seen(world, leak) == (count, [])


def test_corrected_and_void_runs(world, leak, campaign, today):
    report = failed(world, campaign, day(10))
    first, passed = report.runs.get(), world.run(campaign, date=day(12))
    accept(world, leak)
    correct(world, first, date=day(11))
    assert seen(world, leak) == (1, [])
    again = world.run(campaign, "fail", today, problem=report)
    assert seen(world, leak) == (2, [LATER])
    correct(world, again, date=day(13))
    assert seen(world, leak) == (2, [RECORDED])
    void(world, again)
    assert seen(world, leak) == (1, [])
    correct(world, passed, outcome="fail", problem=report)
    assert seen(world, leak) == (2, [RECORDED])
    correct(world, passed, outcome="no_test")
    void(world, first)
    assert seen(world, leak) == (1, [])  # The report still stands.
    world.advance(report, "void")
    assert seen(world, leak) == (0, [])


def test_a_run_moved_to_another_report_was_known_only_if_its_mode_was(world, leak, campaign):
    report, same, other = (failed(world, campaign, day(10), t) for t in ("Leak", "Leak", "Rub"))
    accept(world, leak)
    correct(world, same.runs.get(), problem=report)
    world.advance(same, "void")
    assert seen(world, leak) == (2, [])
    correct(world, other.runs.get(), problem=report)
    assert seen(world, leak) == (3, [RECORDED])


def test_within_the_day_of_acceptance_the_journal_gives_the_order(world, leak, campaign, today):
    by_hand, _ = failure(world, date=today), failed(world, campaign, today)
    accept(world, leak)
    assert seen(world, leak) == (2, [])
    assert "Failed since" not in browser(world.viewer).get(f"{PAGES}critical-items/").text
    failure(world, date=today)
    assert seen(world, leak) == (3, [LATER])
    world.run(campaign, "fail", today, problem=by_hand)
    assert seen(world, leak) == (3, [LATER, LATER])


def test_an_earlier_failure_that_the_signer_could_not_see_is_flagged(world, leak, campaign):
    known, unnamed, voided, excused, twin = (
        failure(world, text) for text in ("Leak", "", "Leak", "Leak", "Leak")
    )
    minor = world.edit(
        world.file(kind="nonconformance", date_identified=day(10)), failure_mode="Leak"
    )
    world.advance(voided, "void")
    not_relevant(world, excused)
    duplicate(world, twin, known)
    accept(world, leak)
    world.run(campaign, "fail", day(10), problem=known)  # The run of the failure that was known.
    assert seen(world, leak) == (1, [])
    steps = [
        lambda: failure(world, date=day(6)),
        lambda: world.run(campaign, "fail", day(11), problem=known),
        lambda: world.edit(unnamed, failure_mode="Leak"),
        lambda: world.edit(minor, kind="failure"),
        lambda: problems.reopen(world.sma, voided, version(voided), "analysis", "Real."),
        lambda: problems.rule_relevant(world.engineer, excused, version(excused), "Not the rig."),
        lambda: problems.unlink(world.engineer, twin, "duplicate_of", known, "Another one."),
    ]
    for count, step in enumerate(steps, 1):
        step()
        assert seen(world, leak) == (1 + count, [RECORDED] * count)
    assert (
        "Earlier failure recorded since" in browser(world.sma).get(f"{PAGES}critical-items/").text
    )
    assert fmea_summary(world.project)["failed_since_total"] == 1


def test_work_on_a_failure_that_was_known_flags_nothing(world, leak):
    known = failure(world)
    accept(world, leak)
    world.edit(known, failure_mode="LEAK.", date_identified=day(9), item=item(world, "PUMP"))
    twin = failure(world, date=day(9))
    duplicate(world, twin, known)
    assert seen(world, leak) == (1, [])
    world.advance(known, "void")
    problems.reopen(world.sma, known, version(known), "analysis", "Real.")
    world.advance(world.analyse(known, failure_mode="Leak"), "closed")
    assert seen(world, leak) == (1, [])


def test_failures_that_another_mode_held_at_the_signature_were_not_known(world, leak):
    pump, valve = item(world, "PUMP"), item(world, "VALVE")
    retired, reworded = mode(world, on=pump), mode(world, "Drip", valve, other_names="Leak")
    for on in (pump, valve, None):
        failure(world, on=on)
    accept(world, leak)
    services.retire_mode(world.engineer, retired, 1, "Listed above.")
    assert seen(world, leak) == (2, [RECORDED])
    edit(world, reworded, other_names="")
    assert seen(world, leak) == (3, [RECORDED, RECORDED])


def test_a_failure_entered_twice_counts_once(world, leak, campaign):
    unit, other = create_unit(world.engineer, world.project, serial="1"), world.campaign("B")
    run = {"unit": unit, "hours": 2}
    report = failed(world, campaign, day(10), **run)
    accept(world, leak)
    failed(world, other, day(10), **run)
    duplicate(world, failed(world, campaign, day(10)), report)
    duplicate(world, failure(world, date=day(11)), report)
    assert seen(world, leak) == (1, [])
    world.run(campaign, "fail", day(10), problem=report, **run)
    assert seen(world, leak) == (2, [RECORDED])


def test_a_duplicate_link_hides_no_further_failure(world, leak, campaign, today):
    first, second = (create_unit(world.engineer, world.project, serial=n) for n in "12")
    report = failed(world, campaign, day(10), unit=first)
    duplicate(world, failed(world, campaign, day(10), unit=second), report)
    accept(world, leak)
    assert seen(world, leak) == (2, [])
    duplicate(world, failure(world, date=today), report)
    assert seen(world, leak) == (2, [LATER])
    duplicate(world, world.run(campaign, "fail", today).problem, report)
    assert seen(world, leak) == (3, [LATER, LATER])


def test_one_report_stands_for_a_ring_of_duplicates_or_those_of_a_void_report(world, leak):
    a, b, c = (failure(world) for _ in range(3))
    for report, original in ((a, b), (b, c), (c, a)):
        duplicate(world, report, original)
    assert seen(world, leak) == (1, [])
    blank, first, second = failure(world, ""), failure(world), failure(world)
    duplicate(world, first, blank), duplicate(world, second, blank)
    assert seen(world, leak) == (2, [])
    world.advance(blank, "void")
    assert list(Observed(world.project.pk).reports_of(leak.pk)) == [first, a]


def test_a_run_after_the_retirement_or_before_the_listing_was_not_foreseen(world, campaign, today):
    row = mode(world)
    early, late = failed(world, campaign, day(10)), failed(world, campaign, today)
    services.retire_mode(world.engineer, row, 1, "Welded shut.")
    assert [standing(world, each)[0] for each in (early, late)] == ["foreseen", "foreseen"]
    world.run(campaign, "fail", day(4), problem=early)
    world.run(campaign, "fail", today, problem=late)
    assert [standing(world, each)[0] for each in (early, late)] == ["added_later", "retired"]


def test_a_parts_status_shows_a_failure_reported_on_the_assembly(world, today):
    pump = item(world, "PUMP")
    accept(world, critical(world, on=pump))
    failure(world, date=today)
    assert fmea_summary(world.project, [pump.pk])["failed_since_total"] == 1
    assert fmea_summary(world.project, [item(world, "TANK").pk])["failed_since_total"] == 0


def test_a_failure_entered_while_the_signer_reads_stops_the_signature(world, leak):
    page, url = browser(world.sma), f"{leak.get_absolute_url()}accept/"
    assert 'name="observed" value="0"' in page.get(url).text
    failure(world)
    typed = {"version": 1, "password": PASSWORD, "observed": 0}
    refused = page.post(url, typed)
    assert refused.status_code == 409 and 'name="observed" value="1"' in refused.text
    route, token = f"{API}failure-modes/{leak.pk}/accept/", api(world.sma)
    for observed, status in ((0, 409), (1, 200)):
        body = {"password": PASSWORD, "observed": observed}
        assert token.post(route, body, HTTP_IF_MATCH='"1"').status_code == status
    assert fresh(leak).accepted_on
