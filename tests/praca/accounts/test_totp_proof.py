"""Signing with an authenticator app, where the provider cannot have anyone sign in again."""

from urllib.parse import parse_qs

import pytest

from praca.accounts import second_factor, services
from praca.audit.verify import findings
from praca.journal.models import Signature
from tests.praca.accounts.doors import app_code, send_again
from tests.world import PASSWORD, api, browser, fresh

SECRET, VOID, SET_UP = "ABCDEFGH" * 4, "/projects/LV/problems/LV-0001/void/", "/accounts/totp/"
FORM = {"reason": "Filed twice.", "version": 1, "key_of_form": "k"}


@pytest.fixture(autouse=True)
def google(world, provider, settings):
    settings.OIDC_PROOF, settings.OIDC_IS_GOOGLE = "totp", True
    world.file()
    services.link_identity(None, world.sma, "s-1")


@pytest.fixture
def sma(world):
    second_factor.set_up(world.sma, SECRET, "")
    return browser(world.sma)


def at_google(client, provider, leaving, subject):
    address = leaving["Refresh"].removeprefix("0; url=")
    asked = parse_qs(address)
    assert asked["prompt"] == ["select_account"] and "email" in asked["scope"][0]
    return client.get(provider.approve(address, subject, auth_time=None))


def test_a_code_signs_once_and_a_double_click_is_no_second_use(world, sma):
    world.file()
    assert "Your authenticator code" in sma.get(VOID).text
    form = FORM | {"password": app_code(SECRET)}
    assert [sma.post(VOID, form).status_code for _ in range(2)] == [302, 302]
    for again in (form, form | {"key_of_form": "other"}):
        page = sma.post(VOID.replace("0001", "0002"), again)
        assert "used already. Nothing was signed." in page.text and "Filed twice." in page.text
        assert f'value="{form["password"]}"' not in page.text
    assert Signature.objects.get().proved_by == "totp"
    assert "Authenticator app" in sma.get("/projects/LV/problems/LV-0001/").text
    assert findings() == []


def test_a_wrong_code_signs_nothing_however_often_it_is_sent(sma):
    for wrong in ("", PASSWORD, *["000000"] * 9):
        assert sma.post(VOID, FORM | {"password": wrong}).status_code == 400
    assert "Too many wrong codes" in sma.post(VOID, FORM | {"password": app_code(SECRET)}).text
    assert not Signature.objects.exists()


def test_the_providers_word_sets_up_the_first_app_and_does_nothing_else(world, provider):
    client = browser(world.sma)
    assert "You cannot sign until" in client.get("/accounts/security/").text
    for address in (VOID, "/accounts/signing-code/", "/accounts/tokens/new/"):
        page = client.post(address, FORM | {"name": "Script"})
        assert page.status_code == 400 and "First set up an authenticator app" in page.text
    form = {"code": app_code(client.get(SET_UP).context["secret"])}
    assert at_google(client, provider, client.post(SET_UP, form), "s-2").status_code == 403
    back = at_google(client, provider, client.post(SET_UP, form), "s-1")
    assert send_again(client, back, VOID, **FORM).status_code == 400
    recovery = send_again(client, back).context["codes"]

    form = {"code": app_code(client.get(SET_UP).context["secret"])}
    assert client.post(SET_UP, form).status_code == 400, "Another app takes the present one's code."
    assert client.post(SET_UP, form | {"password": recovery[0]}).context["codes"] != recovery
    assert not Signature.objects.exists()


def test_the_api_takes_a_signing_code_and_never_six_digits(world, sma):
    def void(password):
        body = {"reason": "Filed twice.", "password": password}
        return api(world.sma).post(f"/api/v1{VOID}", body, HTTP_IF_MATCH='"1"').status_code

    digits = app_code(SECRET)
    assert void(digits) == 400
    page = sma.post("/accounts/signing-code/", {"password": digits, "key_of_form": "k"})
    assert void(page.context["code"]) == 200
    assert Signature.objects.get().proved_by == "totp_code"


def test_an_account_is_linked_with_its_password_and_no_auth_time(world, provider):
    client = browser(world.engineer)
    assert "Your password" in client.get("/accounts/oidc/link/").text
    at_google(client, provider, client.post("/accounts/oidc/link/", {"password": PASSWORD}), "s-2")
    assert fresh(world.engineer).oidc_subject == "s-2"
