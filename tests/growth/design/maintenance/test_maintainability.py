import random

import pytest

from growth import services as growth
from growth.calculators.registry import calculate
from growth.design.maintenance import services
from growth.ledger.evaluation import Evaluation
from growth.ledger.records import read_records as campaign_records
from growth.studies.clocks import Timeline
from praca.audit.verify import findings
from praca.common.errors import Refused
from praca.journal.models import Signature
from praca.problems import services as problems
from praca.projects import services as projects
from tests.growth.design.maintenance.downtime import API, down, rows
from tests.world import api, browser, day, fresh, proof, version


def part(world, key, **values):
    return projects.create_item(world.engineer, world.project, key=key, name=key, **values)


def test_the_calculator_gives_what_the_manuals_means_for_each_action_give():
    chance = random.Random(1)
    for _ in range(100):
        mtbf, mttr, delay, interval, work, wait = (10 ** chance.uniform(-2, 5) for _ in range(6))
        task = {"interval": interval, "duration": work, "delay": wait}
        given = {"mtbf": mtbf, "mttr": mttr, "logistics_delay": delay, "preventive": [task]}
        answer, corrective = calculate("availability", given), interval / (interval + mtbf)
        between = mtbf * corrective
        active = corrective * mttr + (1 - corrective) * work
        waiting = corrective * delay + (1 - corrective) * wait
        assert answer["achieved"] == pytest.approx(between / (between + active))
        assert answer["operational"] == pytest.approx(between / (between + active + waiting))
        assert answer["operational"] <= answer["achieved"] <= answer["inherent"] < 1
    nearly = calculate("availability", {"mtbf": 1e15, "mttr": 1e-9})
    assert nearly["inherent"] < 1 and nearly["operational"] is None


def test_an_item_counts_what_its_campaign_counts_and_lists_the_rest(world):
    pump = part(world, "PUMP")
    seal, campaign = part(world, "SEAL", parent=pump), world.campaign(item=pump)
    world.run(campaign, hours=700)
    world.run(campaign)
    world.run(campaign, "no_test", hours=50)
    growth.void_run(world.engineer, world.run(campaign, hours=50), 1, "Logged twice.")
    first, untimed, rig = (world.run(campaign, "fail", hours=100).problem for _ in range(3))
    world.edit(first, item=seal, operating_hours=800)
    bench, scratch = world.file(kind="failure", item=seal), world.file(item=seal)
    for report, *hours in ((first, 4, 10, 2), (bench, 8, 20), (rig, 99, 99, 99), (scratch, 99)):
        down(world, report, *hours)
    problems.rule_not_relevant(world.sma, rig, version(rig), proof(world.sma), "The rig.")
    task = {"item": seal, "interval_hours": 250, "duration_hours": 2, "delay_hours": 1}
    services.add_task(world.engineer, world.project, name="Grease", **task)
    services.add_task(world.engineer, world.project, name="Old", retired=True, **task)

    found, clock = rows(world), Timeline(Evaluation(campaign_records(campaign.pk)), "hours")
    row = found["PUMP"]
    assert (row["hours"], row["failures"]) == (clock.total, len(clock.failures)) == (1000, 2)
    assert (row["mtbf"], row["mttr"], row["mdt"]) == (500, 6, 23)
    # In 1,000 hours: two repairs of 6 with waits of 17, and four services of 2 with waits of 1.
    kinds = [row[kind] for kind in ("inherent", "achieved", "operational")]
    assert kinds == pytest.approx([1000 / 1012, 1000 / 1020, 1000 / 1058])
    assert row["left_out"] == {
        "runs_without_hours": 1,
        "runs_logged_twice": 0,
        "no_repair_time": [untimed.number],
        "no_delay_time": [bench.number],
        "outside_these_hours": [bench.number],
        "not_traced_to_a_part": [],
        "void_or_not_relevant": [rig.number],
        "not_failures": [scratch.number],
        "duplicates": [],
        "surplus_downtime": [],
    }
    assert (found["SEAL"]["mtbf"], found["SEAL"]["hours_of"]) == (1000, "PUMP")
    assert found["SEAL"]["left_out"]["not_traced_to_a_part"] == [untimed.number]
    assert found["LV"]["inherent"] is None and "gives hours" in found["LV"]["missing"]
    page = browser(world.viewer).get(f"/projects/LV/maintainability/items/{pump.pk}/").text
    assert "94.52%" in page and untimed.number in page


def test_no_hour_counts_twice_or_for_what_did_not_run(world):
    pump, valve = part(world, "PUMP"), part(world, "VALVE")
    unit = projects.create_unit(world.engineer, world.project, pump, serial="1")
    system = world.campaign("SYSTEM")
    campaign = world.campaign(item=pump, parent=system)
    world.run(system, hours=7)
    for each in (campaign, campaign, system):
        world.run(each, hours=10, unit=unit)
    report = world.run(campaign, "fail", day(2), hours=5, unit=unit).problem
    world.run(system, "fail", day(2), hours=5, unit=unit, problem=report)
    found = rows(world)
    assert [found[key]["hours"] for key in ("LV", "PUMP", valve.key)] == [7, 25, 7]
    assert (found["PUMP"]["failures"], found["PUMP"]["left_out"]["runs_logged_twice"]) == (1, 2)
    assert found["VALVE"]["mtbf"] is None and "not failed" in found["VALVE"]["missing"]


def test_a_failed_run_logged_twice_is_one_failure_though_it_opened_two_reports(world):
    unit = projects.create_unit(world.engineer, world.project, serial="1")
    first, second = world.campaign("A"), world.campaign("B")
    world.run(first, hours=16, unit=unit)
    report, _ = (world.run(each, "fail", hours=10, unit=unit).problem for each in (first, second))
    assert rows(world)["LV"]["mtbf"] == 26
    world.advance(report, "void")
    assert rows(world)["LV"]["mtbf"] == 26


def test_each_failure_takes_one_downtime_and_an_unknown_delay_is_not_zero(world):
    campaign = world.campaign()
    report = world.run(campaign, "fail", hours=10).problem
    assert "repair time" in rows(world)["LV"]["missing"]
    first = down(world, report, 2, 0)
    with pytest.raises(Refused):
        down(world, report, 2)
    world.run(campaign, "fail", hours=10, problem=report)
    row = rows(world)["LV"]
    assert row["operational"] is None and "administrative" in row["missing"]
    assert row["left_out"]["no_repair_time"] == [report.number]
    down(world, report, 4, 0, 0)
    assert rows(world)["LV"]["operational"] == pytest.approx(20 / 26)
    services.remove_downtime(world.engineer, first, version(report), "Another report's.")
    assert rows(world)["LV"]["mttr"] == 4


def test_downtime_disturbs_no_signature_and_no_signer(world):
    report = world.in_review()
    world.sign(report, world.engineer)
    seen = version(report)
    row = down(world, report, 2)
    problems.sign(world.sma, report, seen, proof(world.sma), "")
    signed = Signature.objects.on(world.advance(report, "closed")).standing().count()
    services.edit_downtime(world.engineer, row, seen + 1, repair_hours=3)
    assert Signature.objects.on(report).standing().count() == signed
    assert fresh(report).state == "closed" and findings() == []


def test_by_the_api(world):
    report, client = world.run(world.campaign(), "fail", hours=90).problem, api(world.engineer)
    body = {"problem": report.number, "repair_hours": 5}
    assert api(world.viewer).post(f"{API}/downtime/", body).status_code == 403
    for wrong in ({"repair_hours": -1}, {"repair_hours": None}, {"logistics_hours": "nan"}):
        assert client.post(f"{API}/downtime/", body | wrong).status_code == 400
    made = client.post(f"{API}/downtime/", body)
    one, seen = f"{API}/downtime/{made.json()['id']}/", {"HTTP_IF_MATCH": made["ETag"]}
    edited = client.patch(one, {"repair_hours": 10}, **seen)
    assert client.patch(one, {"repair_hours": 1}, **seen).status_code == 412
    task = {"item": "LV", "name": "Oil", "interval_hours": 9, "duration_hours": 8}
    oil = f"{API}/preventive-tasks/{client.post(f'{API}/preventive-tasks/', task).json()['id']}/"
    (row,) = api(world.viewer).get(f"{API}/maintainability/").json()["items"]
    assert (row["inherent"], row["achieved"]) == pytest.approx((0.9, 0.5))
    for status in (200, 412):
        assert client.patch(oil, {"retired": True}, HTTP_IF_MATCH='"1"').status_code == status
    assert client.post(f"{one}remove/", {"reason": "No."}, HTTP_IF_MATCH=edited["ETag"]).data[
        "removed"
    ]
    assert client.get(f"{one}history/").json()["count"] == 3


def test_in_the_browser(world):
    report, client = world.run(world.campaign(), "fail", hours=90).problem, browser(world.engineer)
    new = f"/projects/LV/downtime/new/{report.number}/"
    assert browser(world.viewer).post(new, {"repair_hours": 5}).status_code == 403
    assert "recorded the downtime" in client.post(new, {"repair_hours": 5}, follow=True).text
    row, typed = f"/projects/LV/downtime/{report.downtimes.get().pk}", {"version": version(report)}
    assert client.post(f"{row}/edit/", typed | {"repair_hours": 10}).status_code == 302
    assert client.post(f"{row}/edit/", typed | {"repair_hours": 7}).status_code == 409
    task = {"item": report.item_id, "interval_hours": 9, "duration_hours": 8, "delay_hours": 0}
    new = "/projects/LV/maintainability/preventive-tasks/new/"
    page = client.post(new, task | {"name": "Oil"}, follow=True).text
    assert "90.00%" in page and "50.00%" in page
    client.post(f"{row}/remove/", {"version": version(report), "reason": "Wrong report."})
    assert report.downtimes.get().removed
