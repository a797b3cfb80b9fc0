import datetime
import json

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from praca.common.errors import Forbidden, Refused, Stale
from praca.problems import services
from praca.projects.services import set_roles
from tests.world import PASSWORD, api, day, fresh, proof, queued, version


@pytest.fixture
def repair(world):
    return world.in_review(disposition="repair")


def review(world, problem):
    world.sign(problem, world.engineer)
    return world.sign(problem, world.sma)


@pytest.mark.parametrize(
    ("disposition", "state"),
    [
        *((name, "review") for name in ("repair", "use_as_is", "waiver")),
        *((name, "action") for name in ("rework", "return", "scrap")),
    ],
)
def test_which_dispositions_wait_for_the_board(world, disposition, state):
    assert review(world, world.in_review(disposition=disposition)).state == state


def test_the_signatures_and_the_board_can_come_in_either_order(world, repair):
    assert world.pass_board(repair).state == "review"
    assert review(world, repair).state == "action"
    other = review(world, world.in_review(disposition="repair"))
    with pytest.raises(Refused, match="Every slot"):
        world.sign(other, world.project_manager)
    assert world.pass_board(other).state == "action"


def test_a_vote_stands_when_its_member_loses_their_role(world, repair):
    """Or whoever keeps the roles could change a decision."""
    world.convene(repair, members=[world.sma, world.engineer, world.project_manager])
    world.vote(repair, world.sma)
    world.vote(repair, world.engineer)
    set_roles(world.root, world.project, world.engineer, ["viewer"])
    with pytest.raises(Forbidden):
        world.vote(repair, world.engineer, "against", "Second thoughts.")
    assert world.decide(repair).agenda_item.decision == "approved"


@pytest.mark.parametrize(
    ("votes", "refusal"),
    [
        (["for", "for", "for", "against"], None),
        (["for", "for", "for"], None),
        (["for", "for", "abstain", "abstain"], "needs 3 of the 4 members"),
        (["for", "for", "against", "against"], "needs 3 of the 4 members"),
        (["against", "for", "for", "for"], "S&MA member who voted for it"),
        ([], "it has 0"),
    ],
)
def test_approval_needs_most_members_and_the_signer(world, repair, votes, refusal):
    members = [world.sma, world.engineer, world.assurance_manager, world.project_manager]
    world.convene(repair, members=members)
    for member, choice in zip(members, votes, strict=False):
        world.vote(repair, member, choice, "My view.")
    if refusal:
        with pytest.raises(Refused, match=refusal):
            world.decide(repair)
    else:
        world.decide(repair)
    assert fresh(repair).awaits_board == bool(refusal)


def test_the_decision_signs_the_report_and_every_vote(world, repair):
    world.convene(repair, members=[world.sma, world.engineer, world.project_manager])
    world.vote(repair, world.sma)
    world.vote(repair, world.engineer)
    world.vote(repair, world.project_manager, "against", "No fatigue data.")
    content = json.loads(world.decide(repair).signatures.get().content)
    assert content["disposition"] == "repair"
    assert [
        (v["voter"]["label"], v["choice"], v["comment"]) for v in content["board"]["votes"]
    ] == [
        ("sma", "for", ""),
        ("engineer", "for", ""),
        ("project_manager", "against", "No fatigue data."),
    ]
    with pytest.raises(Refused, match="not waiting on the agenda"):
        world.vote(repair, world.project_manager)


def test_a_vote_changed_after_the_signer_looked_stops_the_signature(world, repair):
    world.convene(repair, members=[world.sma, world.engineer, world.project_manager])
    for member in (world.sma, world.engineer, world.project_manager):
        world.vote(repair, member)
    seen = version(repair)
    world.vote(repair, world.project_manager, "against", "On reflection, no.")
    with pytest.raises(Stale):
        services.decide_board(world.sma, repair, seen, proof(world.sma), "approved", "Fine.")


def test_only_members_vote_and_a_vote_against_says_why(world, repair):
    world.convene(repair)
    with pytest.raises(Forbidden, match="not a member"):
        world.vote(repair, world.project_manager)
    with pytest.raises(ValidationError, match="Say why"):
        world.vote(repair, world.engineer, "against")


def test_an_author_cannot_sign_the_decision(world):
    both = world.member("both", "engineer", "sma")
    problem = world.advance(world.analyse(world.file(), both, disposition="repair"), "review")
    for member in world.convene(problem, members=[world.engineer, both]).members:
        world.vote(problem, member)
    with pytest.raises(Forbidden, match="someone else"):
        world.decide(problem, user=both)


def test_a_rejection_returns_the_report_to_analysis_and_stays_on_record(world, repair):
    review(world, repair)
    world.convene(repair)
    with pytest.raises(Refused, match="No member has voted against"):
        world.decide(repair, "rejected")
    world.vote(repair, world.sma, "against", "Scrap it.")
    problem = world.decide(repair, "rejected")
    assert problem.state == "analysis"
    assert not problem.signatures.standing().exists()
    assert [item.decision for item in problem.agenda_items.all()] == ["rejected"]
    assert world.advance(problem, "review").awaits_board


@pytest.mark.parametrize(("to", "again"), [("analysis", True), ("review", True), ("action", False)])
def test_going_back_past_review_takes_the_approval_with_it(world, repair, to, again):
    problem = world.reject(world.advance(repair, "approval"), to)
    assert (problem.agenda_item is None) == again
    assert problem.signatures.standing().filter(step="board").exists() != again


def test_votes_do_not_carry_over_to_changed_content(world, repair):
    meeting = world.convene(repair)
    world.vote(repair, world.engineer)
    world.vote(repair, world.sma)
    world.advance(world.edit(world.reject(repair), disposition="use_as_is"), "review")
    services.add_to_agenda(world.sma, meeting, [repair])
    with pytest.raises(Refused, match="it has 0"):
        world.decide(repair)
    assert [(i.disposition, i.decision) for i in meeting.agenda.all()] == [
        ("repair", "lapsed"),
        ("use_as_is", "pending"),
    ]


@pytest.mark.parametrize(
    ("members", "message"),
    [
        (["sma"], "at least two"),
        (["sma", "project_manager"], "project engineer and S&MA"),
        (["sma", "engineer", "viewer"], "unlike viewer"),
        (["sma", "engineer", "outsider"], "unlike outsider"),
    ],
)
def test_who_can_sit(world, members, message):
    with pytest.raises(ValidationError, match=message):
        world.convene(members=[getattr(world, name) for name in members])
    assert not world.project.meetings.exists()


def test_members_are_fixed_once_voting_begins(world, repair):
    meeting, more = world.convene(repair), [world.sma, world.engineer, world.project_manager]
    services.edit_meeting(world.sma, meeting, version(meeting), members=more)
    world.vote(repair, world.project_manager, "against", "No.")
    with pytest.raises(ValidationError, match="members are fixed"):
        services.edit_meeting(world.sma, meeting, version(meeting), members=more[:2])
    assert fresh(meeting).members == [world.engineer, world.sma, world.project_manager]


def test_a_report_is_on_one_agenda_at_a_time_until_it_is_deferred(world, repair):
    world.convene(repair)
    for problem, message in ((repair, "meeting 1 already"), (world.in_review(), "is not a repair")):
        with pytest.raises(ValidationError, match=message):
            world.convene(problem)
    services.defer_board(world.assurance_manager, repair, version(repair), "Wait for the X-ray.")
    assert world.convene(repair).number == 2


def test_a_meeting_still_to_come_decides_nothing(world, repair):
    meeting = world.convene(repair)
    tomorrow = timezone.localdate() + datetime.timedelta(days=1)
    services.edit_meeting(world.sma, meeting, version(meeting), date=tomorrow)
    with pytest.raises(Refused, match="Correct its date"):
        world.pass_board(repair)


def test_the_minutes_are_signed_last_and_then_lock(world, repair):
    meeting = world.convene(repair)

    def close(seen=None):
        return services.sign_minutes(world.sma, meeting, seen or version(meeting), proof(world.sma))

    with pytest.raises(Refused) as refusal:
        close()
    assert [each.field for each in refusal.value.missing] == ["agenda", "minutes"]
    seen = services.edit_meeting(world.sma, meeting, version(meeting), minutes="Met.").version
    world.pass_board(repair)
    with pytest.raises(Stale):
        close(seen)
    assert json.loads(close().signatures.get().content)["agenda"][0]["decision"] == "approved"
    with pytest.raises(Refused, match="cannot change"):
        services.edit_meeting(world.sma, meeting, version(meeting), minutes="Rewritten.")
    with pytest.raises(Refused, match="cannot change"):
        services.add_to_agenda(world.sma, meeting, [world.in_review(disposition="repair")])


def test_the_queues_lead_through_the_board(world, repair):
    assert queued(world.sma, "agenda") == queued(world.assurance_manager, "agenda") == ["LV-0001"]
    world.convene(repair)
    assert queued(world.sma, "agenda") == queued(world.project_manager, "vote") == []
    assert queued(world.engineer, "vote") == ["LV-0001"]
    world.vote(repair, world.sma)
    assert queued(world.sma, "vote") == queued(world.sma, "decide") == []
    world.vote(repair, world.engineer)
    assert queued(world.sma, "decide") == ["LV-0001"]


def test_a_meeting_through_the_api(world, repair):
    sma, base = api(world.sma), "/api/v1/projects/LV/"

    def post(client, url, of, **body):
        answer = client.post(base + url, body, HTTP_IF_MATCH=client.get(base + of)["ETag"])
        assert answer.status_code == 200, answer.text
        return answer.json()

    body = {"date": str(day(2)), "members": ["sma", "engineer"]}
    assert sma.post(f"{base}meetings/", body).status_code == 201
    report, meeting = "problems/LV-0001/", "meetings/1/"
    post(sma, f"{meeting}agenda/", meeting, agenda=["LV-0001"])
    for client in (sma, api(world.engineer)):
        assert post(client, f"{report}vote/", report, choice="for")["awaits_board"]
    decision = {"decision": "approved", "rationale": "Sound.", "password": PASSWORD}
    decided = post(sma, f"{report}decide-board/", report, **decision)
    assert (decided["awaits_board"], decided["board"][0]["decision"]) == (False, "approved")
    read = sma.get(base + meeting)
    sma.patch(base + meeting, read.json() | {"minutes": "Met."}, HTTP_IF_MATCH=read["ETag"])
    closed = post(sma, f"{meeting}sign-minutes/", meeting, password=PASSWORD)
    assert (closed["closed"], closed["signatures"][0]["signer"]) == (True, "sma")
    assert [vote["voter"] for vote in closed["agenda"][0]["votes"]] == ["sma", "engineer"]
