"""What is worked out beside the track, from records."""

import json
import math

import pytest
from scipy import stats

from growth import selectors, tasks
from growth import services as growth
from growth.calculators.registry import calculate
from growth.models import Study
from growth.studies import sections
from praca.common.errors import Refused
from praca.journal.models import Entry
from praca.problems import services as problems
from praca.projects import services as projects
from tests.world import api, browser, day, fresh, proof, version

approx = pytest.approx
PAGE = "/projects/LV/campaigns/QUAL/"
ROUTE = f"/api/v1{PAGE}"


@pytest.fixture
def campaign(world):
    return world.campaign(default_severity=0.5, mtbf_target=20, clock="hours")


@pytest.fixture
def tested(world, campaign):
    """Two units, 100 hours. Failures at 10 (fixed), 30 and 60 (planned), 70 (not relevant)."""
    units = [projects.create_unit(world.engineer, world.project, serial=n) for n in "12"]
    hours = {1: 10, 3: 15, 4: 5, 5: 30, 6: 10, 7: None, 8: 30}
    runs = {
        date: world.run(
            campaign,
            "fail" if date in (1, 4, 5, 6) else "pass",
            day(date),
            hours=each,
            unit=units[date % 2],
        )
        for date, each in hours.items()
    }
    world.run(campaign, "no_test", day(8), hours=500)
    world.advance(runs[1].problem, "approval", date=day(2))
    world.analyse(runs[4].problem)
    world.analyse(runs[5].problem, claimed_effectiveness=0.6)
    dropped = runs[6].problem
    problems.rule_not_relevant(world.sma, dropped, version(dropped), proof(world.sma), "The rig.")
    return runs


def test_units_add_up_to_one_clock(campaign, tested, studied):
    study = studied(campaign)
    methods = study["methods"]
    assert study["clocks"]["hours"] == {
        **{"total": 100, "runs": 7, "runs_without": 1, "units": 2},
        **{"failures": 3, "excluded_failures": 1, "failures_without_a_run": 0},
    }
    mtbf = methods["hours-mtbf"]["answer"]
    assert mtbf["lower"] == approx(200 / stats.chi2.ppf(0.9, 8))
    assert (mtbf["verdict"], methods["hours-mtbf-with-excluded"]["answer"]["mtbf"]) == (
        "undecided",
        25,
    )
    assert methods["hours-crow-amsaa"]["answer"]["beta"] == approx(3 / math.log(1e6 / 18_000))
    assert methods["hours-crow-grouped"]["input"]["interval_ends"] == [25, 60, 70, 100]
    assert methods["hours-crow-grouped"]["input"]["failures"] == [1, 2, 0, 0]
    extended = methods["hours-crow-extended"]["input"]
    assert [each["kind"] for each in extended["failures"]] == ["BC", "BD", "BD"]
    assert extended["effectiveness"] == {"LV-0002": 0.8, "LV-0003": 0.6}
    assert methods["one-shot"]["input"]["trials"] == [1, 5]
    assert not any(name.startswith("cycles") for name in methods)
    del methods["forecast"]  # Its fixes are the campaign's own.
    for name, each in methods.items():
        assert each["answer"] == calculate(each["calculator"], each["input"]), name


def test_the_estimates_stand_side_by_side_and_warn(world, campaign, tested, studied):
    found = studied(campaign)["estimates"]
    clear = 0.45 / (0.45 + 0.55 / 8)
    assert [row["reliability"] for row in found["rows"]] == approx(
        [clear / 4, 3 / 6, 4 / 8, 3.8 / 6]
    )
    assert found["warning"] is None
    sure = world.campaign("SURE", prior=0.99)
    world.run(sure)
    assert "One meets the goal and the other does not" in studied(sure)["estimates"]["warning"]


def test_every_page_and_plot_opens(world, campaign, tested, studied):
    plan = {
        "plan_model": "latent_defects",
        "plan_faults": 5,
        "plan_detection": 0.1,
        "plan_correction": 0.8,
    }
    assert growth.edit_campaign(world.engineer, campaign, version(campaign), **plan) is None
    study, page = studied(campaign), browser(world.viewer)
    assert study["planned_growth"]["planned_now"] == approx(0.9 ** (5 * 0.92**6))
    assert study["planned_growth"]["actual"]["reliability"][:2] == approx([0.5, 0.45])
    for tab in sections.TABS:
        assert 'data-current="true"' in page.get(f"{PAGE}{tab}/").text
        for section in sections.sections(study, tab):
            for place in range(len(section.plots)):
                assert b"<svg" in page.get(f"{PAGE}plots/{section.name}/{place}.svg").content
    assert "[10.0, 30.0, 60.0]" in page.get(f"{PAGE}calculator/hours-duane/").text
    assert page.get(f"{PAGE}plots/hours-mtbf/9.svg").status_code == 404


@pytest.mark.parametrize("runs", [[], [("pass", 5)], [("fail", 5)], [("fail", 0), ("fail", 5)]])
def test_too_little_data_says_what_is_missing(world, campaign, studied, runs):
    for outcome, hours in runs:
        world.run(campaign, outcome, hours=hours)
    study = studied(campaign)
    json.dumps(study["methods"], allow_nan=False)
    assert all(bool(each["missing"]) != bool(each["answer"]) for each in study["methods"].values())
    text = browser(world.viewer).get(f"{PAGE}growth/").text
    assert any(words in text for words in ("need a clock", "needs at least two", "Give that run"))


def test_the_forecast_reads_flights_and_only_the_fixes_of_their_failures(world, campaign, studied):
    flight = growth.add_test_type(
        world.engineer, campaign, name="Flight", effectiveness=0.5, flight=True
    )
    for failed in (world.run(campaign, "fail"), world.run(campaign, "fail", test_type=flight)):
        world.advance(failed.problem, "approval", date=day(2))
    world.run(campaign, date=day(3), test_type=flight)
    assert studied(campaign)["methods"]["forecast"]["answer"] == calculate(
        "forecast", {"outcomes": "FS"}
    )


def test_passes_needed_and_faults_ranked(world, campaign, tested, studied):
    (needed,) = studied(campaign)["tests_needed"]["by_test_type"]
    assert (needed["unreachable"], needed["ceiling"]["reliability"]) == (
        "known_faults",
        approx(0.25),
    )
    clear = 0.45 / (0.45 + 0.55 / 8)
    odds_against = 1 / (clear * 0.9 * 0.8) - 1
    assert needed["after_planned_fixes"]["tests"] == math.ceil(math.log2(9 * odds_against))
    answer = api(world.viewer).get(f"{ROUTE}analysis/").json()
    gains = [(each["problem"], each["gain"]) for each in answer["fault_ranking"]]
    assert gains == [("LV-0002", approx(clear * 0.2)), ("LV-0003", approx(clear * 0.15))]
    least = next(n for n in range(99) if stats.binom.cdf(3, 6 + n, 0.1) <= 0.1)
    assert answer["tests_needed"]["binomial_tests"] == least
    assert "No number of passes reaches the goal" in browser(world.viewer).get(f"{PAGE}plan/").text


def test_what_if_writes_nothing_and_comes_true(world):
    campaign = world.campaign(effectiveness=[0.2, 0.6], repeat_coverage=0.5)
    problem = world.advance(world.run(campaign, "fail").problem, "action")
    client, entries = api(world.viewer), Entry.objects.count()
    body = {"fixes": [{"problem": "LV-0001"}], "passes": [{"count": 3}]}
    answer = client.post(f"{ROUTE}what-if/", body).json()
    assert answer["reliability"] == approx(0.45 / (0.45 + 0.55 * 0.8**3))
    asked = {"fixes": "LV-0001", f"passes_{campaign.default_test_type.pk}": 3}
    assert "61.51%" in browser(world.viewer).get(f"{PAGE}what-if/", asked).text
    worse = client.post(f"{ROUTE}what-if/", body | {"failures": [{"severity": 0.5}]}).json()
    assert worse["reliability"] == approx(answer["reliability"] / 2)
    for wrong in (
        {"fixes": [{"problem": "LV-0009"}]},
        {"passes": [{"test_type": "X", "count": 1}]},
    ):
        assert list(client.post(f"{ROUTE}what-if/", wrong).json()["errors"]) == list(wrong)
    assert Entry.objects.count() - entries <= 1  # The token.
    world.advance(problem, "approval")
    for _ in range(3):
        world.run(campaign, date=day(2))
    assert world.figures(campaign)["lower_bound"] == approx(answer["lower_bound"])


def test_the_figure_as_of_a_past_date(world, campaign, tested):
    client = api(world.viewer)
    for date, reliability, faults in ((0, 0.5, 0), (1, 0.25, 1), (2, 0.45, 0)):
        answer = client.get(f"{ROUTE}reliability/", {"as_of": day(date), "points": "false"}).json()
        assert (answer["reliability"], len(answer["open_faults"])) == (approx(reliability), faults)
        assert "points" not in answer
    assert "25.00%" in browser(world.viewer).get(f"{PAGE}as-of/", {"date": day(1)}).text
    assert client.get(f"{ROUTE}reliability/", {"as_of": "2999-01-01"}).status_code == 400


def test_more_hours_wait_for_sma_where_there_is_a_target(world, campaign, approve):
    run = world.run(campaign, hours=10)
    assert growth.correct_run(world.engineer, run, version(run), hours=5) is None
    change = growth.correct_run(
        world.engineer, run, version(run), hours=50, notes="N", reason="Typo."
    )
    assert (fresh(run).hours, fresh(run).notes) == (5, "N")
    approve(change)
    assert fresh(run).hours == 50
    idle = world.run(campaign, "no_test", hours=5000)
    assert growth.correct_run(world.engineer, idle, 1, outcome="fail", reason="It broke.").pending


def test_a_failure_with_no_hours_does_not_end_the_test(world, campaign, studied):
    for outcome, hours in (("fail", 10), ("fail", 20), ("pass", 70), ("fail", None)):
        world.run(campaign, outcome, hours=hours)
    assert studied(campaign)["methods"]["hours-crow-amsaa"]["input"]["end"] == 100


def test_counting_an_extended_fix_again_needs_a_new_verification(world, campaign):
    problem = world.analyse(world.file(), fix_scope="extended", claimed_diagnosis=0.8)
    problem = world.advance(problem, "approval")
    problems.rule_not_relevant(world.sma, problem, problem.version, proof(world.sma), "The rig.")
    with pytest.raises(Refused, match="verify it anew"):
        problems.rule_relevant(world.engineer, problem, version(problem), "It was not.")


def test_a_study_that_fails_is_marked_and_leaves_the_figure_current(world, campaign, monkeypatch):
    with monkeypatch.context() as patch:
        patch.setattr(tasks, "compute_studies", lambda found: 1 / 0)
        with pytest.raises(ZeroDivisionError):
            tasks.refresh(campaign.pk)
    assert fresh(campaign).is_current
    assert "could not be updated" in browser(world.viewer).get(f"{PAGE}plan/").text
    tasks.sweep()
    assert selectors.studies(fresh(campaign))["current"] and not Study.objects.get().failed


def test_what_if_ignores_nothing_that_was_given(world):
    campaign, client = world.campaign(), api(world.viewer)
    for open_faults in (0, 1):
        page = browser(world.viewer).get(f"{PAGE}what-if/", {"effectiveness": "0.9"})
        assert (page.status_code, page.context["answer"]) == (400, None), open_faults
        assert "Tick the fixes" in page.text and 'value="0.9"' in page.text
        world.run(campaign, "fail")
    for body in ({"effectiveness": 0.9}, {"fixes": [{"effectiveness": 0.9}]}):
        assert list(client.post(f"{ROUTE}what-if/", body).json()["errors"]) == list(body)
    twice = [{"problem": "LV-0001", "effectiveness": each} for each in (0.9, 0.5)]
    answer = client.post(f"{ROUTE}what-if/", {"fixes": twice}).json()
    assert answer["warnings"] == ["LV-0001 is in `fixes` more than once. Only the last was used."]
