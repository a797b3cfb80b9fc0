import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from growth import services as growth
from praca.common.errors import Forbidden, Refused
from praca.discrepancies import services as discrepancies
from praca.projects import services as projects
from praca.projects.stand_ins import end_stand_in
from tests.praca.projects.stand_ins import in_days, name
from tests.world import api, browser, one_line, proof, queued, version


def test_a_stand_in_signs_and_the_signature_names_both(world):
    problem, deputy = world.in_review(), world.project_manager
    name(world, world.sma, deputy)
    assert queued(deputy, "sign") == ["LV-0001"]
    signature = world.sign(problem, deputy).signatures.get()
    assert (signature.signer, signature.role, signature.stands_in_for) == (deputy, "sma", world.sma)
    page = browser(world.viewer).get(problem.get_absolute_url())
    assert "project_manager, standing in for sma" in one_line(page.text)
    answer = api(world.viewer).get("/api/v1/projects/LV/problems/LV-0001/").json()
    assert answer["signatures"][0]["stands_in_for"] == "sma"


@pytest.mark.parametrize(("today", "holds"), [(0, False), (1, True), (3, True), (4, False)])
def test_it_holds_on_its_days_alone(world, monkeypatch, today, holds):
    name(world, world.sma, world.admin, first=1, last=3)
    date = in_days(today)
    monkeypatch.setattr(timezone, "localdate", lambda: date)
    assert ("sma" in world.project.roles_of(world.admin)) == holds


@pytest.mark.parametrize("how", ["ended", "absent loses the role", "deputy is made a viewer"])
def test_it_lapses(world, how):
    problem, stand_in = world.in_review(), name(world, world.sma, world.admin)
    if how == "ended":
        end_stand_in(world.sma, stand_in, "Back early.")
    else:
        who = world.sma if how.startswith("absent") else world.admin
        projects.set_roles(world.root, world.project, who, ["viewer"])
    with pytest.raises(Forbidden):
        world.sign(problem, world.admin)


@pytest.mark.parametrize("deputy_first", [True, False])
def test_one_person_cannot_fill_two_slots_through_a_stand_in(world, deputy_first):
    both, problem = world.member("both", "engineer", "sma"), world.in_review()
    name(world, both, world.admin)
    signers = [(world.admin, "sma"), (both, "engineer")][:: 1 if deputy_first else -1]
    world.sign(problem, *signers[0])
    with pytest.raises(Refused, match="slot"):
        world.sign(problem, *signers[1])


def test_neither_of_the_two_may_be_an_author(world):
    both = world.member("both", "engineer", "sma")
    problem = world.advance(world.analyse(world.file(), both), "review")
    name(world, both, world.admin)
    name(world, world.sma, world.engineer)
    with pytest.raises(Refused, match="wrote what is to be signed"):
        world.sign(problem, world.admin)
    with pytest.raises(Forbidden):
        world.sign(problem, world.engineer, "sma")


def test_nobody_approves_their_own_change_through_a_stand_in(world):
    run = world.run(world.campaign(), "fail")
    change = growth.void_run(world.sma, run, run.version, "The rig failed.")
    name(world, world.sma, world.admin)
    with pytest.raises(Refused):
        growth.approve_change(world.admin, change, proof(world.admin))


def test_who_may_name_whom(world):
    with pytest.raises(Forbidden):
        name(world, world.sma, world.project_manager, by=world.engineer)
    name(world, world.assurance_manager, world.engineer, "assurance_manager")
    with pytest.raises(Forbidden):
        name(world, world.sma, world.project_manager, by=world.engineer)
    for values, message in (
        ({"deputy": world.admin, "by": world.admin}, "cannot name yourself"),
        ({"deputy": world.viewer}, "other than Viewer"),
        ({"deputy": world.root}, "other than Viewer"),
        ({"deputy": world.admin, "role": "engineer"}, "does not hold this role"),
        ({"deputy": world.admin, "role": "admin"}, "not a valid choice"),
        ({"deputy": world.admin, "first": 2, "last": 1}, "on or after the first day"),
        ({"deputy": world.admin, "last": 400}, "within a year"),
        ({"deputy": world.admin, "first": -5, "last": -1}, "has passed"),
    ):
        with pytest.raises(ValidationError, match=message):
            name(world, world.sma, **values)
    with pytest.raises(ValidationError, match="does not hold this role"):
        name(world, world.engineer, world.admin, "assurance_manager")


def test_through_the_api(world):
    url, client = "/api/v1/projects/LV/stand-ins/", api(world.sma)
    days = {"first_day": str(in_days(0)), "last_day": str(in_days(5))}
    named = client.post(url, {"deputy": "admin", "role": "sma", "reason": "Leave."} | days).json()
    assert named["absent"] == "sma"
    end, why = f"{url}{named['id']}/end/", {"reason": "Back."}
    assert api(world.engineer).post(end, why).status_code == 403
    assert client.post(end, why).json()["ended"]


def test_the_signing_page_says_whom_you_stand_in_for(world):
    problem, deputy = world.in_review(), world.project_manager
    name(world, world.sma, deputy)
    page = browser(deputy).get(f"{problem.get_absolute_url()}sign/")
    assert "You stand in for sma as S&amp;MA" in page.text


def test_a_stand_in_is_offered_nothing_that_the_absent_person_is_barred_from(world):
    both, deputy = world.member("both", "engineer", "sma"), world.admin
    projects.edit_project(world.root, world.project, version(world.project), approve_inputs=True)
    in_review = world.advance(world.analyse(world.file(), both), "review")
    to_verify = world.advance(world.analyse(world.file(), both), "action")
    world.finish_actions(to_verify)
    waived = world.advance(world.analyse(world.file(), both, disposition="waiver"), "action")
    decided = {"disposition": "rework", "rationale": "Cosmetic."}
    entry = discrepancies.log(both, world.project, description="A scratch.", **decided)
    inputs = {"name": "Q", "prior": 0.5, "goal": 0.9, "effectiveness": 0.5}
    campaign = growth.create_campaign(both, world.project, key="Q", **inputs)
    run = world.run(campaign, "fail")
    change = growth.void_run(both, run, run.version, "The rig failed.")
    pages = [
        (in_review, "sign/"),
        (in_review, "void/"),
        (to_verify, "verify/"),
        (world.waiver(waived), "sign/"),
        (entry, "sign/"),
        (entry, "void/"),
        (change, "approve/"),
        (campaign, "approve-inputs/"),
    ]
    name(world, both, deputy)
    client = browser(deputy)
    home = client.get("/").text
    for record, step in pages:
        url = record.get_absolute_url() + step
        assert url not in home + client.get(record.get_absolute_url()).text
        answer = client.get(url)
        assert answer.status_code == 409, url
        assert "could not sign here" in answer.text and 'name="password"' not in answer.text
    name(world, world.sma, deputy)
    assert {client.get(each.get_absolute_url() + step).status_code for each, step in pages} == {200}
