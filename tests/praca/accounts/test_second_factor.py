import pytest
from django.core.management import call_command
from django.test import Client
from rest_framework.test import APIClient

from praca.accounts import second_factor, services
from praca.accounts.tokens import create_token
from praca.audit.findings import Places
from praca.audit.rows import check_rows
from praca.journal.models import Entry
from tests.praca.accounts.doors import actions, app_code, is_in, sign_in
from tests.world import PASSWORD, api, browser, fresh, version

SECRET, CODE = "ABCDEFGH" * 4, "/accounts/login/code/"


@pytest.fixture
def codes(world):
    return second_factor.set_up(world.sma, SECRET, "")


def enter(code):
    client = sign_in("sma")
    assert client.answer.url == CODE and not is_in(client)
    client.answer = client.post(CODE, {"code": code})
    return client


def works(secret):
    return APIClient().get("/api/v1/me/", HTTP_AUTHORIZATION=f"Token {secret}").status_code == 200


def test_setting_up_takes_password_and_code_and_journals_no_secret(world):
    client, other = browser(world.sma), browser(world.sma)
    secret = client.get("/accounts/totp/").context["secret"]
    good = {"code": app_code(secret), "password": PASSWORD}
    for wrong in ({"code": "é"}, {"code": app_code(secret, 5)}, {"password": "wrong"}):
        assert client.post("/accounts/totp/", good | wrong).status_code == 400
    codes = client.post("/accounts/totp/", good | {"key_of_form": "k"}).context["codes"]
    assert len(set(codes)) == 10 and is_in(client) and not is_in(other)
    assert not is_in(enter(good["code"])) and is_in(enter(app_code(secret, 1)))
    assert actions(world.sma)[0] == "second_factor_set_up"
    assert secret not in str(list(Entry.objects.values())) + str(dict(client.session))
    assert list(check_rows(Places())) == []


def test_each_code_works_once(world, codes):
    for code in (app_code(SECRET), codes[0]):
        assert is_in(enter(f" {code[:3]} {code[3:]}")) and not is_in(enter(code))
    assert actions(world.sma)[0] == "recovery_code_used"
    page = browser(world.sma).post("/accounts/totp/recovery-codes/", {"password": PASSWORD})
    assert not is_in(enter(codes[1])) and is_in(enter(page.context["codes"][0]))
    assert Client().post(CODE, {"code": page.context["codes"][1]}).url == "/accounts/login/"


def test_guessing_is_cut_off_however_often_the_password_is_given(codes, wait):
    for _ in range(10):
        enter("guess")
    assert "Too many wrong codes" in enter(app_code(SECRET)).answer.text
    wait(minutes=61)
    assert is_in(enter(app_code(SECRET)))


def test_a_sign_in_left_half_done_can_be_cancelled_and_ends_with_the_account(world, codes):
    cancelled, waiting = sign_in("sma"), sign_in("sma")
    cancelled.post("/accounts/logout/")
    assert cancelled.get("/accounts/login/").status_code == 200
    services.edit_user(world.root, world.sma, version(world.sma), is_active=False)
    assert waiting.post(CODE, {"code": codes[0]}).url == "/accounts/login/"


def test_a_required_factor_comes_before_everything(world, settings):
    settings.REQUIRE_TOTP = True
    client = sign_in("sma")
    assert client.get("/").url == "/accounts/totp/"
    assert client.post("/accounts/tokens/new/", {"name": "Way round"}).status_code == 401
    code = app_code(client.get("/accounts/totp/").context["secret"])
    client.post("/accounts/totp/", {"code": code, "password": PASSWORD})
    made = client.post("/accounts/tokens/new/", {"name": "Bench", "password": PASSWORD})
    assert works(made.context["secret"])
    assert client.post("/accounts/totp/remove/", {"password": PASSWORD}).status_code == 409
    settings.REQUIRE_TOTP = False
    client.post("/accounts/totp/remove/", {"password": PASSWORD})
    assert actions(world.sma)[0] == "second_factor_removed" and is_in(sign_in("sma"))


def test_a_password_alone_makes_no_token_that_gets_round_it(world, settings):
    _, earlier = create_token(world.sma, world.sma)
    client, body = api(world.sma), {"password": PASSWORD}
    settings.REQUIRE_TOTP = True
    assert not works(earlier) and works(services.issue_token(world.sma))
    assert client.post("/api/v1/tokens/", body).status_code == 403
    second_factor.set_up(world.sma, SECRET, "")
    assert not works(earlier)
    for wrong in ({}, {"code": "1"}, {"code": None}):
        assert list(client.post("/api/v1/tokens/", body | wrong).json()["errors"]) == ["code"]
    assert works(client.post("/api/v1/tokens/", body | {"code": app_code(SECRET)}).json()["token"])


@pytest.mark.parametrize("by", ["page", "api", "command"])
def test_an_administrator_or_the_command_resets_it(world, codes, by):
    session = browser(world.sma)
    if by == "page":
        browser(world.root).post(f"/accounts/{world.sma.pk}/reset-totp/")
    elif by == "api":
        assert api(world.root).post("/api/v1/users/sma/reset-totp/").json()["has_totp"] is False
    else:
        call_command("resettotp", "sma")
    assert actions(world.sma)[0] == "second_factor_reset"
    assert not is_in(session) and is_in(sign_in("sma"))


def test_no_one_resets_their_own(world):
    second_factor.set_up(world.root, SECRET, "")
    assert api(world.root).post("/api/v1/users/root/reset-totp/").status_code == 409
    assert fresh(world.root).has_totp


@pytest.mark.parametrize("address", ["/accounts/totp/", "/accounts/totp/recovery-codes/"])
def test_reloading_shows_the_same_recovery_codes_for_ten_minutes(world, codes, wait, address):
    client = browser(world.sma)
    code = app_code(client.get("/accounts/totp/").context["secret"])
    form = {"code": code, "password": PASSWORD, "key_of_form": "k"}
    first, again = (client.post(address, form).context["codes"] for _ in range(2))
    assert first == again != codes and first[0] not in str(dict(client.session))
    wait(minutes=11)
    late = client.post(address, form, follow=True).text
    assert "saved already" in late and "Nothing was saved" not in late and first[0] not in late
    assert is_in(enter(first[0]))
