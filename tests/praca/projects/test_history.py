import datetime
import re
from dataclasses import replace
from html import unescape
from types import SimpleNamespace
from unittest.mock import patch

import pytest
from django.http import QueryDict

from praca.common.errors import Refused
from praca.exports.history import CHANGES
from praca.exports.listing import Selection
from praca.exports.responses import list_file
from praca.journal.models import Entry
from praca.problems import services as problems
from praca.projects import services as projects
from praca.projects.services import create_unit
from tests.praca.exports.downloads import column, rows, sheet
from tests.praca.lists.reader import add_field
from tests.world import api, browser, version

PAGE, ROUTE = "/projects/LV/history/", "/api/v1/projects/LV/"


def at(time):
    """Only the journal's clock."""
    clock = SimpleNamespace(now=lambda: datetime.datetime.fromisoformat(time))
    return patch("praca.journal.services.timezone", clock)


def test_page_api_and_exports_filter_alike(world, settings):
    settings.TIME_ZONE = "Asia/Tokyo"
    first, second = world.file(), world.file()
    item = projects.create_item(world.engineer, world.project, key="PUMP", name="Pump")
    made, old_name = Entry.objects.first().sequence, str(item)
    # In Tokyo: the last second of 1 March, the first of 2 March, and then the clock is set back.
    with at("2024-03-01T14:59:59Z"):
        problems.assign(world.sma, first, version(first), assignee=world.sma)
    with at("2024-03-01T15:00:00Z"):
        projects.edit_item(world.engineer, item, version(item), name="Turbopump")
    with at("2024-02-29T15:00:00Z"):
        problems.assign(world.sma, second, version(second), assignee=world.sma)
    page, asker = browser(world.viewer), api(world.viewer)
    for query, steps in {
        "person=SMA": [3, 1],
        "person=nobody": [],
        "person=sma&about=lv-0002": [3],
        f"about={old_name}": [2, 0],
        "about=LV-9": [],
        "kind=item.edited": [2],
        "kind=report&date_to=2024-12-31": [3, 1],
        "kind=rep": [],
        "date_from=2024-03-01&date_to=2024-03-01": [3, 1],
        "date_from=2024-03-02&date_to=2024-03-02": [2],
        "date_to=2024-02-29": [],
    }.items():
        wanted = [made + step for step in steps]
        shown = page.get(f"{PAGE}?{query}")
        assert [each.sequence for each in shown.context["entries"]] == wanted, query
        listed = asker.get(f"{ROUTE}history/?{query}").json()["results"]
        assert [each["sequence"] for each in listed] == wanted, query
        links = re.findall(r'href="([^"]*\.csv[^"]*)"', shown.text)
        assert len(links) == 2
        for link in links:
            exported = map(int, column(page.get(unescape(link)), "sequence"))
            assert list(dict.fromkeys(exported)) == wanted, link
    for query, words in {
        "date_from=1/2/2024": "Enter a date as YYYY-MM-DD.",
        "date_from=2024-02-02&date_to=2024-02-01": "The last day is before the first.",
    }.items():
        shown = page.get(f"{PAGE}?{query}")
        assert words in shown.text and not shown.context["entries"]
        for route in ("history/", "export/changes.csv"):
            assert words in asker.get(f"{ROUTE}{route}?{query}").json()["detail"]
    assert asker.get(f"{ROUTE}history/?date_to=9999-12-31").json()["count"] == made + 3


def test_the_auditors_export_has_a_row_for_each_field(world, settings):
    settings.TIME_ZONE = "Asia/Tokyo"
    add_field(world, "gap", "number")
    add_field(world, "same", "text")
    report = world.file(title="Old", extra_fields={"gap": 1, "same": "x"})
    with at("2024-03-01T15:00:00Z"):
        world.edit(report, title="=1+1", extra_fields={"gap": -2.5})
    entry, client = Entry.objects.first(), api(world.viewer)
    route = f"{ROUTE}export/changes.%s?date_to=2024-12-31"
    shared = {
        **{"sequence": str(entry.sequence), "time_utc": "2024-03-01T15:00:00+00:00"},
        **{"person": str(world.engineer), "action": "report.edited", "record": "LV-0001"},
        **{"part": "LV-0001", "reason": "", "hash": entry.hash},
    }
    assert rows(client.get(route % "csv")) == [
        shared | {"field": "extra_fields.gap", "before": "1", "after": "-2.5"},
        shared | {"field": "title", "before": "Old", "after": "'=1+1"},
    ]
    last = sheet(client.get(route % "xlsx"))[3]
    assert (last[1].value, last[8].value) == (datetime.datetime(2024, 3, 1, 15), "=1+1")
    assert last[8].data_type == "s"

    request = SimpleNamespace(user=world.viewer, project=world.project, GET=QueryDict())
    with pytest.raises(Refused, match=r"at most 2 entries.*Export it as CSV"):
        list_file(Selection(replace(CHANGES, most_in_workbook=2), request), "xlsx")


def test_a_record_is_found_by_the_short_names_that_other_pages_take(world):
    world.file(unit=create_unit(world.engineer, world.project, serial="E-002"))
    for typed, action in (("lv-1", "report.submitted"), ("e-002", "unit.created")):
        found = api(world.viewer).get(f"/api/v1/projects/LV/history/?about={typed}").json()
        assert [each["action"] for each in found["results"]] == [action]
