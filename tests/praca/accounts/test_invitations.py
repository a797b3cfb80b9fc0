import datetime
import re
import smtplib
from unittest import mock

import pytest
from django.test import Client
from django.utils import timezone

from praca.accounts import backlog, invitations, services
from praca.accounts.models import Invitation, User
from praca.common.errors import Forbidden
from praca.common.models import Receipt
from praca.journal.models import Entry
from tests.praca.accounts.doors import actions, is_in, sign_in
from tests.world import PASSWORD, api, browser, fresh, version

NEW = "another long phrase"
CHOSEN = {"password": NEW, "password_again": NEW}


def shown_to(admin):
    return re.findall(r'value="(http\S+)"', browser(admin).get("/accounts/invitations/").text)


@pytest.fixture
def owner(world):
    return invitations.create_and_invite(world.root, "owner", email="owner@example.org").user


@pytest.fixture
def mailed(settings, mailoutbox, django_capture_on_commit_callbacks):
    """Does something with mail set up, and gives the links that were mailed."""
    settings.MAIL_ON, settings.SITE_URL = True, "https://praca.example"

    def mailed(act):
        mailoutbox.clear()
        with django_capture_on_commit_callbacks(execute=True):
            act()
        return [re.search(r"https://praca\.example(\S+)", m.body)[1] for m in mailoutbox]

    return mailed


def test_a_new_account_without_a_password_gets_a_link_that_works_once(world, settings):
    settings.FORCE_PASSWORD_CHANGE = True
    services.set_password(world.root, world.root, NEW)
    form = {"username": "owner", "email": "owner@example.org"}
    assert browser(world.root).post("/accounts/new/", form).url == "/accounts/invitations/"
    (link,), client = shown_to(world.root), Client()
    assert not is_in(sign_in("owner", ""))
    assert client.post(link, dict.fromkeys(CHOSEN, "short")).status_code == 400
    assert [client.post(link, CHOSEN).status_code for _ in range(2)] == [302, 410]
    assert not is_in(client) and is_in(sign_in("owner", NEW)) and shown_to(world.root) == []
    owner = User.objects.get(username="owner")
    assert actions(owner)[:3] == ["invitation_accepted", "invited", "created"]
    assert Entry.objects.about(owner).first().reason == "By the link shown to root."
    assert owner.must_confirm_email


def test_only_its_maker_sees_a_link_and_a_new_one_ends_it(world, owner):
    other = services.create_user(None, "other", PASSWORD, is_admin=True)
    (first,) = shown_to(world.root)
    assert shown_to(other) == []
    browser(other).post(f"/accounts/{owner.pk}/invite/")
    (second,) = shown_to(other)
    assert shown_to(world.root) == []
    assert [Client().get(link).status_code for link in (first, second)] == [410, 200]
    for wrong in (second[:-1], second + "é", second.replace(f"={owner.pk}-", f"={other.pk}-")):
        assert Client().post(wrong, CHOSEN).status_code == 410
    services.edit_user(world.root, other, version(other), is_admin=False)
    assert Client().get(second).status_code == 410


@pytest.mark.parametrize("cause", ["time", "address", "inactive", "password", "provider"])
def test_a_link_lapses(world, owner, settings, cause):
    (link,) = shown_to(world.root)
    settings.OIDC_ISSUER = "https://id.example"
    assert 6.9 < (owner.invitation.expires_at - timezone.now()) / datetime.timedelta(days=1) <= 7
    {
        "time": lambda: Invitation.objects.update(expires_at=timezone.now()),
        "address": lambda: services.edit_user(world.root, owner, 1, email="new@example.org"),
        "inactive": lambda: services.edit_user(world.root, owner, 1, is_active=False),
        "password": lambda: services.set_password(None, owner, PASSWORD),
        "provider": lambda: services.link_identity(None, owner, "s-1"),
    }[cause]()
    assert Client().post(link, CHOSEN).status_code == 410
    again = api(world.root).post("/api/v1/users/owner/invite/")
    assert again.status_code == (201 if cause in ("time", "address") else 409)


def test_only_a_site_administrator_invites(world, owner):
    with pytest.raises(Forbidden):
        invitations.invite(world.admin, owner)
    assert browser(world.admin).get("/accounts/invitations/").status_code == 403


def test_the_api_invites_and_keeps_no_link(world):
    client, body = api(world.root), {"username": "owner", "awaits_password": True}
    assert client.post("/api/v1/users/", body | {"password": NEW}).status_code == 400
    assert client.post("/api/v1/users/", {"username": "owner"}).status_code == 400
    assert client.post("/api/v1/users/", body).json()["awaits_password"] is True
    edit = client.patch("/api/v1/users/sma/", {"awaits_password": True}, HTTP_IF_MATCH='"1"')
    assert edit.status_code == 400
    link = client.post("/api/v1/users/owner/invite/", HTTP_IDEMPOTENCY_KEY="k").json()["link"]
    stored = [list(model.objects.values()) for model in (Receipt, Entry, Invitation)]
    assert link.rpartition("-")[2] not in str(stored)
    assert Client().post(link, CHOSEN).status_code == 302


def test_the_mailed_link_is_another_and_confirms_the_address(world, owner, mailed):
    (link,) = mailed(lambda: invitations.invite(world.root, owner))
    (shown,) = shown_to(world.root)
    assert not shown.endswith(link)
    assert mailed(lambda: Client().post("/accounts/reset/", {"name": owner.email})) == [link]
    assert [Client().post(each, CHOSEN).status_code for each in (link, shown)] == [302, 410]
    assert Entry.objects.about(owner).first().reason == "By the link mailed to owner@example.org."
    assert not fresh(owner).must_confirm_email


def test_a_reset_does_not_revive_an_expired_invitation(owner, mailed):
    Invitation.objects.update(expires_at=timezone.now())
    assert mailed(lambda: Client().post("/accounts/reset/", {"name": "owner"})) == []


def test_mail_that_fails_is_on_the_jobs_page(world, owner, mailed):
    with mock.patch("django.core.mail.EmailMessage.send", side_effect=smtplib.SMTPException("No")):
        mailed(lambda: invitations.invite(world.root, owner))
    assert [(job.title, job.cause) for job in backlog._unsent()] == [("Invitation for owner", "No")]
