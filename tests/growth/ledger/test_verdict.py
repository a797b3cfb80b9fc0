"""A campaign's verdict, its check against the runs, and every place that gives it."""

import io

import openpyxl
import pytest
from django.utils.html import strip_tags

from growth import services as growth
from growth.services.runs import log_plain_runs
from growth.status import services as status
from praca.common.errors import Refused
from praca.notices.models import Notice
from praca.projects import services as projects
from tests.growth.status.desk import API, PAGES, Desk
from tests.praca.printing.reading import Printed
from tests.world import api, browser, day, fresh, proof, version

ROUTE, PAGE = f"{API}campaigns/QUAL/", "/projects/LV/campaigns/QUAL/"
HOPEFUL = {"prior": 0.9, "effectiveness": 0.9, "goal": 0.95}


def passes(world, campaign, count, on=1):
    rows = [{"date": day(on), "outcome": "pass"} for _ in range(count)]
    return log_plain_runs(world.engineer, campaign, rows)


def surprised(world, key="QUAL", **values):
    """The reference case: twelve passes, a failure and its fix, and twelve more."""
    campaign = world.campaign(key, **values)
    passes(world, campaign, 12)
    world.advance(world.run(campaign, "fail", day(2)).problem, "closed")
    passes(world, campaign, 12, on=3)
    return campaign


def with_verdict(world, verdict):
    if verdict == "contradicted":
        return surprised(world, goal=0.95)
    if verdict == "unapproved":
        projects.edit_project(
            world.admin, world.project, version(world.project), approve_inputs=True
        )
    campaign = world.campaign(
        basis="record" if verdict in ("met", "short") else "judgement", **HOPEFUL
    )
    passes(world, campaign, {"met": 45, "short": 44}.get(verdict, 1))
    return campaign


@pytest.mark.parametrize(
    ("verdict", "words", "blocker"),
    [
        ("met", "Goal met", None),
        ("met_on_judgement", "Met on judgement", None),
        ("short", "Short of goal", "short_of_goal"),
        ("contradicted", "Inputs contradicted", "contradicted"),
        ("unapproved", "Awaits approval", "unapproved"),
    ],
)
def test_every_place_gives_the_same_verdict(world, studied, verdict, words, blocker):
    campaign, desk = with_verdict(world, verdict), Desk(world)
    goals = {"QUAL": 0.95}
    status.add_milestone(world.sma, world.project, name="M", kind="other", date=day(9), goals=goals)
    live, today = desk.status(), day(9)
    answers = [
        desk.api.get(f"{ROUTE}reliability/").json(),
        desk.api.get(f"{ROUTE}reliability/?as_of={today}").json(),
        desk.api.post(f"{ROUTE}what-if/", {}).json(),
        studied(campaign)["figure"],
        live["campaigns"][0],
        desk.api.get("/api/v1/overview/").json()["results"][0]["campaigns"][0],
    ]
    assert {(each["verdict"], each["meets_goal"]) for each in answers} == {(verdict, not blocker)}
    assert len({each["mission"]["lower_bound"] for each in answers}) == 1
    (milestone,) = live["milestones"]
    assert milestone["verdicts"] == {"QUAL": verdict}
    for found in (live, milestone):
        assert [each["kind"] for each in found["blockers"]] == [blocker] * bool(blocker)

    client = browser(world.viewer)
    tabs = [PAGE + tab for tab in ("", "plan/", "what-if/", f"as-of/?date={today}")]
    for url in (*tabs, "/", "/status/", PAGES):
        text = strip_tags(client.get(url).text)
        assert words in text and ("Goal met" in text) == (verdict == "met"), url
    book = openpyxl.load_workbook(io.BytesIO(desk.api.get(f"{API}status/xlsx/").content))
    assert book["Campaigns"]["J5"].value == words


def test_met_on_judgement_stands_with_what_the_record_supports(world):
    with_verdict(world, "met_on_judgement")
    desk, client = Desk(world), browser(world.viewer)
    cautions = {each["kind"]: each["text"] for each in desk.status()["cautions"]}
    said = "record alone supports 10.00%"
    assert said in cautions["judged_inputs"] and "unapproved" in cautions
    for url in (PAGE, PAGES, "/status/"):
        assert said in client.get(url).text and "S&amp;MA has not approved" in client.get(url).text
    printed = Printed(desk.api.get(f"{API}status/pdf/", HTTP_ACCEPT="application/pdf").content)
    assert "recordalonesupports10.00%" in printed.pages[0] and "Goal95%" in printed.pages[0]


def test_the_first_page_has_a_small_track_of_each_campaign(world):
    for number in range(14):
        world.campaign(f"C{number}", name=f"<Campaign {number}>")
    desk = Desk(world)
    desk.settle()
    printed = Printed(desk.api.get(f"{API}status/pdf/", HTTP_ACCEPT="application/pdf").content)
    assert printed.pages[0].count("Record0.00%·judged50.00%") == 14
    assert browser(world.viewer).get(PAGES).text.count("<polyline") == 28


def test_the_ledger_is_never_called_confidence(world):
    world.run(campaign := world.campaign(prior=[0.4, 0.6]))
    world.figures(campaign)
    client = browser(world.viewer)
    for url in (PAGE, f"{PAGE}track.svg", f"{PAGE}estimates/", PAGES):
        assert "% confidence" not in client.get(url).text, url
    assert "about 55% of the time" in client.get(f"{PAGE}estimates/").text


def test_on_judgement_the_record_alone_is_not_enough_but_makes_it_plain_green(world):
    weak, strong = world.campaign("WEAK", effectiveness=0.01), world.campaign()
    for campaign in (weak, strong):
        passes(world, campaign, 22)
    assert [world.figures(each)["verdict"] for each in (weak, strong)] == ["short", "met"]


def test_a_design_that_fails_every_twelfth_run_meets_its_goal_on_neither_basis(world, approve):
    campaign = world.campaign(goal=0.98)
    for cycle in range(1, 5):
        passes(world, campaign, 11, on=cycle)
        world.advance(world.run(campaign, "fail", day(cycle)).problem, "approval")
    passes(world, campaign, 11, on=5)
    figures = world.figures(campaign)
    assert figures["reliability"] > 0.9999 and figures["verdict"] == "contradicted"
    change = growth.edit_campaign(
        world.engineer, campaign, version(campaign), basis="record", reason="They do not fit."
    )
    assert world.figures(campaign)["verdict"] == "contradicted"
    approve(change)
    figures = world.figures(campaign)
    assert figures["verdict"] == "short" and figures["mission"]["lower_bound"] < 11 / 12
    assert "contradicted" in {each["kind"] for each in Desk(world).status()["cautions"]}


class TestContradiction:
    def test_the_surprise_is_the_reference_value_and_its_failure_is_named(self, world, studied):
        campaign = surprised(world)
        figures = world.figures(campaign)
        assert figures["surprise"] == pytest.approx(101.5684, abs=1e-4)
        (failure,) = figures["surprising_failures"]
        assert failure["problem"] == "LV-0001"
        assert (failure["claimed"], failure["seen"]) == pytest.approx((0.5 / 4097, 0.5 / 13))
        assert (
            "LV-0001" in browser(world.viewer).get(PAGE).text.partition("did not expect")[2][:200]
        )
        (row,) = studied(campaign)["tests_needed"]["by_test_type"]
        assert row["by_basis"]["judgement"]["unreachable"] == "contradicted"
        before = api(world.viewer).get(f"{ROUTE}reliability/?as_of={day(1)}").json()
        assert before["verdict"] == "met_on_judgement"

        passes(world, campaign, 1, on=4)
        world.figures(campaign)
        told = Notice.objects.filter(headline__contains="contradict its inputs")
        assert sorted(each.user.username for each in told) == ["engineer", "sma"]

    def test_inputs_that_fit_are_a_way_out(self, world, approve):
        campaign = surprised(world, goal=0.5)
        test = campaign.default_test_type
        approve(
            growth.edit_test_type(
                world.engineer, test, version(campaign), effectiveness=0.1, reason="Too hopeful."
            )
        )
        assert world.figures(campaign)["meets_goal"]

    def test_it_holds_a_system_on_judgement_but_not_one_on_the_record(self, world):
        top = world.campaign("TOP", prior=1, goal=0.01, basis="record")
        system = world.campaign("SYSTEM", prior=1, goal=0.01, parent=top)
        surprised(world, parent=system, basis="record")
        world.run(top, date=day(4))
        figures = world.figures(system)
        assert (figures["verdict"], figures["contradicted_in"]) == ("contradicted", ["QUAL"])
        assert figures["surprise"] == 1 and world.figures(top)["verdict"] == "met"

    def test_nobody_clears_it_alone_by_lowering_the_ledger(self, world, approve):
        campaign = world.campaign()
        first, *_ = passes(world, campaign, 10)
        world.run(campaign, "fail", day(3))
        assert 20 < world.figures(campaign)["surprise"] < 40
        assert growth.void_run(world.engineer, fresh(first), 1, "Twice.").pending
        values = {"share": 1, "description": "All new."}
        change = growth.record_design_change(world.engineer, campaign, date=day(2), **values)
        growth.record_design_change(world.engineer, campaign, date=day(4), **values)
        assert campaign.design_changes.count() == 1 and world.figures(campaign)["contradicted"]
        approve(change)
        assert campaign.design_changes.count() == 2 and not world.figures(campaign)["contradicted"]

    def test_only_sma_clears_it_with_back_dated_passes(self, world):
        campaign = world.campaign()
        growth.approve_inputs(world.sma, campaign, version(campaign), proof(world.sma))
        passes(world, campaign, 10, on=2)
        world.run(campaign, "fail", day(3))
        empty = {"date": day(1), "outcome": "pass", "coverage": 0}
        with pytest.raises(Refused, match="Ask S&MA to log them"):
            for _ in range(10):
                growth.log_run(world.engineer, campaign, **empty)
        assert world.figures(campaign)["contradicted"]
        world.run(campaign, date=day(4))
        growth.log_run(world.sma, campaign, **empty)
        assert not world.figures(campaign)["contradicted"]


def test_the_plan_says_what_each_basis_needs_and_what_if_agrees(world, studied):
    campaign, client = world.campaign(basis="record", **HOPEFUL), api(world.viewer)
    needs = studied(campaign)["tests_needed"]["by_test_type"][0]["by_basis"]
    assert (needs["record"]["tests"], needs["judgement"]["tests"]) == (45, 1)
    first_mission = world.figures(campaign)["mission"]["reliability"]
    assert needs["record"]["chance"] < needs["judgement"]["chance"] == pytest.approx(first_mission)
    for count, verdict in ((44, "short"), (45, "met")):
        answer = client.post(f"{ROUTE}what-if/", {"passes": [{"count": count}]}, format="json")
        assert answer.json()["verdict"] == verdict


def test_with_two_classes_the_record_needs_a_mix(world, studied):
    campaign = world.campaign(basis="record")
    software = growth.add_fault_class(world.engineer, campaign, name="Software", prior=0.9)
    terms = {"effectiveness": 0.5, "fault_class": software, "missions": 2}
    growth.add_test_type(world.engineer, campaign, name="Simulation", **terms)
    needed = studied(campaign)["tests_needed"]
    assert needed["by_test_type"][0]["by_basis"]["record"]["unreachable"] == "other_parts"
    assert [each["tests"] for each in needed["mixes_by_basis"]["record"]["mix"]] == [22, 11]


def test_a_supposed_fix_is_what_its_verification_then_gives(world):
    campaign = world.campaign()
    passes(world, campaign, 5)
    report = world.advance(world.run(campaign, "fail").problem, "action")
    body = {"fixes": [{"problem": report.number}]}
    supposed = api(world.viewer).post(f"{ROUTE}what-if/", body, format="json").json()["mission"]
    assert supposed == world.figures(campaign)["if_planned_fixes_verified"]["mission"]
    world.advance(report, "approval")
    assert supposed.items() <= world.figures(campaign)["mission"].items()
