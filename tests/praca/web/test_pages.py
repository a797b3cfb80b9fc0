"""Properties of every page and route, found by walking the URL map.

`test_strangers.py` and `test_other_projects.py` walk the same addresses.
"""

import re
from urllib.parse import urlencode

import pytest
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from growth.models import Track
from praca.codes import services as codes
from praca.guests.access import guests_of
from praca.projects import services as projects
from tests.praca.web.addresses import (
    MARKUP,
    PUBLIC,
)
from tests.world import PASSWORD, api, browser, code, day


def test_every_page_opens_for_someone_and_text_stays_text(world, urls):
    people = (world.engineer, world.sma, world.root, *guests_of(world.project))
    pages = [browser(user) for user in people]
    searches = ["/search/?q=planted", f"/trace/?{urlencode({'by': 'lot', 'value': MARKUP})}"]
    for url in (*urls, *searches):
        if not url.startswith("/api/") and url not in PUBLIC:
            responses = [client.get(url, follow=True) for client in pages]
            # 405: only a button posts there.
            assert {response.status_code for response in responses} & {200, 405, 409}, url
            shown = [each.text for each in responses if "html" in each["Content-Type"]]
            assert not any("<i id=planted>" in text for text in shown), url
            # A browser sends such a box as blank if it cannot read it.
            assert not any('type="number"' in text for text in shown), url


@pytest.mark.one_database
def test_no_route_fails_on_an_empty_or_misshapen_body(world, urls):
    client = api(world.member("all", "engineer", "sma", "admin"))
    for url in (url for url in urls if url.startswith("/api/")):
        assert client.get(url).status_code < 500, url
        for send in (client.post, client.patch):
            for body in ({}, [], "text", {"nonsense": 1}, {"password": PASSWORD}):
                status = send(url, body, HTTP_IF_MATCH='"1"').status_code
                assert status < 500, url
                if status == 405:  # Whatever the body.
                    break


def test_pages_open_before_a_campaign_has_its_first_figure(world):
    problem = world.run(world.campaign(), "fail").problem
    assert not Track.objects.exists()
    for url in ("/", "/projects/LV/", "/projects/LV/campaigns/QUAL/", problem.get_absolute_url()):
        assert browser(world.viewer).get(url).status_code == 200, url


def test_the_campaign_says_when_its_figure_is_not_current_and_then_refreshes(world):
    campaign, client = world.campaign(), browser(world.viewer)
    world.figures(campaign)
    world.run(campaign)
    url = campaign.get_absolute_url()
    stale = client.get(url)
    assert "not yet current" in stale.text
    assert "Goal met" not in stale.text and "Short of goal" not in stale.text
    poll = {"HX-Request": "true", "X-Seen": stale.context["seen"]}
    assert client.get(url, headers=poll).status_code == 204
    world.figures(campaign)
    refreshed = client.get(url, headers=poll).text
    assert "66.67%" in refreshed
    assert "not yet current" not in refreshed
    assert Client().get(url, headers=poll).status_code == 401


@pytest.mark.parametrize("url", ["/projects/LV/figures/", "/projects/LV/figures/LV-0001/"])
def test_a_panel_is_sent_again_only_when_it_has_moved(world, url):
    campaign, client = world.campaign(), browser(world.viewer)
    world.run(campaign, "fail")
    world.figures(campaign)
    poll = {"X-Seen": client.get(url).context["seen"]}
    with CaptureQueriesContext(connection) as queries:
        assert client.get(url, headers=poll).status_code == 204
    assert not any('"points"' in query["sql"] for query in queries)
    world.run(campaign)
    assert client.get(url, headers=poll).status_code == 200


@pytest.mark.parametrize(
    ("query", "numbers"),
    [
        ("", [3, 2, 1]),
        ("q=VALVE+leaks", [1]),
        ("q=%25", [2]),
        ("state=open", [2, 1]),
        ("state=closed", [3]),
        ("item=pump", [2]),
        ("code=881", [3]),
        ("kind=failure&date_from=2024-01-02", [3]),
        ("legacy_id=00123", [2]),
        ("ordering=title", [2, 3, 1]),
        ("ordering=-date_identified", [2, 3, 1]),
        ("ordering=state", [2, 1, 3]),
        ("ordering=-closed_on", [3, 2, 1]),
    ],
)
def test_the_list_filters_and_sorts_alike_on_the_page_and_in_the_api(world, query, numbers):
    pump = projects.create_item(world.engineer, world.project, key="PUMP", name="Pump")
    seal = projects.create_item(world.engineer, world.project, key="SEAL", name="Seal", parent=pump)
    world.file()
    world.file(title="a 5% drift", item=seal, date_identified=day(9), legacy_id="00123")
    world.advance(world.file(title="Bolt sheared", date_identified=day(5)), "closed")
    wanted = [f"LV-{number:04d}" for number in numbers]
    page = browser(world.viewer).get(f"/projects/LV/problems/?{query}")
    answer = api(world.viewer).get(f"/api/v1/projects/LV/problems/?{query}").json()
    assert re.findall(r">(LV-\d+)</a>", page.text) == wanted
    assert [problem["number"] for problem in answer["results"]] == wanted


@pytest.mark.parametrize("query", ["state=nonsense", "date_from=soon", "ordering=x", "q=%00"])
def test_a_filter_that_cannot_be_read_says_so_and_lists_nothing(world, query):
    world.file()
    page = browser(world.viewer).get(f"/projects/LV/problems/?{query}")
    assert "errorlist" in page.text
    assert "LV-0001" not in page.text
    assert api(world.viewer).get(f"/api/v1/projects/LV/problems/?{query}").status_code == 400


def test_a_retired_code_stays_on_offer_only_where_it_is_already_used(world):
    world.edit(world.file(), final_code=code(881))
    world.file()
    codes.set_retired(world.sma, world.project, code(881), True)
    client = browser(world.engineer)
    offered = [
        "881 Leakage" in client.get(f"/projects/LV/problems/{number}/edit-analysis/").text
        for number in ("LV-0001", "LV-0002")
    ]
    assert offered == [True, False]
