import html
import re

from django.db import connection
from django.test.utils import CaptureQueriesContext

from praca.lists import board
from praca.lists.columns import MORE_COLUMNS
from praca.lists.groups import GROUPINGS, GroupedReports
from praca.lists.models import SavedFilter
from praca.lists.table import ProblemTable
from praca.problems.models import Problem
from tests.praca.lists.reader import PAGE, Reader, add_field, assign
from tests.world import api, browser


def headings(page):
    return re.findall(r'aria-sort="\w+">\s*<a [^>]*>([^<]*)</a>', page.text)


def groups(page):
    """Each group's name, count, whether it is continued, and the numbers under it."""
    found = []
    for part in page.text.split('scope="rowgroup"')[1:]:
        name, count = re.search(r'>\s*(.*?) <span class="count">(\d+)', part).groups()
        numbers = [int(n) for n in re.findall(r">LV-(\d+)</a>", part)]
        found.append((name, int(count), ">continued<" in part, numbers))
    return found


def test_columns_are_chosen_remembered_and_saved(world):
    add_field(world, "torque", "number", label="<Torque>")
    add_field(world, "note", "text")
    world.file(extra_fields={"torque": 1e-7, "note": "<b>x</b>"})
    world.file(extra_fields={"torque": 10})
    world.file(extra_fields={"torque": 9})
    mine, theirs = browser(world.viewer), browser(world.engineer)
    usual = headings(mine.get(PAGE))
    chosen = {"columns": ["closed_on", "extra_fields.torque", "extra_fields.note"]}
    page = mine.post(f"{PAGE}columns/?state=open", chosen, follow=True)
    wanted = ["Number", "Title", "Closed", "&lt;Torque&gt;", "note"]
    assert headings(page) == wanted and page.wsgi_request.GET["state"] == "open"
    assert ">0.0000001<" in page.text and "<b>x" not in page.text
    assert "optional" not in page.text.split("<table>")[1]
    assert headings(mine.get(f"{PAGE}?columns=kind")) == ["Number", "Title", "Kind"]
    assert headings(mine.get(PAGE)) == wanted
    assert headings(theirs.get(PAGE)) == headings(mine.get("/problems/")) == usual
    assert Reader(world.viewer).lists("ordering=-extra_fields.torque") == [2, 3, 1]

    link = re.search(r'href="([^"]+)">Save this', mine.get(f"{PAGE}?group=kind").text)[1]
    mine.post(html.unescape(link), {"name": "Mine"})
    assert headings(mine.post(f"{PAGE}columns/", {"usual": "on"}, follow=True)) == usual
    saved = SavedFilter.objects.get()
    page = theirs.get(saved.get_absolute_url())
    assert headings(page) == wanted and groups(page) == [("Not given", 3, False, [3, 2, 1])]
    assert theirs.get(f"/projects/LV/export/problems.csv?{saved.query}").status_code == 200


def test_a_layout_that_cannot_be_read_is_named(world):
    world.file()
    query = "columns=state,colour&group=title&view=map"
    page = browser(world.viewer).get(f"{PAGE}?{query}")
    refused = api(world.viewer).post("/api/v1/projects/LV/filters/", {"name": "A", "query": query})
    for words in ("no column “colour”", "grouped by “title”", "no view “map”"):
        assert words in page.text and words in refused.json()["detail"]
    assert "LV-0001" in page.text


def test_only_what_is_shown_is_read(world):
    assign(world, world.file(), assignee=world.sma)
    client = browser(world.viewer)
    with CaptureQueriesContext(connection) as queries:
        client.get(f"{PAGE}?columns=kind")
    (read,) = (each["sql"] for each in queries if '"problems_problem"."title"' in each["sql"])
    assert not re.search("JOIN|assignee|item_id|extra_fields|due_date", read)
    assert not any("correctiveaction" in each["sql"] for each in queries)
    every = ",".join(MORE_COLUMNS)
    assert len(headings(client.get(f"{PAGE}?columns={every}&ordering={every}"))) == 14


def test_groups_keep_their_whole_counts_across_pages(world, monkeypatch):
    add_field(world, "bay", "choice", options="South\nNorth")
    for person, bay in zip(
        "seseenn", ["North", "", "South", "North", "", "", "North"], strict=True
    ):
        report = world.file(extra_fields={"bay": bay})
        if person != "n":
            assign(world, report, assignee=world.sma if person == "s" else world.engineer)
    paginate = ProblemTable.paginate
    monkeypatch.setattr(ProblemTable, "paginate", lambda self, page: paginate(self, 4, page))
    client, engineer, sma = browser(world.viewer), str(world.engineer), str(world.sma)
    ranked = Reader(world.viewer).lists("q=valve&assignee=none")
    for query, expected in {
        "group=assignee": [(engineer, 3, False, [5, 4, 2]), (sma, 2, False, [3])],
        "group=assignee&page=2": [(sma, 2, True, [1]), ("Nobody", 2, False, [7, 6])],
        "group=assignee&ordering=number&extra_fields.bay=North": [
            (engineer, 1, False, [4]),
            (sma, 1, False, [1]),
            ("Nobody", 1, False, [7]),
        ],
        "group=extra_fields.bay": [("South", 1, False, [3]), ("North", 3, False, [7, 4, 1])],
        "group=extra_fields.bay&page=2": [("Not given", 3, False, [6, 5, 2])],
        "group=state&q=valve&assignee=none": [("Analysis", 2, False, ranked)],
    }.items():
        assert groups(client.get(f"{PAGE}?{query}")) == expected, query
    for name, by in GROUPINGS.items():
        reports = GroupedReports(Problem.objects.all(), by, ("sequence",))
        assert sorted(each.sequence for each in reports[0:4] + reports[4:8]) == [*range(1, 8)], name
    route, asker = "/api/v1/projects/LV/problem-counts/", api(world.viewer)
    assert asker.get(f"{route}?group=extra_fields.bay&assignee=none").json()["groups"] == [
        {"name": "North", "count": 1},
        {"name": "Not given", "count": 1},
    ]
    assert asker.get(f"{route}?group=title").status_code == 400


def test_the_board_counts_all_shows_a_few_and_keeps_the_filters(world, monkeypatch):
    monkeypatch.setattr(board, "MOST_CARDS", 2)
    for title in ("<i>Seal</i>", "Seal", "<i>Seal</i>", "Pump"):
        world.file(title=title)
    world.advance(world.file(title="Seal"), "action")
    reader = Reader(world.viewer)
    page = reader.page.get(f"{PAGE}?view=board&q=seal&state=open")
    lanes = [(each.state, each.total, len(each.cards)) for each in page.context["lanes"]]
    assert lanes == [("analysis", 3, 2), ("review", 0, 0), ("action", 1, 1), ("approval", 0, 0)]
    assert "<i>" not in page.text
    (rest,) = re.findall(r'href="\?([^"]+)">\s*List all 3', page.text)
    assert sorted(reader.on_page(html.unescape(rest))) == [1, 2, 3]
    chips = re.findall(r'href="[^"?]*\?([^"]+)"\s+aria-label="Remove the filter (\w+)', page.text)
    assert chips == [("state=open&amp;view=board", "Search"), ("q=seal&amp;view=board", "State")]
