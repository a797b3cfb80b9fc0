import datetime

import pytest
from django.utils import timezone

from growth import services as growth
from growth.models import Track
from growth.status import services
from growth.status.scope import Scope
from growth.status.selectors import brief_status
from praca.problems import services as problems
from praca.problems.models import DefectivePart, Waiver
from praca.projects.stand_ins import name_stand_in
from tests.growth.status.desk import API, PAGES
from tests.world import api, browser, day, fresh, version

FIRST = "LV-0001"
NONCONFORMANCE = {"kind": "nonconformance", "severity": None}


def in_days(days):
    return timezone.localdate() + datetime.timedelta(days=days)


def test_with_no_campaign_it_is_never_ready(desk):
    assert desk.blockers() == {("no_campaign", None)}


def test_a_figure_that_is_not_current_is_never_ready(world, desk):
    campaign = desk.met()
    assert desk.blockers(settle=False) == {("stale_figure", "QUAL")}
    assert desk.blockers() == set()
    world.run(campaign)
    assert desk.blockers(settle=False) == {("stale_figure", "QUAL")}
    assert desk.status(settle=False)["campaigns"][0]["meets_goal"] is False
    Track.objects.update(failed=True)
    assert "could not be updated" in desk.status(settle=False)["blockers"][0]["text"]
    assert desk.blockers() == set()


def test_the_goal_is_judged_on_the_lower_bound(world, desk):
    # The prior's tenth percentile is 0.82, and its middle 0.9.
    world.campaign(prior=[0.8, 1], goal=0.85)
    (blocker,) = desk.status()["blockers"]
    assert blocker["text"] == "Its lower bound, 82.00%, is short of the goal of 85%."


@pytest.mark.parametrize(
    ("analysis", "always"),
    [({}, {"open_failure"}), (NONCONFORMANCE, set())],
    ids=["failure", "not"],
)
def test_a_report_blocks_until_it_has_been_seen_through(world, desk, analysis, always):
    desk.met(goal=0.4)
    problem = world.analyse(world.file(), **analysis)
    steps = {"review": {"no_disposition"}, "action": {"unverified_fix"}, "approval": set()}
    for state, kinds in steps.items():
        world.advance(problem, state)
        assert desk.blockers() == {(kind, FIRST) for kind in kinds | always}, state
        assert brief_status(Scope(world.project))["blockers"] == desk.status()["blockers"]
    world.advance(problem, "closed")
    assert desk.blockers() == set()


def test_a_red_flag_and_a_dissent_block_where_nothing_else_would(world, desk):
    desk.met()
    problem = world.analyse(world.file(), impact=3, understanding=1, **NONCONFORMANCE)
    world.advance(problem, "approval")
    assert desk.blockers() == {("red_flag", FIRST)}
    world.advance(problem, "closed")
    assert "closed_red_flag" in [each["kind"] for each in desk.status()["cautions"]]
    dissent = problems.record_dissent(world.viewer, problem, "One retest is too few.")
    assert desk.blockers() == {("unanswered_dissent", FIRST)}
    assert not brief_status(Scope(world.project))["ready"]
    problems.answer_dissent(world.sma, dissent, "There were five.")
    assert desk.blockers() == set()


def test_a_failure_that_counts_nowhere_blocks_even_when_closed(world, desk):
    desk.met(item=desk.item("PUMP"))
    problem = world.advance(world.file(item=desk.item("CRANE")), "closed")
    assert desk.blockers() == {("uncounted_failure", FIRST)}
    assert not brief_status(Scope(world.project))["ready"]
    desk.met("GROUND", item=problem.item)
    assert desk.blockers() == set()


def test_a_void_report_and_a_draft_block_nothing(world, desk):
    world.advance(world.run(desk.met(), "fail").problem, "void")
    problems.save_draft(world.engineer, world.project, title="Secret")
    assert desk.blockers() == set()
    assert "Secret" not in str(desk.status())


def test_a_waiver_blocks_while_pending_and_once_expired_until_renewed(world, desk):
    desk.met()
    problem = world.analyse(world.file(), disposition="waiver", **NONCONFORMANCE)
    waiver = world.waiver(problem, expires_on=in_days(0))
    assert ("pending_waiver", FIRST) in desk.blockers()
    world.advance(problem, "closed")
    assert desk.blockers() == set()
    flight = {"name": "Flight", "kind": "flight_readiness", "date": in_days(1)}
    services.add_milestone(world.sma, world.project, **flight)
    (milestone,) = desk.status()["milestones"]
    assert [each["waiver"] for each in milestone["blockers"]] == ["LV-W001"]
    Waiver.objects.filter(pk=waiver.pk).update(expires_on=in_days(-1))
    world.approve(world.waiver(fresh(problem), requirement="REQ-8"))
    world.approve(world.waiver(fresh(problem), other_articles="Lot 5"))
    assert desk.blockers() == {("expired_waiver", FIRST)}
    world.approve(world.waiver(fresh(problem), requirement="req-7"))
    assert desk.blockers() == set()


def test_a_waiting_change_is_a_caution(world, desk):
    campaign = desk.met()
    world.run(campaign)
    growth.edit_campaign(world.engineer, campaign, version(campaign), reason="Lower.", goal=0.5)
    status = desk.status()
    assert status["ready"]
    assert {"waiting_change", "judged_inputs"} <= {each["kind"] for each in status["cautions"]}


class TestScopes:
    def test_a_subtree_has_its_own_campaigns_and_reports(self, world, desk):
        engine, tank = desk.item("ENGINE"), desk.item("TANK")
        pump = desk.item("PUMP", parent=engine)
        firing = desk.met("FIRE", item=engine)
        world.campaign("PROOF", item=tank)
        assert desk.blockers(item="engine") == set()
        assert desk.blockers(item="TANK") == {("short_of_goal", "PROOF")}
        world.file(item=pump)
        assert desk.blockers(item="ENGINE") == {("no_disposition", FIRST)}
        assert [each["key"] for each in desk.status(item="PUMP")["campaigns"]] == ["FIRE"]
        # Moving the report of its own failed run to another item does not clear it.
        world.edit(world.run(firing, "fail").problem, item=tank)
        assert ("open_failure", "LV-0002") in desk.blockers(item="ENGINE")
        assert desk.status(item="LV")["scope"] == desk.status()["scope"]

    def test_a_unit_is_held_by_its_sisters_faults_but_not_their_blemishes(self, world, desk):
        engine = desk.item("ENGINE")
        desk.met(item=engine)
        ours, sister = desk.unit(engine, "E1"), desk.unit(engine, "E2")
        blemish = world.file(item=engine, unit=sister, kind="nonconformance")
        world.analyse(blemish, disposition="waiver", **NONCONFORMANCE)
        world.waiver(blemish, units=[sister], other_articles="")
        assert ("no_disposition", FIRST) in desk.blockers(unit="E1")
        world.advance(blemish, "action")
        assert desk.blockers(unit="E1") == set()
        assert ("pending_waiver", FIRST) in desk.blockers(unit="ENGINE/E2")
        for values in ({"unit": ours}, {}, {"unit": sister}):
            world.file(item=engine, **values)
        assert {number for _, number in desk.blockers(unit="E1")} == {
            f"LV-000{n}" for n in (2, 3, 4)
        }
        assert desk.status(unit="E1")["trends"]["reports"] == 1
        world.waiver(blemish, other_articles="The whole lot")
        assert ("pending_waiver", FIRST) in desk.blockers(unit="E1")
        problems.record_dissent(world.viewer, blemish, "They all have it.")
        assert ("unanswered_dissent", FIRST) in desk.blockers(unit="E1")

    def test_a_part_is_held_by_what_happened_to_it_in_a_system(self, world, desk):
        engine = desk.item("ENGINE")
        pump = desk.item("PUMP", parent=engine)
        failed, _ = desk.unit(pump, "P1"), desk.unit(pump, "P2")
        firing = desk.met("FIRE", item=engine, prior=0.9)
        desk.met("SPIN", item=pump)
        problem = world.run(firing, "fail", unit=failed, problem=world.file(item=engine)).problem
        for scope in ({"item": "PUMP"}, {"unit": "P2"}):
            assert ("open_failure", FIRST) in desk.blockers(**scope)
        world.advance(world.analyse(problem, action=False, severity=0.9), "closed")
        assert desk.blockers(item="PUMP") == {("short_of_goal", "FIRE")}
        listing = world.file(item=engine)
        row = {"name": "Pump", "serial": "p1"}
        problems.add_row(world.engineer, listing, version(listing), DefectivePart, **row)
        assert ("no_disposition", "LV-0002") in desk.blockers(item="PUMP")

    def test_ready_says_what_no_figure_speaks_for(self, world, desk):
        valve, pump = desk.item("VALVE"), desk.item("PUMP")
        desk.met(item=valve)
        desk.item("SEAT", parent=valve), desk.item("SEAL", parent=pump)
        assert desk.status()["uncovered_items"] == ["PUMP"]
        page = browser(world.viewer).get(PAGES).text
        assert "But 1 item has no campaign" in page and "But 1 campaign has had no run" in page
        assert "borrowed_figure" in {each["kind"] for each in desk.status(item="SEAT")["cautions"]}
        assert desk.api.get(f"{API}status/?itme=PUMP").status_code == 400

    def test_a_failure_of_the_whole_holds_a_part_until_it_is_traced_elsewhere(self, world, desk):
        _, tank = desk.item("ENGINE"), desk.item("TANK")
        problem = world.run(desk.met(prior=0.9), "fail").problem
        assert ("open_failure", FIRST) in desk.blockers(item="ENGINE")
        world.edit(problem, item=tank)
        assert desk.blockers(item="ENGINE") == set()

    @pytest.mark.parametrize("query", ["item=NONE", "unit=NONE", "item=%00", "item=LV&unit=E1"])
    def test_one_that_cannot_be_read_is_refused(self, world, desk, query):
        desk.unit(world.project.root_item, "E1")
        assert desk.api.get(f"{API}status/?{query}").status_code == 400
        assert browser(world.viewer).get(f"{PAGES}?{query}").status_code == 400


class TestMilestones:
    @pytest.fixture
    def milestone(self, world, desk):
        desk.met()
        values = {"name": "TRR", "kind": "test_readiness", "date": day(9), "goals": {"QUAL": 0.9}}
        return services.add_milestone(world.project_manager, world.project, **values)

    def test_passing_a_blocked_one_needs_a_reason_and_shows_next_time(self, world, desk, milestone):
        manager, url = api(world.project_manager), f"{API}milestones/{milestone.pk}/"
        desk.issue()
        manager.patch(url, {"goals": {"QUAL": 0.999}}, HTTP_IF_MATCH='"1"')
        (moved,) = desk.status()["changes"]["milestones"]
        assert moved["text"] == "Its goal for QUAL was 90%, is 99.9%."
        assert "But 1 milestone is blocked" in browser(world.viewer).get(PAGES).text
        body = {"state": "passed"}
        assert "reason" in manager.patch(url, body, HTTP_IF_MATCH='"2"').json()["errors"]
        manager.patch(url, body | {"reason": "The board’s call."}, HTTP_IF_MATCH='"2"')
        assert "Marked as passed" in desk.status()["changes"]["milestones"][0]["text"]

    def test_an_authors_stand_in_cannot_lift_a_constraint(self, world, milestone):
        author, today = world.member("both", "sma", "engineer"), timezone.localdate()
        problem = world.analyse(world.file(), author)
        constraint = services.mark_constraint(world.engineer, problem, milestone)
        dates = {"first_day": today, "last_day": today}
        name_stand_in(author, world.project, "Away.", deputy=world.admin, role="sma", **dates)
        url = f"{API}constraints/{constraint.pk}/lift/"
        assert api(world.admin).post(url, {"reason": "Fine."}).status_code == 403

    def test_a_constraint_holds_it_until_sma_lifts_it(self, world, desk, milestone):
        world.advance(world.analyse(world.file(), **NONCONFORMANCE), "approval")
        engineer, manager = api(world.engineer), api(world.project_manager)
        assert desk.status()["milestones"][0]["clear"]
        body = {"problem": FIRST, "milestone": "trr"}
        assert desk.api.post(f"{API}constraints/", body).status_code == 403
        lift = f"{API}constraints/{engineer.post(f'{API}constraints/', body).json()['id']}/lift/"
        assert engineer.post(f"{API}constraints/", body).status_code == 409
        assert desk.blockers() == {("constraint", FIRST)}
        assert not desk.status()["milestones"][0]["clear"]
        passing = manager.patch(
            f"{API}milestones/{milestone.pk}/", {"state": "passed"}, HTTP_IF_MATCH='"1"'
        )
        assert FIRST in passing.json()["errors"]["state"][0]
        assert manager.post(lift, {"reason": "Late."}).status_code == 403
        assert api(world.sma).post(lift, {"reason": "Not on this stand."}).json()["lifted"]
        assert desk.blockers() == set()

    def test_a_flight_needs_the_verdict_and_a_test_only_its_own_goals(self, world, desk, milestone):
        flight = {"name": "FRR", "kind": "flight_readiness", "date": in_days(9)}
        services.add_milestone(world.sma, world.project, **flight)
        world.file()
        shown = [(each["clear"], each["overdue"]) for each in desk.status()["milestones"]]
        assert shown == [(True, True), (False, False)]
        services.edit_milestone(world.sma, milestone, 1, goals={"QUAL": 0.995})
        assert not desk.status()["milestones"][0]["clear"]

    def test_lowering_a_goal_needs_a_reason(self, world, milestone):
        client, url = browser(world.sma), f"{PAGES}milestones/{milestone.pk}/edit/"
        typed = client.get(url).context["form"].initial | {"version": 1, "goals.QUAL": "80%"}
        typed["unit"] = ""
        assert "Say why" in client.post(url, typed).text
        client.post(url, typed | {"reason": "A shorter firing."})
        assert fresh(milestone).goals == {"QUAL": 0.8}

    def test_a_bad_goal_is_refused(self, world, milestone):
        client, body = api(world.sma), {"name": "FRR", "kind": "other", "date": "2030-01-01"}
        for goals in ({"NONE": 0.9}, {"QUAL": 95}, {"QUAL": "nan"}, {"QUAL": True}, [0.9]):
            assert (
                "goals"
                in client.post(f"{API}milestones/", body | {"goals": goals}).json()["errors"]
            )
        assert api(world.engineer).post(f"{API}milestones/", body).status_code == 403


def test_the_overview_has_only_your_projects(world, desk):
    desk.met()
    desk.issue()
    (row,) = desk.api.get("/api/v1/overview/").json()["results"]
    assert (row["project"]["key"], row["ready"]) == ("LV", True)
    assert row["last_issued"]["number"] == "LV-S001"
    assert api(world.outsider).get("/api/v1/overview/").json()["count"] == 0


def test_the_page_is_sent_again_only_when_the_status_may_have_moved(world, desk):
    campaign, client = desk.met(), browser(world.viewer)
    desk.settle()
    poll = {"HX-Request": "true", "X-Seen": client.get(PAGES).context["seen"]}
    assert client.get(PAGES, headers=poll).status_code == 204
    world.run(campaign)
    stale = client.get(PAGES, headers=poll)
    assert "Not ready" in stale.text
    desk.settle()
    assert "✓ Ready" in client.get(PAGES, headers=poll | {"X-Seen": stale.context["seen"]}).text
