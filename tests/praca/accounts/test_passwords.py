import re
import smtplib
from unittest import mock

import pytest
from django.test import Client

from praca.accounts import second_factor, services, tasks
from praca.accounts.models import ResetRequest
from tests.praca.accounts.doors import actions, is_in, sign_in
from tests.praca.outage import while_down
from tests.world import PASSWORD, api, browser, fresh, version

NEW = "another long phrase"
CHOSEN = {"password": NEW, "password_again": NEW}


@pytest.fixture
def ask(world, settings, mailoutbox, django_capture_on_commit_callbacks):
    """Asks for a reset, and gives the page with the links that were mailed."""
    settings.MAIL_ON, settings.SITE_URL = True, "https://praca.example"
    world.owner = services.create_user(None, "owner", PASSWORD, email="owner@example.org")

    def ask(name="owner"):
        mailoutbox.clear()
        with django_capture_on_commit_callbacks(execute=True):
            page = Client().post("/accounts/reset/", {"name": name}, HTTP_HOST="localhost")
        page.links = [re.search(r"https://praca\.example(\S+)", m.body)[1] for m in mailoutbox]
        return page

    return ask


def test_a_link_works_once_and_ends_the_sessions(world, ask, mailoutbox):
    session, client = browser(world.owner), Client()
    (link,) = ask("OWNER@example.org").links
    assert mailoutbox[0].to == ["owner@example.org"]
    for wrong in (
        {"password": "short", "password_again": "short"},
        CHOSEN | {"password_again": "other"},
    ):
        assert client.post(link, wrong).status_code == 400
    assert [client.post(link, CHOSEN).status_code for _ in range(2)] == [302, 410]
    assert not is_in(session) and not is_in(client) and is_in(sign_in("owner", NEW))
    assert actions(world.owner)[0] == "password_reset_by_mail"


def test_the_page_tells_no_one_who_has_an_account(ask):
    real, unknown = ask("owner"), ask("nobody")
    assert (real.text, len(real.links), unknown.links) == (unknown.text, 1, [])
    for name in ("owner", "nobody"):
        assert [ask(name).status_code for _ in range(5)] == [200] * 4 + [429]
    assert ask("owner@example.org").links == [], "Nor does another spelling flood a mailbox."


def test_a_link_lapses(world, ask, settings):
    (link,) = ask().links
    for wrong in (link[:-1], link.replace(f"={world.owner.pk}-", f"={world.root.pk}-"), link + "é"):
        assert Client().post(wrong, CHOSEN).status_code == 410
    settings.PASSWORD_RESET_TIMEOUT = -1
    assert Client().get(link).status_code == 410
    settings.PASSWORD_RESET_TIMEOUT = 3600
    services.edit_user(world.root, world.owner, 1, is_active=False)
    assert ask().links == []
    services.edit_user(world.root, world.owner, 2, is_active=True)
    assert Client().get(link).status_code == 410


def test_a_reset_gets_round_neither_second_factor_nor_provider(world, ask, provider):
    second_factor.set_up(world.owner, "A" * 32, "")
    Client().post(ask().links[0], CHOSEN)
    assert sign_in("owner", NEW).answer.url == "/accounts/login/code/"
    services.link_identity(None, world.owner, "s-1")
    assert ask().links == []


def test_an_administrator_cannot_have_a_link_sent_to_themselves(world, ask):
    services.edit_user(world.root, world.owner, 1, email="root@example.org")
    assert ask().links == ask("root@example.org").links == []
    services.edit_user(world.root, world.owner, 2, email="new@example.org")
    client = browser(world.owner)
    for seen, status in ((2, 409), (version(world.owner), 302)):
        form = {"password": PASSWORD, "version": seen}
        assert client.post("/accounts/security/email/", form).status_code == status
    assert len(ask().links) == 1


def test_without_mail_the_page_says_whom_to_ask(world):
    for page in (
        Client().get("/accounts/reset/"),
        Client().post("/accounts/reset/", {"name": "a"}),
    ):
        assert "praca changepassword" in page.text


def test_a_site_can_insist_that_a_given_password_is_changed(world, settings):
    settings.FORCE_PASSWORD_CHANGE = True
    client, script = sign_in("sma"), api(world.engineer)
    assert client.get("/").url == "/accounts/password/"
    for new, changed in ((PASSWORD, False), (NEW, True)):
        form = {"oldpassword": PASSWORD, "password1": new, "password2": new}
        client.post("/accounts/password/", form)
        assert is_in(client) == changed
    assert "change it first" in script.post("/api/v1/tokens/", {"password": PASSWORD}).text
    for new, status in ((PASSWORD, 400), (NEW, 204)):
        body = {"password": PASSWORD, "new_password": new}
        assert script.post("/api/v1/me/password/", body).status_code == status
    assert script.post("/api/v1/tokens/", {"password": NEW}).status_code == 201
    services.set_password(None, world.sma, PASSWORD)
    assert fresh(world.sma).must_change_password


def test_a_token_alone_cannot_redirect_its_owners_reset_link(world, ask):
    """Or it could reset the password, and sign."""
    seen = {"If-Match": f'"{version(world.root)}"'}
    edit = api(world.root).patch("/api/v1/users/root/", {"email": "t@example.org"}, headers=seen)
    assert edit.status_code == 200
    assert ask("root").links == []


def test_a_reset_during_an_outage_does_not_show_the_new_password(ask):
    (link,) = ask().links
    boxes = re.findall(r'type="password" name="(\w+)"', Client().get(link).text)
    page = while_down(Client(), "post", link, dict.fromkeys(boxes, NEW))
    assert (len(boxes), page.status_code) == (2, 503) and NEW not in page.text


@pytest.mark.parametrize("by", ["mail", "command"])
def test_a_new_password_ends_every_lockout(world, ask, by):
    script, usual = api(world.owner), sign_in("owner")
    for _ in range(10):
        usual.post("/accounts/tokens/new/", {"name": "Bench", "password": "wrong"})
        script.post("/api/v1/tokens/", {"password": "wrong"})
    usual.post("/accounts/logout/")
    for client in [usual, Client()] * 11:
        sign_in("Owner", "wrong", client)
    assert all("Too many" in sign_in("owner", client=c).answer.text for c in (usual, Client()))
    if by == "mail":
        Client().post(ask().links[0], CHOSEN)
    else:
        services.set_password(None, world.owner, NEW)
    assert is_in(sign_in("owner", NEW)) and is_in(sign_in("owner", NEW, usual))
    assert usual.post("/accounts/tokens/new/", {"name": "A", "password": NEW}).status_code == 200
    assert script.post("/api/v1/tokens/", {"password": NEW}).status_code == 201


def mail_down():
    refusal = smtplib.SMTPDataError(451, b"Try later")
    return mock.patch("django.core.mail.EmailMessage.send", side_effect=refusal)


def test_a_failed_mail_is_listed_and_tried_again(world, ask, mailoutbox, wait):
    with mail_down() as send:
        ask("owner@example.org")
        tasks.send_reset_mail()
        assert send.call_count == 1
        for _ in range(7):  # More than the limit on mails, and longer than a link lasts.
            wait(minutes=9)
            tasks.send_reset_mail()
    wait(minutes=11)
    (job,) = api(world.root).get("/api/v1/jobs/?kind=reset_mail").json()["results"]
    assert (job["title"], job["state"]) == ("Password reset for owner", "failed")
    assert "451 Try later" in browser(world.root).get("/jobs/").text
    tasks.send_reset_mail()
    tasks.send_reset_mail()
    (letter,) = mailoutbox
    assert Client().post(re.search(r"/accounts/\S+", letter.body)[0], CHOSEN).status_code == 302
    assert not ResetRequest.objects.exists()


def test_an_administrator_hurries_a_failed_mail_and_an_old_one_is_given_up(
    world, ask, mailoutbox, wait, django_capture_on_commit_callbacks
):
    with mail_down():
        ask()
    job = {"kind": "reset_mail", "key": ResetRequest.objects.get().pk}
    with django_capture_on_commit_callbacks(execute=True):
        browser(world.root).post("/jobs/retry/", job)
    assert len(mailoutbox) == 1
    with mail_down():
        ask()
    wait(hours=25)
    tasks.send_reset_mail()
    assert mailoutbox == [] and not ResetRequest.objects.exists()


def test_the_sweep_finds_a_request_whose_job_was_lost_and_shows_no_typed_name(
    world, ask, mailoutbox
):
    for name in ("owner", "a mistyped secret"):
        Client().post("/accounts/reset/", {"name": name})
    page = browser(world.root).get("/jobs/").text
    assert "Password reset for owner" in page and "mistyped" not in page
    tasks.send_reset_mail()
    assert len(mailoutbox) == 1 and not ResetRequest.objects.exists()


def test_saving_a_new_address_says_that_it_must_be_confirmed(world):
    def save(account, **typed):
        form = {"is_active": True, "is_admin": account.is_admin, "version": version(account)}
        return browser(world.root).post(f"/accounts/{account.pk}/", form | typed, follow=True).text

    assert "must confirm" not in save(world.sma, full_name="S&MA")
    assert "They must confirm sma@example.org" in save(world.sma, email="sma@example.org")
    assert "You must confirm root@example.org" in save(world.root, email="root@example.org")
    assert "confirm it</a>" in browser(world.sma).get("/accounts/security/").text
    seen = {"If-Match": f'"{version(world.viewer)}"'}
    edit = api(world.root).patch("/api/v1/users/viewer/", {"email": "v@example.org"}, headers=seen)
    assert edit.json()["must_confirm_email"] is True
