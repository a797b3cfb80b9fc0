"""Becoming a guest, and ceasing to be one."""

import datetime

import pytest
from django.core.exceptions import ValidationError
from django.http import Http404
from django.utils import timezone

from praca.accounts.identity import prove_identity
from praca.accounts.models import User
from praca.guests.access import guests_of, shares_of, writing_as_guest
from praca.journal import signing
from praca.problems import services as problems
from praca.projects import services as projects
from praca.projects.add_people import plan_people
from praca.projects.models import Membership, Project
from praca.projects.roles import EVERYONE, GuestRole
from praca.projects.team import Team
from tests.praca.guests.records import guest, share
from tests.world import PASSWORD, api, browser, day, version

MEMBERS, REPORT = "/api/v1/projects/LV/members/", "/projects/LV/problems/LV-0001/"


def in_days(count):
    return timezone.localdate() + datetime.timedelta(days=count)


def statuses(clients):
    page, token = clients
    return page.get(REPORT).status_code, token.get(f"/api/v1{REPORT}").status_code


def test_the_api_adds_changes_lists_and_ends_a_guest(world):
    admin, body = api(world.admin), {"user": "outsider", "roles": ["guest"]}
    assert admin.post(MEMBERS, body).json() == body | {"guest_until": str(in_days(90))}
    shortened = body | {"guest_until": str(in_days(0))}
    assert admin.post(MEMBERS, shortened).json() == shortened
    assert admin.post(MEMBERS, body).json() == shortened, "entered twice, it keeps its day"
    assert admin.get(f"{MEMBERS}?roles=guest").json()["results"] == [shortened]
    assert list(guests_of(world.project)) == [world.outsider]
    assert admin.post(MEMBERS, body | {"roles": []}).json() == {"user": "outsider", "roles": []}
    assert "outsider" not in admin.get(MEMBERS).text
    assert not guests_of(world.project)


@pytest.mark.parametrize(
    ("body", "field"),
    [
        ({"roles": ["guest", "viewer"]}, "roles"),
        ({"user": "root"}, "user"),
        ({"guest_until": "2024-01-01"}, "guest_until"),
        ({"roles": ["viewer"], "guest_until": "2999-01-01"}, "guest_until"),
    ],
)
def test_terms_that_make_no_sense_are_refused(world, body, field):
    response = api(world.admin).post(MEMBERS, {"user": "outsider", "roles": ["guest"]} | body)
    assert (response.status_code, [*response.json()["errors"]]) == (400, [field])


def test_the_members_pages_add_change_and_end_a_guest(world):
    admin = browser(world.admin)
    admin.post("/projects/LV/members/new/", {"user": world.outsider.pk, "roles": "guest"})
    assert str(in_days(90)) in admin.get("/projects/LV/members/").text
    address = f"/projects/LV/members/{world.outsider.memberships.get().pk}/"
    assert admin.get(address).context["form"]["roles"].value() == ["guest"]

    def save(**values):
        values |= {"version": version(world.project), "guest_until": in_days(3)}
        assert admin.post(address, values).status_code == 302
        return world.outsider.memberships.get()

    assert save(roles="guest").guest_until == in_days(3)
    assert not save().is_guest


def test_a_site_administrator_invites_a_guest_in_one_step(world):
    address = f"{MEMBERS}invite-guest/"
    assert api(world.admin).post(address, {"username": "supplier"}).status_code == 403
    late = api(world.root).post(address, {"username": "supplier", "guest_until": "2024-01-01"})
    assert late.status_code == 400 and not User.objects.filter(username="supplier")
    assert "key=" in api(world.root).post(address, {"username": "supplier"}).json()["link"]
    browser(world.root).post("/projects/LV/members/invite-guest/", {"username": "customer"})
    assert {each.username for each in guests_of(world.project)} == {"supplier", "customer"}


def test_a_guest_is_nobody_of_the_team(world):
    supplier, problem = guest(world), world.file()
    share(world, problem, supplier)
    assert not world.project.roles_of(supplier) and not Project.objects.visible_to(supplier)
    assert supplier not in world.project.people(EVERYONE)
    assert supplier.pk not in Team(world.project.pk).members
    with pytest.raises(ValidationError):
        problems.assign(world.sma, problem, version(problem), assignee=supplier, due_date=day(9))
    (fault,) = plan_people(world.admin, world.project, "supplier,,,viewer").faults
    assert "is or was a guest" in fault


def lapse(world, user):
    Membership.objects.filter(user=user).update(guest_until=in_days(-1))


def remove(world, user):
    projects.set_roles(world.admin, world.project, user, [])


@pytest.mark.parametrize("end", [lapse, remove])
def test_access_ends_at_once_and_a_return_gives_nothing_back(world, end):
    supplier, problem = guest(world, until=in_days(0)), world.file()
    share(world, problem, supplier)
    clients = browser(supplier), api(supplier)
    assert statuses(clients) == (200, 200)
    end(world, supplier)
    assert statuses(clients) == (404, 404)
    assert clients[0].get("/lessons/").status_code == 404
    with pytest.raises(Http404), writing_as_guest(supplier, problem):
        pass
    projects.set_roles(world.admin, world.project, supplier, ["guest"])
    assert statuses(clients) == (404, 404)


def test_a_later_last_day_keeps_their_shares(world):
    supplier = guest(world)
    shared = share(world, world.file(), supplier)
    projects.set_roles(world.admin, world.project, supplier, ["guest"], guest_until=in_days(200))
    assert list(shares_of(supplier)) == [shared]


def test_a_member_who_becomes_a_guest_keeps_nothing(world):
    problem = world.file()
    problems.add_comment(world.sma, problem, "Our margin is thin.")
    projects.set_roles(world.admin, world.project, world.engineer, ["guest"])
    clients = browser(world.engineer), api(world.engineer)
    assert statuses(clients) == (404, 404)
    share(world, problem, world.engineer)
    for address in ("/", "/notices/", REPORT):
        assert "margin" not in clients[0].get(address).text


def test_a_guest_manages_their_own_account(world):
    supplier = guest(world)
    for address in ("password", "security", "tokens", "tokens/new", "totp", "logout"):
        response = browser(supplier).get(f"/accounts/{address}/")
        assert response.status_code == 200 and "/search/" not in response.text, address
    assert api(supplier).get("/api/v1/me/").json()["username"] == "supplier"


def test_a_guest_has_both_kinds_of_project(world):
    projects.edit_project(world.root, world.project, version(world.project), description="Hidden")
    supplier, own = guest(world), projects.create_project(world.root, "OWN", name="Their own")
    projects.set_roles(world.root, own, supplier, ["engineer"])
    host, theirs = api(supplier).get("/api/v1/projects/").json()["results"]
    assert host == {"key": "LV", "name": "Launcher", "marking": ""} and "description" in theirs
    assert api(supplier).get("/api/v1/projects/?q=Hidden").json()["count"] == 0
    assert "/shared/" in browser(supplier).get("/projects/OWN/").text
    assert "/shared/" not in browser(world.engineer).get("/").text


def test_a_guest_can_sign_with_their_password(world, rf):
    customer, problem, request = guest(world, "customer"), world.file(), rf.post("/")
    share(world, problem, customer)
    request.user = customer
    proof = prove_identity(request, PASSWORD)
    terms = {"step": "approval", "role": GuestRole.GUEST, "meaning": "I agree.", "content": {}}
    with writing_as_guest(customer, problem) as shared:
        signature = signing.sign(customer, proof, shared.problem, **terms)
    assert (signature.signer, signature.role_name) == (customer, "Guest")
