import math

import pytest

from growth import services as growth
from growth.calculators.registry import calculate
from praca.problems import services as problems
from tests.world import browser, proof, version


def whys(rows):
    return {row["problem"]: row["why"] for row in rows}


def test_ages_come_from_earlier_service_runs_and_readings(world, pumps):
    pumps.run("A", 1, 10)
    pumps.run("A", 2, 5, "no_test")
    growth.void_run(world.engineer, pumps.run("A", 3, 99), 1, "Logged twice.")
    pumps.post("service-records", unit="A", prior_hours=100)
    pumps.run("B", 1, 10)
    pumps.report("B", 2, kind="nonconformance", operating_hours=40)
    pumps.run("B", 2, 3)  # Entered after the reading, so added to it.
    pumps.run("B", 3, 7)
    pumps.run("C", 1, 20)
    world.edit(pumps.run("C", 2, 10, "fail").problem, operating_hours=24)
    pumps.run("C", 3, 30)
    later = pumps.run("C", 4, 1, "fail").problem
    pumps.run("D", 1, 8)
    pumps.run("D", 2, None)
    pumps.report("D", 3, item=pumps.seal)
    pumps.run("D", 4, 8)
    pumps.run("E", 1, 50)
    pumps.report("E", 5, operating_hours=2)

    life = pumps.life()
    by = life["by"]
    assert [by[serial]["age"] for serial in "ABCDE"] == [115, 50, 61, 16, 50]
    assert life["input"] == {"failures": [24, 8, 2], "suspensions": [115, 50], "confidence": 0.9}
    assert life["fit"] == calculate("weibull", life["input"])
    assert by["A"]["derivation"] == "100 before PRACA + 15 in 2 runs"
    assert [bool(by[serial]["failure"]["doubt"]) for serial in "CDE"] == [False, True, True]
    assert "first failure" in whys(life["set_aside"])[later.number]
    assert life["fleet_leader"]["serial"] == "A"
    assert pumps.life(part="SEAL")["input"]["failures"] == [8]


def test_no_failure_is_dropped_without_a_word(world, pumps):
    pumps.run("A", 1, 100)
    void = world.advance(pumps.report("A", 2, operating_hours=5000), "void")
    rig = pumps.report("A", 2)
    problems.rule_not_relevant(world.sma, rig, version(rig), proof(world.sma), "The rig.")
    stand = pumps.report("A", 2, item=pumps.add_item("STAND"), operating_hours=900)
    unclassed = pumps.report("A", 2, kind="")
    assert pumps.life(beta=2)["fit"]["eta"] == pytest.approx(100)

    ageless, unitless = pumps.report("B", 2), pumps.report(None, 2, item=pumps.seal)
    at_once = pumps.report("C", 2, operating_hours=0)
    life = pumps.life(beta=2)
    assert whys(life["set_aside"]).keys() == {void.number, rig.number, stand.number}
    assert whys(life["undecided"]).keys() == {unclassed.number}
    missing = {ageless.number, unitless.number, at_once.number}
    assert whys(life["missing_failures"]).keys() == missing
    assert life["fit"] is None and "There are failures" in life["no_fit"]
    page = browser(world.viewer).get(f"/projects/LV/life/items/{pumps.item.pk}/").text
    assert "3 failures are missing" in page

    original = pumps.report("B", 3, operating_hours=30)
    for duplicate in (ageless, unitless):
        problems.link(world.engineer, duplicate, "duplicate_of", original)
    life = pumps.life()
    assert life["input"]["failures"] == [30]
    assert whys(life["missing_failures"]).keys() == {at_once.number}


def test_one_report_fails_each_unit_that_showed_its_fault(world, pumps):
    report = world.edit(pumps.run("A", 1, 10, "fail").problem, operating_hours=9)
    pumps.run("B", 2, 70, "fail", problem=report)
    assert pumps.life()["missing_failures"] == []
    pumps.run(None, 3, 5, "fail", problem=report)
    life = pumps.life()
    assert life["input"]["failures"] == [9, 70]
    assert "no unit named" in whys(life["missing_failures"])[report.number]


def test_a_mode_and_the_units_that_fly_together(world, pumps):
    for serial, hours, mode in (("A", 100, "Leak"), ("B", 200, " leak"), ("C", 250, "Seizure")):
        world.edit(pumps.run(serial, 1, hours, "fail").problem, failure_mode=mode)
    pumps.run("C", 2, 50)
    pumps["NEW"]
    pumps.post("life-settings", item="PUMP", clock="hours", beta=2, mission=10)

    life = pumps.life(mode="LEAK", flying=["C", "NEW"])
    assert (life["input"]["failures"], life["input"]["suspensions"]) == ([100, 200], [300])
    hazard = (310**2 - 300**2) / 70_000
    assert life["by"]["C"]["next_mission"]["risk"] == pytest.approx(1 - math.exp(-hazard))
    assert life["together"]["risk"] == pytest.approx(1 - math.exp(-hazard - 100 / 70_000))
    assert pumps.life(beta="")["fit"]["method"] == "weibull"
    assert pumps.life(clock="cycles")["mission"] is None

    assert life["by"]["A"]["next_mission"] is None
    assert "failed already" in pumps.life(flying=["C", "NEW"])["together"]["missing"]
    pumps.run("UNTIMED", 1, None)
    together = pumps.life(flying=["NEW", "UNTIMED"])["together"]
    assert "risk" not in together and "UNTIMED" in together["missing"]
    for name, value in {"mode": "x", "shape": 2, "flying": "x", "confidence": 0}.items():
        assert pumps.get(**{name: value}).status_code == 400, name
    url = f"/projects/LV/life/items/{pumps.item.pk}/"
    assert browser(world.viewer).get(f"{url}?beta=nan&clock=x").status_code == 400
    assert "264.6" in browser(world.viewer).get(f"{url}calculator/?mode=Leak").text
