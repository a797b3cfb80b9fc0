"""S&MA's approval of a campaign's inputs, and the project's rule."""

import pytest
from django.core.exceptions import ValidationError
from django.utils import timezone

from growth import selectors
from growth import services as growth
from growth.models import Campaign
from praca.audit.verify import findings
from praca.common.errors import Forbidden, Refused, Stale
from praca.notices.models import Notice
from praca.projects import services as projects
from praca.projects.models import Project
from praca.projects.stand_ins import name_stand_in
from tests.growth.status.desk import API, Desk
from tests.world import PASSWORD, api, browser, fresh, proof, version

ROUTE = f"{API}campaigns/QUAL/approve-inputs/"


@pytest.fixture
def campaign(world):
    """It would meet its goal, in a project with the rule."""
    projects.edit_project(world.admin, world.project, version(world.project), approve_inputs=True)
    return Desk(world).met()


def approve_inputs(user, campaign):
    return growth.approve_inputs(user, campaign, version(campaign), proof(user))


def post(user, url, record, **body):
    return api(user).post(url, body, HTTP_IF_MATCH=f'"{version(record)}"').status_code


def test_only_projects_made_in_the_browser_start_with_the_rule(world):
    browser(world.root).post("/new-project/", {"key": "WEB", "name": "Web"})
    client = api(world.root)
    assert (
        client.post("/api/v1/projects/", {"key": "A", "name": "A"}).json()["approve_inputs"]
        is False
    )
    client.post("/api/v1/projects/", {"key": "B", "name": "B", "approve_inputs": True})
    assert sorted(each.key for each in Project.objects.filter(approve_inputs=True)) == ["B", "WEB"]


def test_one_signature_of_sma_frees_the_verdict(world, campaign):
    desk = Desk(world)
    assert desk.blockers() == {("unapproved", "QUAL")}
    assert selectors.inputs_to_approve(world.sma) == [campaign]
    assert Notice.objects.get(user=world.sma).headline.endswith("wait for your approval")
    assert post(world.project_manager, ROUTE, campaign, password=PASSWORD) == 403
    assert post(world.sma, ROUTE, campaign) == 400
    assert post(world.sma, ROUTE, campaign, password="wrong") in (400, 403)
    assert desk.blockers() == {("unapproved", "QUAL")}
    assert post(world.sma, ROUTE, campaign, password=PASSWORD) == 200
    assert post(world.sma, ROUTE, campaign, password=PASSWORD) == 409
    assert desk.blockers() == set() and selectors.inputs_to_approve(world.sma) == []
    assert "Prior: 0.99" in fresh(campaign).approved_inputs and findings() == []


def test_inputs_that_changed_after_they_were_read_are_not_signed(world, campaign):
    seen = version(campaign)
    growth.edit_test_type(world.engineer, campaign.default_test_type, seen, missions=100)
    with pytest.raises(Stale):
        growth.approve_inputs(world.sma, campaign, seen, proof(world.sma))


def test_nobody_approves_their_own_or_through_a_stand_in(world, campaign, approve):
    asker, editor = (world.member(name, "sma") for name in ("asker", "editor"))
    growth.edit_campaign(editor, campaign, version(campaign), goal=0.5)
    growth.edit_campaign(world.sma, campaign, version(campaign), name="Only a label")
    world.run(campaign)
    approve(growth.edit_campaign(asker, campaign, version(campaign), prior=0.9, reason="Lower."))
    for author in (asker, editor):
        with pytest.raises(Forbidden, match="You set some of these inputs"):
            approve_inputs(author, campaign)
        assert selectors.inputs_to_approve(author) == []
    today = dict.fromkeys(("first_day", "last_day"), timezone.localdate())
    name_stand_in(editor, world.project, "Away.", deputy=world.admin, role="sma", **today)
    with pytest.raises(Refused, match="could not sign here"):
        approve_inputs(world.admin, campaign)
    assert approve_inputs(world.sma, campaign).inputs_approved


def test_a_signed_change_keeps_the_approval(world, campaign, approve):
    approve_inputs(world.sma, campaign)
    world.run(campaign)
    approve(growth.edit_campaign(world.engineer, campaign, version(campaign), goal=0.7, reason="R"))
    approve(growth.add_test_type(world.engineer, campaign, name="B", effectiveness=0.1, reason="R"))
    growth.edit_campaign(world.engineer, campaign, version(campaign), name="Renamed")
    assert world.figures(campaign)["verdict"] == "met_on_judgement" and findings() == []


@pytest.mark.parametrize(
    "change",
    [
        lambda user, it: growth.edit_campaign(user, it, it.version, goal=0.1),
        lambda user, it: growth.edit_campaign(user, it, it.version, basis="record"),
        lambda user, it: growth.edit_test_type(user, it.default_test_type, it.version, flight=True),
        lambda user, it: growth.add_test_type(user, it, name="Better", effectiveness=1),
        lambda user, it: growth.add_fault_class(user, it, name="Software", prior=1),
        lambda user, it: growth.create_campaign(
            user, it.project, key="P", name="P", prior=1, goal=0.5, effectiveness=1, parent=it
        ),
    ],
)
def test_an_unsigned_change_ends_it(world, campaign, change):
    change(world.engineer, approve_inputs(world.sma, campaign))
    assert not fresh(campaign).inputs_approved and findings() == []
    assert world.figures(campaign)["verdict"] == "unapproved"


def test_a_system_waits_for_the_approval_of_its_subsystems(world, campaign):
    part = Desk(world).met("PART", parent=campaign)
    approve_inputs(world.sma, campaign)
    assert world.figures(campaign)["verdict"] == "unapproved"
    approve_inputs(world.sma, part)
    assert world.figures(campaign)["meets_goal"]


def test_turning_the_rule_off_takes_the_signature_of_sma(world, campaign):
    project, desk, url = world.project, Desk(world), f"{API}waive-input-approval/"
    with pytest.raises(ValidationError, match="signature"):
        projects.edit_project(world.root, project, version(project), approve_inputs=False)
    typed = {"name": "Renamed", "version": version(project)}
    assert browser(world.admin).post("/projects/LV/edit/", typed).status_code == 302
    author = world.member("author", "sma")
    growth.edit_campaign(author, campaign, version(campaign), goal=0.5)
    body = {"password": PASSWORD, "reason": "A study, not for flight."}
    assert [post(each, url, project, **body) for each in (world.admin, author)] == [403, 403]
    assert desk.blockers() == {("unapproved", "QUAL")}

    assert post(world.sma, url, project, **body) == 200
    assert desk.blockers() == set() and findings() == []
    assert "unapproved" in {each["kind"] for each in desk.status()["cautions"]}
    projects.edit_project(world.admin, project, version(project), approve_inputs=True)
    assert desk.blockers(settle=False) == {("stale_figure", "QUAL")} and findings() == []
    assert desk.blockers() == {("unapproved", "QUAL")}


def test_verify_finds_an_approval_or_a_waiver_that_nobody_signed(world, campaign):
    Campaign.objects.update(approved_inputs="Prior: 0.99")
    Project.objects.update(approve_inputs=False)
    said = " ".join(map(str, findings()))
    assert (
        "a campaign approval signature" in said and "a waiver of input approval signature" in said
    )


class TestJoiningARunningSystem:
    TYPED = {"key": "PART", "name": "Part", "prior": "0.5", "goal": "0.9", "confidence": "0.9"}
    TYPED |= {
        "default_severity": "1",
        "test_type": "T",
        "effectiveness": "0.5",
        "repeat_coverage": "1",
    }

    def test_the_form_warns_first_and_keeps_what_was_typed(self, world):
        world.run(system := world.campaign())
        typed = self.TYPED | {"item": system.item_id, "parent": system.pk}
        client = browser(world.engineer)
        warned = client.post("/projects/LV/new-campaign/", typed)
        assert warned.status_code == 400 and "only with S&amp;MA’s signature" in warned.text
        assert 'value="PART"' in warned.text and not system.subsystems.exists()
        client.post("/projects/LV/new-campaign/", typed | {"join_running_system": "on"})
        assert system.subsystems.get().key == "PART"

    def test_the_api_warns_and_sma_hears_until_it_approves(self, world):
        world.run(system := world.campaign())
        part, desk = world.campaign("PART"), Desk(world)
        url, seen = f"{API}campaigns/PART/", f'"{version(part)}"'
        answer = api(world.engineer).patch(url, {"parent": "QUAL"}, HTTP_IF_MATCH=seen).json()
        assert "is under way" in answer["warnings"][0]
        assert "A subsystem has joined" in Notice.objects.get(user=world.sma).headline

        def joined():
            return [
                c["campaign"] for c in desk.status()["cautions"] if c["kind"] == "subsystem_joined"
            ]

        assert joined() == ["QUAL"]
        approve_inputs(world.sma, system)
        assert joined() == [] and findings() == []
