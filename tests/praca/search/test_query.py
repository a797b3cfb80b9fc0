import pytest
from django.db import connection
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from praca.problems.models import Problem
from praca.problems.services import add_comment
from praca.projects import services as projects
from praca.search.query import matching
from praca.search.snippets import _opening
from praca.search.stemming import stem


def found(query):
    return list(matching(Problem.objects.all(), query))


def test_word_forms_prefixes_and_alphabets(world):
    texts = {
        "The flange was leaking": [
            "leak",
            "LEAKS",
            "leaked",
            "leaki",
            "fla",
            "a leak at the flange",
        ],
        "Câble brûlé by the Sørensen supply": ["cable", "BRÛLÉ", "sorensen's", "supplies"],
        "Διαρροή καυσίμου": ["διαρροη", "ΔΙΑΡΡΟΉ", "καυσ"],
        "Утечка топлива": ["утечка", "ТОПЛИВ"],
        "燃料漏れを確認": ["漏れ"],
        "A nicked O-ring": ["o-ring", "O ring", "rings"],
    }
    for text, queries in texts.items():
        # In a comment, where the search for fragments cannot stand in for the index.
        problem = world.file(title="Report", description="See below.")
        add_comment(world.engineer, problem, text)
        assert {query: found(query) for query in queries} == {query: [problem] for query in queries}


def test_every_word_is_needed(world):
    both = world.file(title="Pump stalls", description="The bearing is hot.")
    world.file(title="Pump rattles", description="A bolt is loose.")
    assert found("bearing pump") == [both]
    assert found("bearing bolt") == []


def test_part_numbers(world):
    exact, longer, sibling, extended, apart = (
        world.file(title=title, description=description)
        for title, description in [
            ("Nut stripped", "Replaced the nut (P/N MS21042-3)."),
            ("MS21042-30 nut", "Stripped."),
            ("MS21042-4 nut", "3 of them stripped."),
            ("Nut stripped", "An MS21042-3-A."),
            ("MS21042 3 times", "Stripped."),
        ]
    )
    for query in ("MS21042-3", "ms21042-3", "MS21042\u20113", '"MS21042-3"'):
        assert found(query) == [exact, extended]
    assert found("MS21042-30") == [longer]
    assert set(found("MS21042")) == {exact, longer, sibling, extended, apart}


def test_a_number_finds_its_report_before_those_that_mention_it(world):
    first = world.file(legacy_id="PR-77", description="word " * 300)
    second = world.file(title="Like LV-0001 and PR-77", description="See LV-0001, PR-77.")
    assert found("lv-0001") == found("pr-77") == [first, second]


def test_ranking(world):
    titled = world.file(title="Regulator drifts", description="Many other words. " * 200)
    repeated = world.file(title="Drift", description="Regulator, regulator and regulator.")
    once = world.file(title="Drift", description="Regulator, filter and pump.")
    commented = world.file(title="Drift", description="Filter and pump.")
    add_comment(world.engineer, commented, "Regulator")
    assert found("regulator") == [titled, repeated, once, commented]


def test_a_whole_word_ranks_above_the_start_of_one(world):
    whole = world.file(description="A bent pin.")
    start = world.file(description="A bent pinion.")
    assert found("pin") == [whole, start]


def test_phrases(world):
    together = world.file(title="Drift", description="The relief valves opened.")
    apart = world.file(title="No relief", description="Valve relief came late.")
    assert found('"relief valve"') == found("“relief valve” drift") == [together]
    assert set(found('"relief valve')) == {together, apart}


def test_fragments_are_found_when_no_word_is(world):
    unit = projects.create_unit(world.engineer, world.project, serial="XK449172B")
    drifting = world.file(title="Gauge", description="It shows a 5% drift.", unit=unit)
    world.file()
    assert found("%") == found("4917") == found("AUGE rift") == [drifting]
    assert found("_") == []


def test_fragments_are_tried_among_the_given_reports(world):
    world.file(title="Seal cut")
    resealed = world.file(title="Resealed")
    assert list(matching(Problem.objects.filter(pk=resealed.pk), "seal")) == [resealed]


@pytest.mark.parametrize("query", ["valve", "alv", '"valve leaks"'])
def test_the_result_is_an_ordinary_queryset(world, query):
    first, second, third = (world.file() for _ in range(3))
    world.file(title="Other")
    result = matching(Problem.objects.visible_to(world.viewer).select_related("item"), query)
    assert result.count() == 3
    assert list(result[1:]) == list(result.distinct())[1:] == [second, first]
    assert list(result.exclude(pk=second.pk).order_by("sequence")) == [first, third]
    assert list(Problem.objects.filter(pk__in=result.values("pk")[:1])) == [third]


SYNTAX = [*"\"'-*^:()&|!<>+%_\\{}\0 ", " OR ", " NOT ", "NEAR(", "names:", ":*", "<->", "the", "🚀"]


@settings(
    max_examples=100,
    derandomize=True,
    deadline=None,
    suppress_health_check=[HealthCheck.function_scoped_fixture],
)
@given(st.lists(st.sampled_from(SYNTAX) | st.text(st.characters(), max_size=8), max_size=12))
def test_no_query_is_an_error_and_a_report_is_found_by_its_own_words(world, pieces):
    text = "".join(pieces)
    found(text)
    storable = text.encode(errors="replace").decode().replace("\0", " ")
    problem = world.file(title=f"Zebra {storable}")
    assert matching(Problem.objects.filter(pk=problem.pk), problem.title).count() == 1


@pytest.mark.parametrize("query", ["q " * 100, "1-" * 100, "ﷺ" * 200, "漏" * 200, "x" * 9000, "́"])
def test_extreme_queries(world, query):
    world.file(title="Other", description="None")
    assert found(query) == []


def test_sqlite_scores_the_matches_once_and_not_for_each_report(world):
    if connection.vendor != "sqlite":
        pytest.skip("PostgreSQL scores a report from its own row")
    world.file()
    problems = Problem.objects.visible_to(world.viewer).filter(project=world.project)
    assert "AUTOMATIC" in matching(problems.filter(state="analysis"), "valve").explain()


@pytest.mark.parametrize(
    "forms",
    [
        "overheat overheats overheated overheating",
        "reseat reseats reseated reseating",
        "recoat recoated recoating",
        "permeate permeated permeating permeation",
        "pressurise pressurized pressurisation pressurizing",
        "corrode corroded corrosion",
        "extruded extrusions",
        "raise raised raising",
    ],
)
def test_forms_of_one_word_share_a_stem(forms):
    assert len({stem(form) for form in forms.split()}) == 1


def test_a_report_is_found_by_its_number_without_the_zeros(world):
    world.file()
    world.file()
    assert found("lv-2") == found("LV-0002") != []


@given(st.text("aeiysdgnl", min_size=1, max_size=7))
@settings(derandomize=True, max_examples=500)
def test_a_word_opens_as_its_stem_does(word):
    """Snippets rely on it to pass words over."""
    assert _opening(word).startswith(_opening(stem(word)))
