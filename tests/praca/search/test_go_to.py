import re

import pytest

from praca.projects import services as projects
from praca.search.go_to import destinations
from praca.web.sidebar import shown_groups
from tests.world import browser


def names(user, project, typed):
    return [(each.kind, each.name) for each in destinations(user, project, typed)]


@pytest.fixture
def records(world):
    world.campaign("SEAL", name="Seal life")
    projects.create_unit(world.engineer, world.project, world.project.root_item, serial="SEAL-7")
    world.file(title="A seal leaks")
    world.file(title="Follows LV-0001")


def test_each_kind_is_found_and_an_exact_name_comes_first(world, records):
    found = [("Campaign", "SEAL"), ("Unit", "SEAL-7"), ("Problem report", "LV-0001")]
    assert names(world.viewer, None, "seal") == found
    for typed in ("lv-1", "LV-0001", "1"):
        assert names(world.viewer, world.project, typed) == [("Problem report", "LV-0001")]
    assert names(world.viewer, world.project, "defect")[0] == ("Page", "Defect codes")


def test_it_shows_only_what_the_person_may_see(world, records):
    for typed in ("seal", "LV", "1", "accounts"):
        assert names(world.outsider, None, typed) == []
    assert names(world.root, None, "accounts") == [("Page", "Accounts")]
    assert browser(world.outsider).get("/go/?project=LV").status_code == 404


@pytest.mark.parametrize("typed", ["<i>x", "\0", "9" * 400, "²", "%_\\"])
def test_any_text_is_taken_as_text(world, typed):
    page = browser(world.viewer).get("/go/", {"q": typed, "project": "LV"})
    assert page.status_code == 200 and "<i>" not in page.text


def test_the_sidebar_marks_the_nearest_page_and_opens_its_group():
    groups = shown_groups("LV", False, "/projects/LV/imports/3/")
    marked = re.findall(r'"true">([^<]*)', "".join(group.links_html for group in groups))
    assert marked == ["Imports"]
    assert [group.label for group in groups if not group.open] == ["Design", "All projects"]
