import datetime
import html
import math
import re
from unittest.mock import patch

import numpy as np
import pytest
from django.utils import timezone

from growth.methods.rises import LEVEL, LOOKBACK, rises
from growth.status import tasks
from growth.status.models import Rise
from praca.notices.models import Notice
from praca.problems import services as problems
from praca.problems.models import DefectivePart
from tests.growth.status.desk import API, PAGES
from tests.world import browser, code, day, fresh, version


def days_ago(days):
    return timezone.localdate() - datetime.timedelta(days=days)


def test_the_counts_and_every_bar_leads_to_its_reports(world, desk):
    campaign, pump = desk.met(), desk.item("PUMP")
    fixed = world.advance(world.run(campaign, "fail").problem, "closed", date=day(100))
    world.run(campaign, "fail", day(101), problem=fixed)
    world.advance(world.file(item=pump), "void")
    for supplier in ("Acme & Co", "ACME  & co", "Bolt"):
        problem = world.edit(
            world.file(item=pump, date_identified=days_ago(31)), initial_code=code(750)
        )
        for name in ("Seal", "Spring"):
            part = {"name": name, "supplier": supplier}
            problems.add_row(world.engineer, problem, version(problem), DefectivePart, **part)

    trends = desk.status()["trends"]
    bars = {by: [(r["group"], r["count"]) for r in rows] for by, rows in trends["pareto"].items()}
    assert bars["supplier"] == [("acme & co", 2), ("bolt", 1), ("", 2)]
    assert [row["cumulative_share"] for row in trends["pareto"]["supplier"]] == [2 / 3, 1, None]
    assert bars["item"] == [("PUMP", 3), ("LV", 2)]
    assert bars["code"][:2] == [("750", 3), ("881", 1)]
    assert bars["cause"] == [("design", 1), ("", 4)]
    names = ("quarter", "opened", "closed", "open", "fixed", "recurred", "failed_runs")
    assert [[row[name] for name in names] for row in trends["quarters"][:3]] == [
        ["2024-Q1", 1, 0, 1, 0, 0, 1],
        ["2024-Q2", 1, 1, 1, 1, 1, 1],
        ["2024-Q3", 0, 0, 1, 0, 0, 0],
    ]
    assert trends["quarters"][-1]["cumulative"]["opened"] == 5
    assert [row["count"] for row in trends["ages"]] == [0, 3, 0, 0, 1]

    client = browser(world.viewer)
    links = re.findall(
        r'href="([^"]+by=[^"]+)">(?:<span>)?(\d+)<', client.get(f"{PAGES}trends/quarters/").text
    )
    counted = {html.unescape(url): int(count) for url, count in links if "by=state" not in url}
    assert len(counted) > 25
    for url, count in counted.items():
        assert desk.api.get(f"/api/v1{url}").json()["count"] == count, url
    listed = client.get(f"{PAGES}trends/reports/", {"by": "supplier", "group": "acme & co"})
    assert re.findall(r">(LV-\d+)</a>", listed.text) == ["LV-0005", "LV-0004"]
    assert desk.api.get(f"{API}status/trends/reports/?by=code&quarter=Q5").status_code == 400


def test_time_in_each_state_comes_from_the_journal(world, desk):
    now = timezone.now()

    def ago(days):
        return patch.object(timezone, "now", lambda: now - datetime.timedelta(days))

    with ago(20):
        problem = world.file()
    with ago(16):
        world.advance(problem, "review")
    with ago(15):
        world.reject(problem)
    with ago(5):
        world.advance(fresh(problem), "review")
    analysis, review, *_ = desk.status()["trends"]["states"]
    assert (analysis["median_days"], analysis["there_now"]) == ((4 + 10) / 2, 0)
    assert (review["median_days"], review["there_now"], review["longest_wait"]) == (1, 1, 5)


def test_the_job_tells_of_a_rise_once(world, desk):
    pump = desk.item("PUMP")
    unit = desk.unit(pump, "P1", lot="B-7")
    world.file(date_identified=days_ago(600))
    for age in (1, 5, 9):
        tasks.find_rises()
        assert not Rise.objects.exists()
        world.file(item=pump, unit=unit, date_identified=days_ago(age))
    for _ in range(2):
        tasks.find_rises()
    assert {(rise.by, rise.group) for rise in Rise.objects.all()} == {
        ("item", "PUMP"),
        ("lot", "b-7"),
    }
    notices = Notice.objects.filter(kind="rise")
    assert notices.filter(user=world.sma).count() == 2
    assert not notices.filter(user=world.engineer)
    opened = browser(world.sma).get(
        notices.filter(user=world.sma)[0].get_absolute_url(), follow=True
    )
    assert opened.context["page"].paginator.count == 3
    assert [each["p_value"] for each in desk.status()["trends"]["rises"]] == pytest.approx(
        [(30 / 395) ** 3] * 2
    )


def test_the_chance_is_the_binomial_tail():
    (alarm,) = rises([[0, 3, 8, 15, 22, 29, 30, 200, 394, 395 + 60]], history=2000)
    share = 30 / 395
    tail = sum(math.comb(9, k) * share**k * (1 - share) ** (9 - k) for k in range(6, 10))
    assert (alarm.days, alarm.count, alarm.baseline_count) == (30, 6, 3)
    assert alarm.p_value == pytest.approx(tail)


def test_sparse_series_do_not_blunt_the_test_but_busy_ones_do():
    burst, steady = [1, 2, 3], list(range(0, LOOKBACK, 10))
    assert rises([burst, *[[300]] * 500], LOOKBACK)
    assert not rises([burst, *[steady] * 500], LOOKBACK)
    assert not rises([range(20)], history=119) and rises([range(20)], history=120)
    assert not rises([], LOOKBACK)


def test_steady_series_together_stay_under_the_level():
    chance, looks = np.random.default_rng(5), 600
    rates = 40 / np.arange(1, 61)
    alarms = sum(
        bool(rises([chance.integers(LOOKBACK, size=n) for n in chance.poisson(rates)], LOOKBACK))
        for _ in range(looks)
    )
    assert alarms <= LEVEL * looks


def test_the_reports_of_one_day_are_one_piece_of_evidence():
    assert not rises([[4] * 12], LOOKBACK)
    assert rises([[1, 5, 9, 14] * 3], LOOKBACK)
