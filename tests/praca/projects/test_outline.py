"""The product tree's page, and the other pages that show only as much of a big tree as fits."""

import re

import pytest

from growth.design.life.models import LifeLimit, ServiceRecord
from growth.drawing.block_diagram import Diagram
from growth.drawing.plots import plain
from growth.methods.blocks import Block
from growth.status import selectors as status
from praca.projects import services
from praca.projects.models import Item, Unit
from tests.world import browser, one_line

TREE = "/projects/LV/items/"


@pytest.fixture
def engine(world):
    """It has 130 parts, which is more than a page holds."""
    engine = services.create_item(world.engineer, world.project, key="ENG", name="Engine")
    Item.objects.bulk_create(
        Item(project=world.project, parent=engine, key=f"B{n}", name=f"Bolt {n:03}")
        for n in range(130)
    )
    return engine


def rows(response):
    """Each row's key, with its words."""
    found = re.findall(r"<tr data-depth.*?</tr>", response.text, re.S)
    keyed = ((re.search(r"Actions for ([\w-]+)", row), row) for row in found)
    return {key[1]: one_line(re.sub(r"<.*?>", " ", row)) for key, row in keyed if key}


def test_a_row_counts_the_open_reports_of_its_parts_and_shows_current_reliability(world, engine):
    bolt = Item.objects.get(key="B7")
    world.file(item=bolt), world.file(item=engine), world.file()
    world.advance(world.file(item=bolt), "void")
    campaign = world.campaign(item=engine, basis="judgement")
    world.figures(campaign)
    shown = rows(browser(world.viewer).get(TREE))
    assert list(shown) == ["LV", "ENG"]
    assert "3 open" in shown["LV"] and "%" not in shown["LV"]
    assert "130 parts 2 open 50.00% judged Short of goal" in shown["ENG"]
    assert "Edit" not in shown["ENG"]
    world.run(campaign)
    stale = rows(browser(world.engineer).get(TREE))["ENG"]
    assert "Updating" in stale and "%" not in stale and "Add a part Edit" in stale


def test_every_part_can_be_reached_with_or_without_scripts(world, engine):
    client = browser(world.viewer)
    pages = [client.get(TREE, {"at": engine.pk, "page": n}) for n in (1, 2, 3)]
    assert [key for page in pages for key in list(rows(page))[1:]] == [f"B{n}" for n in range(130)]
    assert ">Launcher</a>" in pages[0].text
    fetched = client.get(TREE, {"at": engine.pk}, headers={"X-Depth": "1"})
    assert len(rows(fetched)) == 60 and "<html" not in fetched.text
    assert '<tr data-depth="2">' in fetched.text and "70 left" in fetched.text
    assert rows(client.get(TREE, {"q": "bolt 129"}))["B129"].startswith("Bolt 129 B129 · in Engine")
    assert "No item has “nut”" in client.get(TREE, {"q": "nut\0"}).text
    assert {client.get(TREE, {"at": at}).status_code for at in ("x", "9" * 30, "0")} == {404}


def test_maintainability_leads_down_to_the_parts(world, engine):
    client, address = browser(world.viewer), "/projects/LV/maintainability/"
    top = client.get(address).text
    assert f'href="?at={engine.pk}">130&nbsp;parts' in top and "Bolt" not in top
    assert "Bolt 129" in client.get(address, {"at": engine.pk, "page": 3}).text


def test_life_data_counts_every_warning_whatever_page_its_item_is_on(world, engine, monkeypatch):
    ours = {"project": world.project, "basis": "Logbook."}
    units = Unit.objects.bulk_create(
        Unit(project=world.project, item=item, serial="1") for item in engine.children.all()
    )
    for n, unit in enumerate(units[80:92]):
        LifeLimit.objects.create(**ours, item=unit.item, clock="hours", limit=100)
        ServiceRecord.objects.create(**ours, unit=unit, prior_hours=91 + n)
    client = browser(world.viewer)
    page = one_line(client.get("/projects/LV/life/").text)
    assert "12 life limits are near or reached, 3 of them reached." in page
    assert "B91/1 is past" in page and "Bolt 091" not in page and "1 to 50 of 130" in page
    assert "B80/1 is near" in client.get("/projects/LV/life/?warnings=2").text
    assert "Bolt 091" in client.get("/projects/LV/life/?q=b91").text
    for most, large in ((130, False), (129, True)):
        monkeypatch.setattr(status, "MOST_UNITS_LIVE", most)
        assert status.is_large(world.project) is large


def test_names_that_differ_only_at_the_end_stay_apart_in_drawings():
    names = [f"Liquid oxygen tank pressurisation solenoid valve {end}" for end in "AB"]
    assert [plain(name, 21) for name in names] == ["Liquid oxy…id valve A", "Liquid oxy…id valve B"]
    svg = Diagram("Tank", Block("", parts=tuple(Block(name, 0.1) for name in names))).svg().decode()
    assert re.findall(r"valve (.)</text>", svg) == ["A", "B"]
