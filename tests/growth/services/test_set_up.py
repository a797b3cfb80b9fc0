"""The help that a new campaign gets: scales, a prior from experience, and the live line."""

import re

import pytest

from growth import selectors
from growth import services as growth
from growth.models import Campaign
from growth.services.runs import log_plain_runs
from praca.audit.verify import findings
from praca.projects import services as projects
from tests.growth.status.desk import API, Desk
from tests.world import api, browser, day, fresh, version

FORM = "/projects/LV/new-campaign/"
TYPED = {"goal": "95%", "confidence": "0.9", "prior": "0.9", "effectiveness": "0.9"}
TYPED |= {"repeat_coverage": "1"}
BODY = {"key": "NEW", "name": "New", "goal": 0.9, "effectiveness": 0.5}
COUNT = {"heritage_missions": 45, "heritage_failures": 0, "new_share": 0}


def test_the_form_offers_the_record_first_and_suggests_no_number(world):
    page = browser(world.engineer).get(FORM).text
    assert re.findall(r'name="basis" value="(\w+)"', page) == ["record", "judgement"]
    assert re.search(r'name="basis" value="record"[^>]* checked', page)
    assert not any(re.search(r"\d", each) for each in re.findall(r'placeholder="([^"]*)"', page))
    assert "a starting point, not data" in page
    assert (
        api(world.engineer).post(f"{API}campaigns/", BODY | {"prior": 0.5}).json()["basis"]
        == "judgement"
    )


@pytest.mark.parametrize(
    ("typed", "line"),
    [
        ({}, "These inputs let 1 pass meet the goal; the record alone would need 45."),
        ({"missions": "0.5"}, "the record alone would need 90."),
        ({"missions": "0.5", "flight": "on"}, "the record alone would need 45."),
        ({"prior": "0.96"}, "These inputs meet the goal with no run at all;"),
        ({"repeat_coverage": "0", "effectiveness": "0.1"}, "the record alone could never meet it."),
        ({"prior": "", **COUNT}, "Prior 0.9501 to 0.9787. Taken from a heritage of 0 failures"),
        ({"prior": "<b>"}, "Prior: This must be a number"),
        ({"prior": ""}, "Give a goal, a prior and an effectiveness"),
        ({"goal": "1"}, "Goal: Enter a number above 0 and below 1"),
        ({"missions": "1e9"}, "Missions a run: Enter a number from 0 to 1,000"),
        ({"heritage_missions": "3"}, "Share that is new: Say how much is new"),
        (COUNT, "Prior: Leave this blank"),
    ],
)
def test_the_live_line(world, typed, line):
    assert line in browser(world.engineer).get(f"{FORM}preview/", TYPED | typed).text
    assert not Campaign.objects.exists()


def test_a_prior_from_a_heritage_count_keeps_its_source(world):
    made = api(world.engineer).post(f"{API}campaigns/", BODY | COUNT).json()
    assert made["prior"] == [0.9501, 0.9787]
    (prior, *_) = Desk(world).status()["campaigns"][0]["assumptions"]
    assert "0 failures in 45 missions" in prior["rationale"] and findings() == []


@pytest.mark.parametrize(
    ("more", "field"),
    [
        ({}, "prior"),
        (COUNT | {"prior": 0.5}, "prior"),
        (COUNT | {"heritage_failures": 45}, "heritage_failures"),
        (COUNT | {"new_share": 2}, "new_share"),
        (COUNT | {"earlier_campaign": "QUAL"}, "earlier_campaign"),
        ({"earlier_campaign": "QUAL", "new_share": 0}, "earlier_campaign"),
    ],
)
def test_a_source_that_gives_no_prior_is_refused(world, more, field):
    world.figures(world.campaign(prior=0.999))
    refused = api(world.engineer).post(f"{API}campaigns/", BODY | more)
    assert refused.status_code == 400 and field in refused.text
    assert Campaign.objects.count() == 1


def test_an_earlier_campaign_gives_only_what_its_record_supports_to_those_who_see_it(world):
    earlier = world.campaign(prior=0.999)
    log_plain_runs(world.engineer, earlier, [{"date": day(1), "outcome": "pass"}] * 22)
    mission = world.figures(earlier)["mission"]
    other = projects.create_project(world.root, "NEXT", name="Next")
    for user in (world.engineer, world.outsider):
        projects.set_roles(world.root, other, user, ["engineer"])
    url, body = (
        "/api/v1/projects/NEXT/campaigns/",
        BODY | {"earlier_campaign": "LV/QUAL", "new_share": 0},
    )
    assert api(world.outsider).post(url, body).status_code == 400
    assert "QUAL" not in browser(world.outsider).get("/projects/NEXT/new-campaign/").text.replace(
        "as QUAL", ""
    )
    prior = api(world.engineer).post(url, body).json()["prior"]
    assert prior == pytest.approx([0.1 ** (1 / 22), mission["reliability"]], abs=1e-4)


def test_starter_scales_are_added_once_where_a_project_has_none(world):
    growth.add_factor(
        world.sma, world.project, subject="prior", name="Ours", grades="A: 0.5\nB: 0.6"
    )
    url = f"{API}factors/starter/"
    assert api(world.engineer).post(url).status_code == 403
    added = api(world.sma).post(url).json()
    assert {each["subject"] for each in added} == {"test_effectiveness", "fix_effectiveness"}
    assert all("starter scale" in each["name"] for each in added)
    assert api(world.sma).post(url).status_code == 409

    campaign = world.campaign()
    grades = {each["name"]: each["grades"].partition(":")[0] for each in added[:2]}
    test = campaign.default_test_type
    growth.grade(world.engineer, test, version(campaign), grades=grades, rationale="A bench.")
    assert fresh(test).effectiveness.as_json() == [0.02, 0.117]
    assert len(selectors.gradings_of(campaign)) == 1 and findings() == []
