"""One failure has one repair, however often either was entered."""

import pytest

from praca.common.errors import Refused
from praca.problems import services as problems
from praca.projects.services import create_unit
from tests.growth.design.bench import automated, correct, duplicate, not_relevant, void
from tests.growth.design.maintenance.downtime import API, down, rows
from tests.world import api, browser, day


@pytest.fixture
def campaign(world):
    """With 100 hours of passes."""
    campaign = world.campaign()
    world.run(campaign, hours=100)
    return campaign


def failed(world, campaign, on, *downtime, **values):
    """The report of a failed run of 10 hours."""
    report = world.run(campaign, "fail", day(on), **{"hours": 10} | values).problem
    if downtime:
        down(world, report, *downtime)
    return report


def by_hand(world, on, *downtime):
    report = world.file(kind="failure", date_identified=day(on))
    down(world, report, *downtime)
    return report


def figures(world):
    row = rows(world)["LV"]
    return row["hours"], row["failures"], row["repairs"], row["mttr"]


def left_out(world, name):
    return rows(world)["LV"]["left_out"][name]


def test_a_duplicates_downtime_is_in_no_figure_and_the_page_says_so(world, campaign):
    original, _ = failed(world, campaign, 2, 9, 4, 2), failed(world, campaign, 3, 3, 2, 0)
    twin = by_hand(world, 4, 12, 50, 50)
    duplicate(world, twin, original)
    (row,) = api(world.viewer).get(f"{API}/maintainability/").json()["items"]
    assert (row["mtbf"], row["mttr"], row["mdt"], row["longest_repair"]) == (60, 6, 10, 9)
    # In 120 hours: 12 of repair and 8 of waiting.
    kinds = [row[kind] for kind in ("inherent", "achieved", "operational")]
    assert kinds == pytest.approx([120 / 132, 120 / 132, 120 / 140])
    assert (row["left_out"]["duplicates"], row["left_out"]["outside_these_hours"]) == (
        ["LV-0003"],
        [],
    )
    client = browser(world.viewer)
    assert "1 duplicating another" in client.get("/projects/LV/maintainability/").text
    assert "This report is a duplicate" in client.get(twin.get_absolute_url()).text
    problems.unlink(world.engineer, twin, "duplicate_of", original, "Another failure.")
    assert figures(world) == (120, 2, 3, (9 + 3 + 12) / 3)


def test_a_duplicates_run_adds_neither_a_failure_nor_hours(world, campaign):
    original, twin = failed(world, campaign, 2, 4), failed(world, campaign, 2, 6)
    assert figures(world) == (120, 2, 2, 5)
    duplicate(world, twin, original)
    assert (figures(world), left_out(world, "runs_logged_twice")) == ((110, 1, 1, 4), 1)
    correct(world, twin.runs.get(), date=day(3))  # Not the same event after all.
    assert figures(world) == (120, 2, 2, 5)


def test_the_copy_of_a_run_may_be_the_one_with_its_hours_and_its_repair(world, campaign):
    original = failed(world, campaign, 2, hours=None)
    duplicate(world, failed(world, campaign, 2, 4), original)
    duplicate(world, by_hand(world, 2, 6), original)
    assert (figures(world), left_out(world, "no_repair_time")) == ((110, 1, 1, 4), [])


@pytest.mark.parametrize("drop", [not_relevant, lambda world, each: world.advance(each, "void")])
def test_one_duplicate_takes_the_place_of_an_original_that_is_dropped(world, campaign, drop):
    original = by_hand(world, 2, 9)
    first, second = failed(world, campaign, 2, 4), by_hand(world, 2, 6)
    duplicate(world, first, original), duplicate(world, second, original)
    assert figures(world) == (110, 1, 1, 9)
    drop(world, original)
    assert figures(world) == (110, 1, 1, 4)
    assert left_out(world, "void_or_not_relevant") == [original.number]
    assert left_out(world, "duplicates") == [second.number]


@pytest.mark.parametrize(("hours", "mttr"), [((5, 8), 6), ((8, 4), 6), ((4, 4), 4)])
def test_a_second_repair_under_a_duplicate_counts(world, campaign, hours, mttr):
    original, twin = failed(world, campaign, 2, 4), failed(world, campaign, 2, hours[0])
    duplicate(world, twin, original)
    failed(world, campaign, 5, hours[1], problem=twin)
    assert figures(world) == (120, 2, 2, mttr)
    assert (left_out(world, "duplicates"), left_out(world, "surplus_downtime")) == ([], ["LV-0002"])


def test_an_occurrence_has_its_own_repair_whatever_becomes_of_its_parent(world, campaign):
    parent, again = failed(world, campaign, 2, 4), failed(world, campaign, 2, 8)
    world.advance(world.occurrence(parent, again), "action")
    assert figures(world) == (120, 2, 2, 6)
    not_relevant(world, parent)
    assert figures(world) == (120, 1, 1, 8)


def test_a_run_logged_in_two_campaigns_has_one_repair(world, campaign):
    unit, other = create_unit(world.engineer, world.project, serial="1"), world.campaign("B")
    failed(world, campaign, 2, 4, unit=unit)
    copy = failed(world, other, 2, 4, unit=unit)
    report = failed(world, campaign, 3, 10, unit=unit)
    assert (figures(world), left_out(world, "duplicates")) == ((120, 2, 2, 7), [copy.number])
    with pytest.raises(Refused):
        failed(world, other, 3, 10, unit=unit, problem=report)


def test_voiding_a_run_that_was_logged_twice_leaves_one_repair(world, campaign):
    report = failed(world, campaign, 2, 4)
    failed(world, campaign, 2, 4, problem=report)
    failed(world, campaign, 5, 10, problem=report)
    assert figures(world) == (130, 3, 3, 6)
    void(world, report.runs.filter(date=day(2)).first())
    assert (figures(world), left_out(world, "surplus_downtime")) == ((120, 2, 2, 7), ["LV-0001"])


def test_a_later_run_or_a_failing_case_makes_room_for_a_second_repair(world, campaign):
    report = by_hand(world, 2, 2)
    failed(world, campaign, 5, 4, problem=report)
    assert (figures(world), left_out(world, "outside_these_hours")) == ((110, 1, 2, 3), ["LV-0001"])
    for on, hours in ((6, 6), (7, 8)):
        first, second = automated(world, campaign, day(on), "boots", "seals", hours=10)
        down(world, second, hours)
    assert figures(world) == (130, 3, 4, 5)
    world.advance(first, "void")  # Its runs still failed, in their other case.
    assert figures(world) == (130, 3, 4, 5)
