"""Past a number of matches, nothing is scored, and a page reads only as many as it needs."""

import random
import re

import pytest

from praca.problems import services as problems
from praca.problems.models import Problem
from praca.projects.services import create_project
from praca.search import engines, query, similar
from praca.search.index import index_reports
from tests.world import api, browser, day


@pytest.fixture
def leaks(world, monkeypatch):
    """The numbers of the visible reports that say "leak": those in the title, then the rest."""
    monkeypatch.setattr(query, "MOST_SCORED", 10)
    chance, other = random.Random(4), create_project(world.root, "XX", name="Hidden")
    places, reports = {"title": [], "description": [], "": []}, []
    # The ids are far apart, so that they fall in many of the index's blocks.
    for n, pk in enumerate(sorted(chance.sample(range(1, 400_000), 150)), 1):
        project, place = chance.choice([world.project] * 2 + [other]), chance.choice(list(places))
        text = {"title": "Valve", "description": "Seen."} | {
            place or "analysis": "Leak" * bool(place)
        }
        number = f"{project.key}-{n:04d}"
        found = {"project": project, "item": project.root_item, "date_identified": day(1)}
        filed = {"initiator": world.engineer, "state": "analysis", "sequence": n, "number": number}
        reports.append(Problem(pk=pk, **text, **found, **filed))
        if project == world.project:
            places[place].insert(0, number)
    index_reports([each.pk for each in Problem.objects.bulk_create(reports)])
    return places["title"] + places["description"]


def test_every_match_is_reached_once_and_titles_come_first(world, leaks):
    listed = api(world.viewer).get("/api/v1/search/?q=leak&page_size=200").json()
    assert [each["number"] for each in listed["results"]] == leaks
    assert listed["count"] == len(leaks) > 60

    client, shown = browser(world.viewer), []
    for number in range(1, 10):
        page = client.get(f"/search/?q=leak&page={number}").text
        shown += re.findall(r'<h2><a href="/projects/\w+/problems/([\w-]+)/', page)
        assert number > 1 or '<span class="count">Over 40</span>' in page
        if 'rel="next"' not in page:
            break
    assert shown == leaks
    assert f'<span class="count">{len(leaks)}</span>' in page


def test_an_earlier_identifier_comes_first_however_many_mention_it(world, monkeypatch):
    monkeypatch.setattr(query, "MOST_SCORED", 2)
    wanted = world.file(legacy_id="PR77")
    for _ in range(3):
        world.file(title="As PR77")
    reports = Problem.objects.all()
    assert query.matching(reports, "pr77")[0] == wanted
    assert query.first_matches(reports, "pr77", 2)[0][0] == wanted.pk


def test_similar_reports_are_found_past_a_first_run_of_hidden_ones(world, monkeypatch):
    monkeypatch.setattr(engines, "_FIRST_RUN", 2)
    text = {"title": "Turbopump seal scored", "description": "Scoring on the carbon face."}
    twin, other = world.file(**text), create_project(world.root, "XX", name="Hidden")
    for _ in range(3):
        problems.file_problem(world.root, other, **text, date_identified=day(1))
    assert [each.problem for each in similar.similar_to_text(world.viewer, **text)] == [twin]


def test_a_very_large_site_finds_an_old_twin_by_its_rarer_words(world, monkeypatch):
    twin = world.file(title="Turbopump valve scored", description="Carbon face.")
    for _ in range(4):
        world.file(title="Valve", description="Seen.")
    asked, likeliest = [], type(engines.engine()).likeliest

    def noting(self, weights):
        asked.append(set(weights))
        return likeliest(self, weights)

    monkeypatch.setattr(type(engines.engine()), "likeliest", noting)
    monkeypatch.setattr(similar, "SAMPLE", 4)
    for most_hits in (10**9, 1):
        monkeypatch.setattr(similar, "MOST_HITS", most_hits)
        found = similar.similar_to_text(world.viewer, "Turbopump valve scored")
        assert found[0].problem == twin
    assert [len(each) for each in asked] == [3, 2]
