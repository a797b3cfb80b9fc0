"""Work that is on no usual path still reaches someone's home page, with a way on."""

import datetime

import pytest
from django.utils import timezone

from praca.problems import services
from praca.problems.models import CorrectiveAction, Problem, Waiver
from praca.problems.next_step import step_link
from praca.projects.services import set_roles
from tests.world import api, browser, fresh, proof, queued, version


def next_step(user, problem):
    return browser(user).get(problem.get_absolute_url()).context["next"]


def expire_waivers():
    Waiver.objects.update(expires_on=timezone.localdate() - datetime.timedelta(days=1))


def test_a_waiver_to_write_waits_for_the_engineers_again_once_it_expires(world):
    problem = world.advance(world.in_review(disposition="waiver"), "action")
    assert "Write its waiver" in browser(world.engineer).get("/").text
    assert next_step(world.engineer, problem).second_button.text == "Write a waiver"
    waiver = world.waiver(problem)
    assert queued(world.engineer, "write_waiver") == []
    world.approve(waiver)
    expire_waivers()
    assert queued(world.engineer, "write_waiver") == ["LV-0001"]


def test_a_waiver_left_from_an_earlier_disposition_waits_to_be_withdrawn(world):
    problem = world.analyse(world.file(), disposition="waiver")
    waiver = world.waiver(problem)
    world.finish_actions(world.advance(world.edit(problem, disposition="rework"), "action"))
    assert queued(world.engineer, "withdraw_waiver") == ["LV-0001"]
    assert "withdraws waiver LV-W001" in next_step(world.sma, problem).text
    assert "withdraws it. The disposition" in browser(world.sma).get(waiver.get_absolute_url()).text
    services.withdraw_waiver(world.engineer, waiver, version(waiver), "Reworked instead.")
    assert queued(world.sma, "verify") == ["LV-0001"]


def test_a_closure_whose_waiver_expired_waits_to_be_sent_back(world):
    world.advance(world.in_review(disposition="waiver"), "approval")
    expire_waivers()
    assert (queued(world.sma, "sign"), queued(world.sma, "send_back")) == ([], ["LV-0001"])


@pytest.mark.parametrize("state", ["review", "action"])
def test_an_occurrence_of_a_voided_report_waits_to_be_sent_back(world, state):
    parent = world.analyse(world.file())
    occurrence = world.advance(world.occurrence(parent), state)
    world.advance(parent, "void")
    assert queued(world.engineer, "send_back") == queued(world.sma, "send_back") == ["LV-0002"]
    page = browser(world.engineer).get(occurrence.get_absolute_url()).text
    assert "LV-0001 is void" in page and page.count("LV-0002/reject/") == 1


def test_and_so_does_one_of_a_report_closed_elsewhere_with_no_verified_fix(world):
    parent = world.file()
    world.advance(world.occurrence(parent), "action")
    assert queued(world.engineer, "send_back") == []
    Problem.objects.filter(pk=parent.pk).update(state="closed", closed_elsewhere=True)
    assert queued(world.engineer, "send_back") == ["LV-0002"]


@pytest.mark.parametrize("how", ["removed", "made a viewer", "deactivated"])
def test_an_action_whose_owner_left_waits_for_the_engineers(world, how):
    problem, owner = world.analyse(world.file()), world.project_manager
    services.edit_row(world.engineer, problem.actions.get(), version(problem), owner=owner)
    world.advance(problem, "action")
    assert queued(world.engineer, "ownerless") == []
    if how == "deactivated":
        type(owner).objects.filter(pk=owner.pk).update(is_active=False)
    else:
        set_roles(world.root, world.project, owner, [] if how == "removed" else ["viewer"])
    assert queued(world.engineer, "ownerless") == ["LV-0001"]
    shown = next_step(world.engineer, problem)
    assert "no longer works on this project" in shown.text
    assert shown.button.text == "Mark an action done"


def test_a_step_that_no_member_can_take_waits_for_the_administrators(world):
    problem = world.advance(world.file(), "approval")
    set_roles(world.root, world.project, world.project_manager, [])
    assert queued(world.admin, "unstaffed") == queued(world.root, "unstaffed") == ["LV-0001"]
    assert queued(world.sma, "unstaffed") == []
    assert "No member can sign as Project manager" in next_step(world.admin, problem).text
    world.member("successor", "project_manager")
    assert queued(world.admin, "unstaffed") == []


def test_minutes_wait_to_be_written_and_then_signed(world):
    def waiting(user):
        rows = api(user).get("/api/v1/waiting/").json()["results"]
        return [(row["queue"], row["meeting"]) for row in rows if "meeting" in row]

    problem = world.in_review(disposition="repair")
    meeting = world.convene(problem)
    assert waiting(world.sma) == []
    world.pass_board(problem)
    assert waiting(world.assurance_manager) == [("write_minutes", 1)]
    services.edit_meeting(world.sma, meeting, version(meeting), minutes="Met.")
    assert waiting(world.sma) == [("sign_minutes", 1)]
    assert waiting(world.member("unseated", "sma")) == waiting(world.engineer) == []
    assert "Sign the minutes" in browser(world.sma).get("/").text
    services.sign_minutes(world.sma, meeting, version(meeting), proof(world.sma))
    assert waiting(world.sma) == []


def test_sma_is_warned_before_marking_an_action_done_makes_them_an_author(world):
    problem = world.analyse(world.file())
    services.edit_row(world.engineer, problem.actions.get(), version(problem), owner=world.sma)
    world.advance(problem, "action")

    def warning(user):
        return browser(user).get(next_step(user, problem).button.url).context["warning"]

    assert warning(world.engineer) == ""
    assert "never verify it" in warning(world.sma) and "No other member" in warning(world.sma)
    world.member("second_sma", "sma")
    page = browser(world.sma).get(next_step(world.sma, problem).button.url).text
    assert "never verify it" in page and "No other member" not in page
    action = CorrectiveAction.objects.get()
    services.complete_action(world.sma, action, version(problem), done_date=action.due_date)
    assert "marked an action done" in next_step(world.sma, fresh(problem)).why_not_you


@pytest.mark.parametrize("page", ["edit_analysis", "send_to_review", "request_waiver"])
def test_and_before_any_other_step_that_does(world, page):
    problem = world.analyse(world.file(), disposition="waiver")
    both = world.member("both", "engineer", "sma")
    url = step_link(problem, page).url
    assert "makes you an author of LV-0001" in browser(both).get(url).text
    world.edit(problem, both, effect="Loss of the stage.")
    assert "makes you an author" not in browser(both).get(url).text
