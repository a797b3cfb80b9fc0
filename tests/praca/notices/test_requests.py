"""A request is new only while its reader can still meet it, and is never made twice at once."""

import pytest
from django.utils import timezone

from growth import services as growth
from growth.services.approval import approve_inputs
from praca.discrepancies import services as log
from praca.notices import tasks
from praca.notices.models import Notice
from praca.problems import services as problems
from praca.projects import services as projects
from tests.praca.projects.stand_ins import in_days
from tests.world import day, proof, version


@pytest.fixture
def colleague(world):
    return world.member("colleague", "sma")


def new(user):
    return [notice.headline for notice in Notice.objects.visible_to(user).unread()]


def test_a_rejection_ends_the_request_and_a_resend_makes_one(world, colleague):
    problem = world.reject(world.in_review())
    assert new(colleague) == []
    world.advance(problem, "review")
    assert new(colleague) == ["LV-0001 waits for your review signature"]


def test_signing_leaves_the_rest_of_what_a_notice_asks_for(world, colleague):
    problem = world.in_review(disposition="repair")
    world.sign(problem, world.sma)
    assert len(new(colleague)) == len(new(world.assurance_manager)) == 1
    world.convene(problem)
    assert new(colleague) == new(world.assurance_manager) == []


def test_one_that_is_still_new_is_not_repeated(world, colleague):
    problem = world.advance(world.in_review(disposition="repair"), "action")
    world.finish_actions(problem)
    waiver = world.waiver(problem)
    assert new(colleague) == ["Waiver LV-W001, of LV-0001, waits for your signature"]
    world.approve(waiver)
    problems.withdraw_waiver(world.sma, waiver, version(waiver), "Not needed.")
    assert new(colleague) == ["LV-0001 is ready for you to verify"]


def test_voiding_a_parent_ends_the_requests_for_the_waivers_of_its_occurrences(world):
    parent = world.analyse(world.file())
    world.waiver(world.advance(world.occurrence(parent, disposition="waiver"), "action"))
    assert len(new(world.project_manager)) == 1
    world.advance(parent, "void")
    assert new(world.project_manager) == []


def test_becoming_an_author_ends_it(world):
    both = world.member("both", "engineer", "sma")
    problem = world.advance(world.file(), "action")
    world.finish_actions(problem)
    assert len(new(both)) == 1
    problems.complete_action(both, problem.actions.get(), version(problem), completion_note="ECO")
    assert new(both) == []


def test_a_dissent_or_a_question_that_a_colleague_answered(world, colleague):
    fixed = world.advance(world.file(), "closed")
    alike = world.analyse(world.file(date_identified=day(6)))
    dissent = problems.record_dissent(world.viewer, alike, "No.")
    assert len(new(colleague)) == 2
    problems.answer_dissent(world.sma, dissent, "Yes.")
    problems.link(world.sma, alike, "not_recurrence_of", fixed, "Another seal.")
    assert new(colleague) == []


def test_a_minor_discrepancy_that_a_colleague_decided_or_signed(world, colleague):
    other = world.member("other", "engineer")
    entry = log.log(world.admin, world.project, description="A scratch.")
    log.edit(world.engineer, entry, version(entry), disposition="rework", rationale="Cosmetic.")
    assert new(other) == new(colleague) == ["Minor discrepancy LV-D0001 waits for your signature"]
    log.sign(world.sma, entry, version(entry), proof(world.sma))
    assert (len(new(other)), new(colleague)) == (1, [])


def test_a_change_or_inputs_that_a_colleague_settled(world, colleague):
    projects.edit_project(world.root, world.project, version(world.project), approve_inputs=True)
    campaign = world.campaign()
    run = world.run(campaign, "fail")
    change = growth.void_run(world.engineer, run, version(run), "The rig failed.")
    assert len(new(colleague)) == 2
    growth.withdraw_change(world.engineer, change)
    approve_inputs(world.sma, campaign, version(campaign), proof(world.sma))
    assert new(colleague) == []


def test_a_notice_that_also_mentions_you_stays_new(world, colleague):
    dissent = problems.record_dissent(world.viewer, world.file(), "Ask @colleague.")
    problems.answer_dissent(world.sma, dissent, "Noted.")
    assert len(new(colleague)) == 1


def test_the_sweep_ends_a_request_to_someone_who_lost_the_role(world, colleague):
    world.in_review()
    projects.set_roles(world.root, world.project, colleague, ["viewer"])
    tasks.find_overdue()
    assert (new(colleague), len(new(world.sma))) == ([], 1)


def test_a_decision_is_asked_for_on_the_meetings_date_and_then_the_minutes(world, monkeypatch):
    problem, tomorrow = world.in_review(disposition="repair"), in_days(1)
    world.sign(problem, world.sma)
    meeting = world.convene(problem)
    problems.edit_meeting(world.sma, meeting, version(meeting), date=tomorrow)
    for member in (world.sma, world.engineer):
        world.vote(problem, member)
    tasks.find_overdue()
    assert new(world.sma) == []
    monkeypatch.setattr(timezone, "localdate", lambda: tomorrow)
    tasks.find_overdue()
    tasks.find_overdue()
    (headline,) = new(world.sma)
    assert "its decision waits for your signature" in headline
    world.decide(problem)
    problems.edit_meeting(world.assurance_manager, meeting, version(meeting), minutes="Met.")
    assert new(world.sma) == ["The minutes of board meeting 1 wait for your signature"]


def test_the_engineers_hear_of_a_waiver_to_write_and_of_an_occurrence_left_with_no_plan(world):
    parent = world.advance(world.in_review(disposition="waiver"), "action")
    assert "LV-0001 needs a waiver to be written" in new(world.engineer)
    world.advance(world.occurrence(parent), "review")
    world.advance(parent, "void")
    assert new(world.engineer)[0] == "LV-0002 cannot go on until it is sent back"
    assert "LV-0001 needs a waiver to be written" not in new(world.engineer)
