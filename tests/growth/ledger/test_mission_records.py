"""A campaign's records give the mission figures of the history that they tell.

The calculator, which tests/growth/methods holds to the formulas, is given that history by hand.
"""

import pytest
from django.core.exceptions import ValidationError

from growth import services as growth
from growth.calculators.registry import calculate
from growth.models import ChangeRequest, DesignChange
from praca.common.errors import Refused
from praca.problems import services as problems
from tests.world import api, browser, day, fresh, version

PASS = {"event": "pass"}
ROUTE = "/api/v1/projects/LV/campaigns/QUAL/"


def fail(fault="A", **more):
    return {"event": "fail", "fault": fault, **more}


def fix(fault="A", effectiveness=0.8):
    return {"event": "fix", "fault": fault, "effectiveness": effectiveness}


def assert_tells(world, campaign, events, **more):
    expected, mission = (
        calculate("mission", {"events": events, **more}),
        world.figures(campaign)["mission"],
    )
    assert mission["reliability"] == pytest.approx(expected["reliability"], abs=1e-12)
    assert mission["lower_bound"] == pytest.approx(expected["lower_bound"], abs=0.01)
    return mission


def passes(world, campaign, count, on=1, **values):
    return [world.run(campaign, date=day(on), **values) for _ in range(count)]


def redesign(world, campaign, on, share=0.5, description="Block 2."):
    values = {"date": day(on), "share": share, "description": description}
    return growth.record_design_change(world.engineer, campaign, **values)


def test_partial_tests_count_in_part_and_a_flight_counts_whole(world):
    campaign = world.campaign(missions=0.5, repeat_coverage=0.4, reach=0.9)
    terms = {"effectiveness": 0.5, "repeat_coverage": 0, "missions": 7, "flight": True}
    flight = growth.add_test_type(world.engineer, campaign, name="Flight", **terms)
    passes(world, campaign, 2)
    world.run(campaign, coverage=1)  # More than its type's, and not signed.
    world.run(campaign, coverage=0.2)
    world.run(campaign, "no_test")
    world.run(campaign, "fail")
    passes(world, campaign, 2, test_type=flight)
    worth = [PASS | {"missions": each} for each in (0.5, 0.2, 0.2, 0.1)]
    assert_tells(world, campaign, [*worth, fail(missions=0.2), PASS, PASS], reach=0.9)
    points = world.figures(campaign)["points"]
    assert [each["missions"] for each in points] == pytest.approx([0.5, 0.2, 0.2, 0.1, 0.1, 1, 1])
    assert points[1]["mission"]["lower_bound"] == pytest.approx(0.1 ** (1 / 0.7))


def test_a_recurrence_is_the_same_fault_and_breaks_its_fix(world):
    campaign = world.campaign()
    first = world.advance(world.run(campaign, "fail").problem, "closed")
    passes(world, campaign, 3, on=2)
    again = world.run(campaign, "fail", day(3), problem=first).problem
    story = [fail(), fix(), *[PASS] * 3, fail()]
    assert_tells(world, campaign, story)
    assert "its fix is broken" in world.figures(campaign)["points"][-1]["mission_note"]

    world.advance(again, "closed")
    passes(world, campaign, 2, on=4)
    assert_tells(world, campaign, [*story, fix(), PASS, PASS])
    problems.unlink(world.sma, fresh(again), "recurrence_of", first, "Another cause.")
    assert_tells(world, campaign, [*story[:-1], fail("B"), fix("B"), PASS, PASS])


def test_a_fault_stays_open_until_each_of_its_reports_is_fixed(world):
    campaign = world.campaign()
    first = world.advance(world.run(campaign, "fail").problem, "closed")
    one, other = (world.run(campaign, "fail", day(3), problem=first).problem for _ in range(2))
    world.advance(one, "closed")
    assert_tells(world, campaign, [fail(), fix(), fail(), fail()])
    world.advance(other, "void")
    assert_tells(world, campaign, [fail(), fix(), fail(), fix()])


def test_a_fix_verified_after_its_fault_came_back_earns_nothing(world):
    campaign = world.campaign()
    first = world.advance(world.run(campaign, "fail").problem, "closed", date=day(9))
    assert world.run(campaign, "fail", day(5), problem=first).problem.recurrence_of == first
    assert_tells(world, campaign, [fail(), fix(), fail()])


def test_a_failure_with_no_run_an_accepted_risk_and_an_extended_diagnosis(world):
    campaign = world.campaign(default_severity=0.25)
    passes(world, campaign, 4)
    found = world.file(kind="failure", date_identified=day(2))
    story = [*[PASS] * 4, {"event": "found", "fault": "A", "severity": 0.25}]
    assert_tells(world, campaign, story)

    world.advance(world.analyse(found, fix_scope="extended", claimed_diagnosis=0.9), "closed")
    risk = world.run(campaign, "fail", day(3)).problem
    world.advance(world.analyse(risk, action=False), "closed")
    story[-1]["severity"] = 0.5
    assert_tells(world, campaign, [*story, fix(), fail("B")])


def test_classes_and_subsystems_are_parts_and_an_untested_one_is_named(world):
    system = world.campaign("SYSTEM", class_name="Hardware")
    software = growth.add_fault_class(world.engineer, system, name="Software", prior=0.9)
    growth.add_fault_class(world.engineer, system, name="Given up", prior=1)
    rehearsal = growth.add_test_type(
        world.engineer, system, name="Rehearsal", effectiveness=0.5, fault_class=software
    )
    engine = world.campaign("ENGINE", parent=system)
    pump = world.campaign("PUMP", parent=engine)
    passes(world, pump, 2)
    world.run(engine, "fail", day(2))
    passes(world, system, 1, on=3)
    passes(world, pump, 1, on=4)
    mission = world.figures(system)["mission"]
    assert (mission["untested"], mission["lower_bound"]) == (["SYSTEM: Software"], 0)

    passes(world, system, 2, on=5, test_type=rehearsal)
    passes(world, pump, 2, on=6)
    shares = {"hardware": 2, "software": 2, "engine": 1, "pump": 1}
    exposure = {"hardware": 1, "software": 2, "engine": 3.5, "pump": 8.5}
    story = [PASS | {"tested": name, "missions": each} for name, each in exposure.items()]
    mission = assert_tells(world, system, [fail(part="engine", missions=0), *story], parts=shares)
    assert [each["missions"] for each in mission["parts"]] == list(exposure.values())
    assert "Includes 1 pass of subsystems" in world.figures(system)["points"][-2]["mission_note"]
    then = api(world.viewer).get(f"{ROUTE.replace('QUAL', 'SYSTEM')}reliability/?as_of={day(4)}")
    assert [each["missions"] for each in then.json()["mission"]["parts"]] == [1, 0, 1.5, 4.5]


class TestDesignChanges:
    def test_it_keeps_part_of_the_credit_and_is_marked_on_the_track(self, world):
        campaign = world.campaign()
        passes(world, campaign, 2)
        made = api(world.engineer).post(
            f"{ROUTE}design-changes/", {"date": day(2), "share": 0.5, "description": "New pump."}
        )
        assert made.status_code == 201
        figures = world.figures(campaign)
        assert figures["reliability"] == pytest.approx(0.8 * 0.5**0.5)
        assert figures["points"][-1]["event"] == "design_change"
        assert figures["mission"]["untested_change"] == str(day(2))
        client = browser(world.viewer)
        assert "runs have tested the design change" in client.get(campaign.get_absolute_url()).text
        assert b"Design change" in client.get(f"{campaign.get_absolute_url()}track.svg").content

        world.run(campaign, "fail", day(3))
        story = [PASS, PASS, {"event": "change", "share": 0.5}, fail()]
        assert assert_tells(world, campaign, story)["untested_change"] == str(day(2))
        # Half is new, and 90% at 90% needs 21.9 passes. The failure counted as half a mission.
        for count, warns in ((10, str(day(2))), (1, None)):
            passes(world, campaign, count, on=4)
            assert world.figures(campaign)["mission"]["untested_change"] == warns

    def test_one_that_would_earn_the_goal_waits_for_sma(self, world):
        campaign = world.campaign(basis="record", goal=0.808)
        passes(world, campaign, 2)
        world.run(campaign, "fail", day(2))
        passes(world, campaign, 12, on=5)
        values = {"date": day(3), "share": 1, "description": "All new."}
        assert growth.record_design_change(world.engineer, campaign, **values).pending
        assert world.figures(campaign)["verdict"] == "short"

    def test_one_in_a_subsystem_reaches_a_system_that_has_run(self, world):
        system = world.campaign("SYSTEM", prior=0.8)
        part = world.campaign(parent=system)
        world.run(system)
        before = 0.4 / (0.4 + 0.6 * 0.5)
        redesign(world, part, 2, share=1)
        assert world.reliability(system) == pytest.approx(before * 0.5)
        redesign(world, system, 3, share=0.5)
        assert world.reliability(system) == pytest.approx(before * 0.5 * 0.4**0.5)
        changes = [{"event": "change", "share": 1, "part": "b"}, {"event": "change", "share": 0.5}]
        assert_tells(world, system, [PASS, *changes], parts={"a": 1, "b": 1})

    def test_within_a_day_it_follows_the_runs_logged_before_it(self, world):
        campaign = world.campaign()
        world.run(campaign)
        redesign(world, campaign, 1)
        world.run(campaign)
        events = [point["event"] for point in world.figures(campaign)["points"]]
        assert events == ["pass", "design_change", "pass"]

    def test_more_counts_at_once_and_less_or_withdrawal_waits(self, world, approve):
        campaign, client = world.campaign(), api(world.engineer)
        row = redesign(world, campaign, 2)

        def send(method, path="", **body):
            url, seen = f"{ROUTE}design-changes/{row.pk}/{path}", f'"{version(campaign)}"'
            return getattr(client, method)(url, body, HTTP_IF_MATCH=seen)

        assert send("patch", share=1).status_code == 200
        assert world.reliability(campaign) == pytest.approx(0.25)
        assert send("patch", share=0.1).status_code == 400
        assert send("patch", withdrawn=True).status_code == 400
        for body in ({"share": 0.5}, {"date": day(1)}):
            assert send("patch", **body, reason="Too much.").status_code == 202
        assert send("post", "withdraw/", reason="Never built.").status_code == 202
        assert send("post", "withdraw/", reason="Never built.").status_code == 409
        assert world.reliability(campaign) == pytest.approx(0.25)

        withdrawal, _, lessening = ChangeRequest.objects.all()
        approve(withdrawal)
        assert world.reliability(campaign) == 0.5
        with pytest.raises(Refused, match="has changed since"):
            approve(lessening)

    @pytest.mark.parametrize(
        "values", [{"share": 0}, {"share": 1.1}, {"on": 9999}, {"description": " "}, {}]
    )
    def test_bad_values_and_the_same_change_twice_are_refused(self, world, values):
        campaign = world.campaign()
        redesign(world, campaign, 2)
        with pytest.raises(ValidationError):
            redesign(world, campaign, **{"on": 2 if not values else 3} | values)
        assert DesignChange.objects.count() == 1


def test_long_runs_that_all_fail_earn_no_goal(world):
    campaign = world.campaign(basis="record", missions=100)
    problem = world.run(campaign, "fail").problem
    for _ in range(3):
        world.run(campaign, "fail", problem=problem)
    figures = world.figures(campaign)
    # Four halves of a mission.
    assert figures["mission"]["lower_bound"] == pytest.approx(0.1 ** (1 / 2))
    assert figures["verdict"] == "short"
