import secrets
import time

import pytest
from django.core.exceptions import ValidationError
from django.core.management import call_command
from django.test import Client

from praca.accounts import second_factor, services
from praca.accounts.models import User
from praca.journal.models import Signature
from tests.praca.accounts.doors import actions, is_in, send_again, sign_in
from tests.world import PASSWORD, api, browser, fresh, version

VOID = "/projects/LV/problems/LV-0001/void/"
REASON = 'Filed "twice" <b>&\r\nby mistake.'


@pytest.fixture
def sma(world, provider):
    """The browser of S&MA, who has no password, with a report to void."""
    world.file()
    call_command("linkaccount", "sma", "s-1")
    world.sma.refresh_from_db()
    return browser(world.sma)


def enter(provider, subject, onward="/problems/", **claims):
    client = Client()
    address = client.get("/accounts/oidc/", {"next": onward}).url
    client.answer = client.get(provider.approve(address, subject, **claims))
    return client


def leave(client, address=VOID, **typed):
    form = {"reason": REASON, "version": 1, "key_of_form": secrets.token_hex()} | typed
    return client.post(address, form)["Refresh"].removeprefix("0; url=")


def signing_code(client, provider):
    back = client.get(provider.approve(leave(client, "/accounts/signing-code/"), "s-1"))
    return send_again(client, back).context["code"]


def test_a_linked_identity_signs_in_and_goes_on_only_within_the_site(world, provider, sma):
    assert "Sign in with Works ID" in Client().get("/accounts/login/").text
    client = enter(provider, "s-1")
    assert client.answer.url == "/problems/" and client.get("/").context["user"] == world.sma
    assert enter(provider, "s-1", "https://elsewhere.example/").answer.url == "/"
    assert not is_in(sign_in("sma"))
    services.edit_user(world.root, world.sma, version(world.sma), is_active=False)
    assert not is_in(enter(provider, "s-1"))


def test_the_provider_does_not_stand_in_for_the_second_factor(world, provider, sma):
    codes = second_factor.set_up(world.sma, "A" * 32, "")
    assert not is_in(client := enter(provider, "s-1"))
    assert client.post(client.answer.url, {"code": codes[0]}).url == "/problems/"
    assert is_in(client)


def test_an_answer_that_is_not_for_this_request_signs_no_one_in(provider, sma):
    for wrong in (
        *({name: "other"} for name in ("iss", "aud", "azp", "nonce")),
        *({name: None} for name in ("nonce", "sub")),
        {"sub": "S-1"},
        {"exp": 1},
    ):
        client = enter(provider, "s-1", **wrong)
        assert client.answer.status_code == 403 and not is_in(client), wrong
    back = provider.approve(Client().get("/accounts/oidc/").url, "s-1")
    assert (other := Client()).get(back).status_code == 403 and not is_in(other)
    User.objects.filter(username="sma").update(oidc_issuer="https://earlier.example")
    assert not is_in(enter(provider, "s-1"))


@pytest.mark.parametrize("registering", [False, True])
def test_a_name_or_address_takes_no_account_over(world, provider, settings, registering):
    settings.OIDC_REGISTER = registering
    services.edit_user(world.root, world.root, 1, email="root@example.org")
    claims = {"preferred_username": "ROOT", "email": "root@example.org", "email_verified": True}
    client = enter(provider, "s-9", **claims)
    assert not is_in(client) and "subject: s-9" in client.answer.text
    assert not User.objects.exclude(oidc_subject="").exists()


def test_registering_needs_the_setting_and_gives_no_role(world, provider, settings):
    claims = {"preferred_username": "new", "email": "new@example.org", "email_verified": "no"}
    assert not is_in(enter(provider, "s-9", **claims))
    settings.OIDC_REGISTER = True
    assert enter(provider, "s-9", **claims).get("/projects/LV/").status_code == 404
    new = User.objects.get(username="new")
    assert (new.email, new.is_admin, actions(new)) == ("", False, ["registered"])
    assert enter(provider, "s-9", preferred_username="root").get("/").context["user"] == new


def test_linking_takes_the_password_and_a_fresh_sign_in(world, provider, sma):
    client, other, link = browser(world.engineer), browser(world.engineer), "/accounts/oidc/link/"
    assert client.post(link, {"password": "wrong"}).status_code == 400
    for subject, claims in (("s-2", {"auth_time": 1}), ("s-1", {})):
        back = provider.approve(leave(client, link, password=PASSWORD), subject, **claims)
        assert client.get(back).status_code == 403
    client.get(provider.approve(leave(client, link, password=PASSWORD), "s-2"))
    assert (fresh(world.engineer).oidc_subject, actions(world.engineer)[0]) == ("s-2", "linked")
    assert is_in(client) and not is_in(other) and not is_in(sign_in("engineer"))
    services.set_password(None, world.engineer, PASSWORD)
    assert is_in(sign_in("engineer")) and not is_in(enter(provider, "s-2"))


def test_an_administrator_names_a_subject_only_for_a_new_account(world, provider):
    root = api(world.root)
    assert root.post("/api/v1/users/", {"username": "a", "oidc_subject": "s-3"}).status_code == 201
    browser(world.root).post("/accounts/new/", {"username": "b", "oidc_subject": "s-4"})
    call_command("adduser", "c", "--oidc-subject", "s-5")
    assert all(is_in(enter(provider, subject)) for subject in ("s-3", "s-4", "s-5"))
    taken = root.patch("/api/v1/users/sma/", {"oidc_subject": "mine"}, HTTP_IF_MATCH='"1"')
    assert taken.status_code == 400 and not fresh(world.sma).uses_provider
    with pytest.raises(ValidationError, match="not both"):
        services.create_user(None, "d", PASSWORD, oidc_subject="s-6")


def test_signing_goes_by_the_provider_and_says_so(world, provider, sma):
    assert 'type="password"' not in sma.get(VOID).text
    back = provider.approve(leave(sma), "s-1")
    page = sma.get(back)
    assert not Signature.objects.exists()
    assert send_again(sma, page).status_code == 302
    assert Signature.objects.get().proved_by == "oidc"
    assert "twice" in sma.get("/projects/LV/problems/LV-0001/").text
    assert sma.get(back).status_code == 403


def test_one_confirmation_signs_the_several_that_were_marked_and_no_others(world, provider, sma):
    marked = [world.in_review().pk for _ in range(2)]
    first = sma.get("/sign/", follow=True).context["marks"][0][1]
    second = sma.get(first).context
    page = sma.get(provider.approve(leave(sma, second["marks"][0][1]), "s-1"))
    fields = dict(page.context["pairs"]) | {"password": page.context["code"]}
    assert sma.post(second["skip"], fields).status_code == 400
    assert send_again(sma, page).status_code == 302
    signed = Signature.objects.order_by("subject_id").values_list("subject_id", "proved_by")
    assert list(signed) == [(pk, "oidc") for pk in marked]


def test_a_doubtful_confirmation_signs_nothing_and_keeps_the_text(provider, sma, wait):
    def refused(page):
        assert page.status_code == 403 and "code" not in page.context
        return ("reason", REASON) in page.context["pairs"]

    for wrong in ({"auth_time": None}, {"sub": "s-2"}, {"nonce": "other"}):
        assert refused(sma.get(provider.approve(leave(sma), "s-1", **wrong))), wrong
    from_its_own_session = leave(sma).replace("prompt=login", "")
    assert refused(sma.get(provider.approve(from_its_own_session, "s-1")))
    assert refused(sma.get(provider.approve(leave(sma), "s-1") + "&error=access_denied"))
    slow = leave(sma)
    wait(minutes=11)
    assert refused(sma.get(provider.approve(slow, "s-1")))
    assert not Signature.objects.exists()


def test_a_confirmation_is_for_one_form_in_one_session_for_minutes(world, provider, sma, wait):
    world.file()
    page = sma.get(provider.approve(leave(sma), "s-1"))
    body = {"reason": REASON, "password": page.context["code"]}
    answers = [
        send_again(sma, page, reason="Something else."),
        send_again(sma, page, VOID.replace("0001", "0002")),
        send_again(browser(world.sma), page),
        send_again(sma, page, password=PASSWORD),
        api(world.sma).post(f"/api/v1{VOID}", body, HTTP_IF_MATCH='"1"'),
    ]
    wait(minutes=6)
    answers.append(late := send_again(sma, page))
    assert {answer.status_code for answer in answers} == {400} and "by mistake" in late.text
    assert not Signature.objects.exists()


def test_an_edit_during_the_round_trip_is_not_signed(world, provider, sma):
    address = leave(sma)
    world.edit(world.project.problems.get(), title="Changed meanwhile")
    answer = send_again(sma, sma.get(provider.approve(address, "s-1")))
    assert answer.status_code == 409 and "by mistake" in answer.text
    assert not Signature.objects.exists()


def test_the_text_outlives_a_broken_provider_or_an_ending_session(provider, sma, settings, wait):
    form, back = {"reason": REASON, "version": 1}, provider.approve(leave(sma), "s-1")
    settings.OIDC_ISSUER += "/gone"
    for answer in (sma.post(VOID, form), sma.get(back)):
        assert "cannot reach Works ID" in answer.text and "by mistake" in answer.text
    assert "cannot reach Works ID" in Client().get("/accounts/oidc/").text
    settings.SESSION_COOKIE_AGE = 3600
    wait(minutes=55)
    answer = sma.post(VOID, form)
    assert answer.status_code == 401 and "by mistake" in answer.text and not is_in(sma)


def test_a_signing_code_signs_once_through_the_api(world, provider, sma):
    world.file()
    back = sma.get(provider.approve(leave(sma, "/accounts/tokens/new/", name="Script"), "s-1"))
    secret = send_again(sma, back).context["secret"]

    def void(code, number="0001", **headers):
        headers |= {"Authorization": f"Token {secret}", "If-Match": '"1"'}
        address, body = f"/api/v1{VOID}".replace("0001", number), {"reason": "x", "password": code}
        return Client().post(address, body, "application/json", headers=headers).status_code

    code, retry = signing_code(sma, provider), {"Idempotency-Key": "1"}
    assert [void(PASSWORD), void(code, **retry), void(code, **retry)] == [400, 200, 200]
    assert [void(code, "0002"), void(code, "0002", **retry)] == [400, 400]
    assert Signature.objects.get().proved_by == "oidc_code"
    body = {"password": signing_code(sma, provider), "new_password": PASSWORD}
    assert api(world.sma).post("/api/v1/me/password/", body).status_code == 400
    assert sma.get("/accounts/password/").url == "/accounts/security/"


@pytest.mark.parametrize("backdated", [0, 300])
def test_freshness_goes_by_our_clock_whatever_iat_says(provider, sma, wait, backdated):
    """Entra's `iat` is five minutes early."""

    def confirmed(age, address=None):
        address, now = address or leave(sma), int(time.time())
        back = provider.approve(address, "s-1", iat=now - backdated, auth_time=now - age)
        return sma.get(back).status_code == 200

    assert [age for age in (-300, -3, 0, 3, 30, 300) if confirmed(age)] == [-3, 0, 3]
    slow, slower = leave(sma), leave(sma)
    wait(minutes=5)
    assert confirmed(60, slow) and not confirmed(200, slower)


@pytest.mark.parametrize(
    ("claims", "username", "email"),
    [
        ({"preferred_username": "o'neil@a.example", "xms_edov": True}, "oneil@a.example", True),
        ({"preferred_username": "qa_b.example#EXT#@a.example"}, "qa_b.example", False),
        ({"preferred_username": "_Prüf stand", "xms_edov": False}, "Prufstand", False),
        ({"preferred_username": "試験@a.example", "xms_edov": "1"}, "oneil@a.example", True),
        ({"preferred_username": "qa", "email_verified": False, "xms_edov": True}, "qa", False),
        ({"email_verified": "true", "name": "N" * 256}, "oneil@a.example", True),
    ],
)
def test_any_name_at_the_provider_gives_an_account(db, provider, settings, claims, username, email):
    settings.OIDC_REGISTER, address = True, "o'neil@a.example"
    assert is_in(enter(provider, "-s_9", email=address, **claims))
    new = User.objects.get(oidc_subject="-s_9")
    assert (new.username, new.email) == (username, address if email else "")


@pytest.mark.parametrize("subject", ["-8Zq0_x", "-vQ3", "--Xy7", "-habc"])
def test_commands_take_a_subject_that_starts_with_a_dash(world, provider, subject):
    call_command("linkaccount", "sma", subject, "--no-color", "-v0")
    call_command("adduser", "new", "--oidc-subject", f"{subject}2", "--admin")
    assert enter(provider, subject).get("/").context["user"] == world.sma
    assert enter(provider, f"{subject}2").get("/").context["user"].is_admin
