import datetime
import html
import random
import re
from collections import Counter
from unittest.mock import patch

import pytest
from django.utils import timezone

from praca.problems import services as problems
from praca.problems.models import DefectivePart, Problem
from tests.growth.status.desk import API, PAGES
from tests.world import browser, code, day, version

DAY = datetime.timedelta(1)
# Either side of a year, an ISO year of 53 weeks, a quarter, a leap day and a Monday.
EDGES = [
    datetime.date(*edge) + shift * DAY
    for edge in [(2020, 3, 1), (2020, 7, 1), (2020, 12, 28), (2021, 1, 1), (2021, 1, 4)]
    for shift in (-1, 0, 1)
]
NAMES = {
    "week": lambda date: "{}-W{:02}".format(*date.isocalendar()),
    "month": lambda date: date.strftime("%b %Y"),
    "quarter": lambda date: f"{date.year}-Q{'111222333444'[date.month - 1]}",
}


def invent(world, items, chance):
    """In no order of date, and some closed before they were identified, as an import may leave."""
    reports = []
    for number in range(1, 121):
        state = chance.choice(["analysis", "action", "closed", "closed", "void"])
        ended = state in ("closed", "void") and chance.random() < 0.9
        values = {
            "item": chance.choice(items),
            "date_identified": chance.choice(EDGES),
            "closed_on": chance.choice(EDGES) if ended else None,
            "test_type": chance.choice(["", "Hot fire", "HOT  fire", "Proof"]),
            "recurrence_of": chance.choice([None, None, *reports[:1]]),
        }
        named = {"sequence": number, "number": f"LV-{number:04}", "title": "T", "description": "D"}
        owned = {"project": world.project, "initiator": world.engineer}
        reports.append(Problem.objects.create(state=state, **owned, **named, **values))
    return reports


def closed_on(report):
    return report.closed_on or (report.date_identified if report.state == "closed" else None)


def count_day_by_day(reports, first, last, step):
    rows = {}
    for date in (first + n * DAY for n in range((last - first).days + 1)):
        row = rows.setdefault(NAMES[step](date), Counter())
        found = [each for each in reports if each.date_identified == date]
        row["opened"] += len(found)
        row["recurred"] += sum(bool(each.recurrence_of) for each in found)
        row["closed"] += sum(closed_on(each) == date for each in reports)
        row["open"] = sum(
            each.date_identified <= date < (closed_on(each) or datetime.date.max)
            for each in reports
        )
    return rows


def test_the_counts_equal_a_count_made_day_by_day(world, desk):
    chance, pump = random.Random(7), desk.item("PUMP")
    reports = invent(world, [world.project.root_item, pump], chance)
    for trial in range(18):
        (first, last), step = sorted(chance.choices(EDGES, k=2)), list(NAMES)[trial % 3]
        scope = chance.choice([{}, {"item": "PUMP"}])
        ours = [r for r in reports if r.state != "void" and (not scope or r.item == pump)]
        query = {**scope, "date_from": first, "date_to": last}
        counts = desk.api.get(f"{API}status/trends/", query | {"step": step}).json()
        expected = count_day_by_day(ours, first, last, step)
        names = ("opened", "closed", "open", "recurred")
        assert [(row["label"], *(row[n] for n in names)) for row in counts["periods"]] == [
            (label, *(row[n] for n in names)) for label, row in expected.items()
        ], (query, step)
        inside = [each for each in ours if first <= each.date_identified <= last]
        types = Counter(each.test_type.lower().replace("  ", " ") for each in inside)
        assert {each["group"]: each["count"] for each in counts["pareto"]["test_type"]} == types

        period, by = chance.choice(counts["periods"]), names[trial % 4]
        bar = {**scope, "by": by, "date_to": period["date_to"]}
        bar |= {} if by == "open" else {"date_from": period["date_from"]}
        assert desk.api.get(f"{API}status/trends/reports/", bar).json()["count"] == period[by], bar


def test_every_bar_leads_to_its_reports_and_quarters_agree_with_the_status(world, desk):
    campaign = desk.met()
    fixed = world.advance(world.run(campaign, "fail").problem, "closed", date=day(100))
    world.run(campaign, "fail", day(101), problem=fixed)
    coded = world.edit(world.file(date_identified=day(95)), initial_code=code(750))
    for supplier in ("<Acme>", "<ACME>", "Bolt"):
        part = {"name": "Seal", "supplier": supplier}
        problems.add_row(world.engineer, coded, version(coded), DefectivePart, **part)
    query = "?step=quarter&date_from=2024-01-01"
    counts, status = desk.api.get(f"{API}status/trends/{query}").json(), desk.status()["trends"]

    def pick(rows, *names):
        return [[row[name] for name in names] for row in rows]

    flows = ("opened", "closed", "open", "fixed", "recurred")
    assert counts["totals"] == {"opened": 3, "closed": 1, "fixed": 1, "recurred": 1}
    assert pick(counts["periods"], *flows) == pick(status["quarters"], *flows)
    assert counts["ages"] == status["ages"]
    for by, rows in status["pareto"].items():
        assert pick(counts["pareto"][by], "group", "count") == pick(rows, "group", "count"), by

    page = browser(world.viewer).get(f"{PAGES}trends/{query}&date_to=2024-06-30").text
    assert "<Acme>" not in page
    links = dict(re.findall(r'href="([^"]+by=[^"]+)">(\d+)<', page))
    assert len(links) > 25 and links.keys() == set(re.findall(r'href="([^"]+by=[^"]+)"', page))
    for url, count in links.items():
        assert desk.api.get(f"/api/v1{html.unescape(url)}").json()["count"] == int(count), url

    world.advance(coded, "void")
    assert desk.api.get(f"{API}status/trends/{query}").json()["totals"]["opened"] == 2


@pytest.mark.parametrize(
    ("zone", "last"),
    [("Asia/Tokyo", ("2024-Q2", "2024-04-01", False)), ("UTC", ("2024-Q1", "2024-03-31", True))],
)
def test_the_span_ends_on_the_sites_today(world, desk, settings, zone, last):
    settings.TIME_ZONE = zone
    now = datetime.datetime(2024, 3, 31, 15, tzinfo=datetime.UTC)
    with patch.object(timezone, "now", lambda: now):
        counts = desk.api.get(f"{API}status/trends/?step=quarter&date_to=9999-12-31").json()
    assert [(row["label"], row["date_to"], row["whole"]) for row in counts["periods"]] == [last]


def test_what_cannot_be_counted_is_refused_by_name(world, desk):
    client = browser(world.viewer)
    for query, words in {
        "step=week&date_from=2018-01-01&date_to=2022-12-26": "hold 261 weeks",
        "step=day": "Choose week, month or quarter.",
        "date_from=2024-02-02&date_to=2024-02-01": "The last day is before the first.",
        "date_from=9999-01-01": "is in the future",
        "date_to=0001-01-01": "or later",
    }.items():
        page, answer = (
            client.get(f"{PAGES}trends/?{query}"),
            desk.api.get(f"{API}status/trends/?{query}"),
        )
        assert page.status_code == answer.status_code == 400, query
        assert words in page.text and words in answer.json()["detail"], query
    assert (
        client.get(f"{PAGES}trends/?step=week&date_from=2018-01-01&date_to=2022-12-25").status_code
        == 200
    )
