"""A decision is offered only when it can be signed, and a stand-in can finish a hearing."""

import json

import pytest

from praca.audit.verify import findings
from praca.common.errors import Forbidden, Refused
from praca.problems import services
from praca.projects.services import set_roles
from praca.projects.stand_ins import end_stand_in
from tests.praca.projects.stand_ins import in_days, name
from tests.world import api, browser, fresh, proof, queued, version


@pytest.fixture
def repair(world):
    return world.in_review(disposition="repair")


def offers_decision(user, problem):
    """Home, the report, the meeting, the form and the API must agree."""
    client, url = browser(user), f"{problem.get_absolute_url()}decide-board/"
    answers = {
        queued(user, "decide") == [problem.number],
        url in client.get(problem.get_absolute_url()).text,
        url in client.get("/projects/LV/board/1/").text,
        'name="password"' in client.get(url).text,
        "decide_board" in api(user).get(f"/api/v1{problem.get_absolute_url()}").json()["allowed"],
    }
    (answer,) = answers
    return answer


def test_a_decision_is_offered_once_it_has_its_majority_and_its_date(world, repair):
    meeting = world.convene(repair)
    world.vote(repair, world.sma)
    assert not offers_decision(world.sma, repair)
    world.vote(repair, world.engineer)
    assert offers_decision(world.sma, repair)
    services.edit_meeting(world.sma, meeting, version(meeting), date=in_days(1))
    assert not offers_decision(world.sma, repair)
    assert queued(world.sma, "defer") == []


def test_the_form_lists_only_the_decisions_that_the_votes_allow(world, repair):
    world.convene(repair)
    world.vote(repair, world.engineer, "against", "No data.")
    form = browser(world.sma).get(f"{repair.get_absolute_url()}decide-board/").context["form"]
    assert [value for value, _ in form.fields["decision"].choices] == ["rejected"]


@pytest.mark.parametrize("how", ["abstains", "leaves"])
def test_a_hearing_that_can_reach_no_decision_waits_to_be_taken_off(world, repair, how):
    world.convene(repair)
    world.vote(repair, world.sma)
    assert queued(world.assurance_manager, "defer") == []
    if how == "abstains":
        world.vote(repair, world.engineer, "abstain")
    else:
        set_roles(world.root, world.project, world.engineer, [])
    assert queued(world.assurance_manager, "defer") == ["LV-0001"]
    assert "nobody can sign a decision" in browser(world.sma).get(repair.get_absolute_url()).text


def test_a_stand_in_votes_and_signs_the_decision_and_the_minutes(world, repair):
    meeting, deputy = world.convene(repair), world.project_manager
    world.vote(repair, world.engineer)
    name(world, world.sma, deputy)
    assert queued(deputy, "vote") == ["LV-0001"]
    world.vote(repair, deputy)
    assert queued(world.sma, "vote") == []
    assert offers_decision(deputy, repair)
    decision = world.decide(repair, user=deputy).signatures.get()
    services.edit_meeting(deputy, meeting, version(meeting), minutes="Met.")
    services.sign_minutes(deputy, meeting, version(meeting), proof(deputy))
    for signature in (decision, meeting.signatures.get()):
        assert (signature.signer, signature.stands_in_for) == (deputy, world.sma)

    own, lent = json.loads(decision.content)["board"]["votes"]
    assert "stand_in" not in own
    assert (lent["voter"]["label"], lent["stand_in"]["label"]) == ("sma", "project_manager")
    page = browser(world.viewer).get(meeting.get_absolute_url()).text
    assert "<b>For</b>: project_manager, standing in for sma" in page
    (item,) = api(world.viewer).get("/api/v1/projects/LV/meetings/1/").json()["agenda"]
    assert [vote["stand_in"] for vote in item["votes"]] == [None, "project_manager"]
    assert findings() == []


def test_a_seat_has_one_vote_and_its_member_has_the_last_word(world, repair):
    world.convene(repair)
    name(world, world.sma, world.admin)
    world.vote(repair, world.admin)
    world.vote(repair, world.admin, "abstain")
    world.vote(repair, world.sma, "against", "Unsafe.")
    with pytest.raises(Refused, match="one vote"):
        world.vote(repair, world.admin)
    vote = fresh(repair).agenda_item.votes.get()
    assert (vote.voter, vote.stand_in, vote.choice) == (world.sma, None, "against")


def test_a_stand_in_for_two_members_casts_one_vote(world, repair):
    world.convene(repair)
    name(world, world.engineer, world.admin, "engineer")
    for_sma = name(world, world.sma, world.admin)
    world.vote(repair, world.admin)
    world.vote(repair, world.admin)
    end_stand_in(world.sma, for_sma, "Back.")
    with pytest.raises(Refused, match="one vote"):
        world.vote(repair, world.admin)
    assert fresh(repair).agenda_item.votes.get().voter == world.sma


def test_a_stand_in_for_someone_with_no_seat_has_none(world, repair):
    meeting = world.convene(repair)
    name(world, world.member("unseated", "sma"), world.admin)
    for member in meeting.members:
        world.vote(repair, member)
    for step in (
        lambda: world.vote(repair, world.admin),
        lambda: world.decide(repair, user=world.admin),
        lambda: services.sign_minutes(world.admin, meeting, version(meeting), proof(world.admin)),
    ):
        with pytest.raises(Forbidden, match="member"):
            step()


def test_a_stand_in_overrules_a_vote_for_only_when_approval_is_out_of_reach(world, repair):
    world.convene(repair, members=[world.sma, world.engineer, world.project_manager])
    name(world, world.sma, world.admin)
    world.vote(repair, world.sma)
    world.vote(repair, world.engineer, "against", "No data.")
    with pytest.raises(Refused, match="voted otherwise"):
        world.decide(repair, "rejected", world.admin)
    world.vote(repair, world.project_manager, "abstain")
    assert world.decide(repair, "rejected", world.admin).state == "analysis"
