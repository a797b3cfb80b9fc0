import pytest
from django.core.exceptions import ValidationError
from django.test import Client

from praca.accounts import services
from praca.journal.models import Entry
from tests.world import PASSWORD, api, browser, fresh


def sign_in(name, password):
    client = Client()
    client.post("/accounts/login/", {"login": name, "password": password})
    return client.get("/").status_code == 200


def test_signing_in_takes_the_name_in_any_case_and_only_the_right_password(world):
    assert sign_in("Engineer", PASSWORD)
    assert not sign_in("engineer", "wrong")
    assert not sign_in("nobody", PASSWORD)


def test_nobody_can_sign_themselves_up(world):
    assert Client().get("/accounts/signup/").status_code == 404


@pytest.mark.parametrize(
    ("name", "password", "field"),
    [
        ("ENGINEER", PASSWORD, "username"),
        ("a b", PASSWORD, "username"),
        ("new", "short", "password"),
    ],
)
def test_a_bad_account_is_refused(world, name, password, field):
    with pytest.raises(ValidationError, match=field):
        services.create_user(world.root, name, password)


def test_changing_ones_password_is_journalled(world):
    new = "another long phrase"
    form = {"oldpassword": PASSWORD, "password1": new, "password2": new}
    browser(world.sma).post("/accounts/password/", form)
    assert sign_in("sma", new)
    assert Entry.objects.about(world.sma).first().action == "account.password_changed"


def test_an_administrator_cannot_set_a_signers_password(world):
    body = {"password": "chosen by the admin"}
    response = api(world.root).patch("/api/v1/users/sma/", body, HTTP_IF_MATCH='"1"')
    assert response.status_code == 400
    assert fresh(world.sma).check_password(PASSWORD)


def test_only_a_site_administrator_manages_accounts(world):
    for url in ("/accounts/", "/accounts/new/", f"/accounts/{world.admin.pk}/"):
        assert browser(world.admin).post(url, {"is_admin": "on", "version": 1}).status_code == 403
    assert api(world.admin).get("/api/v1/users/").status_code == 403


def test_an_inactive_account_loses_its_session_and_tokens(world):
    page, token = browser(world.engineer), api(world.engineer)
    services.edit_user(world.root, world.engineer, 1, is_active=False)
    assert page.get("/").status_code == 302
    assert token.get("/api/v1/projects/").status_code == 401
    assert not sign_in("engineer", PASSWORD)


def test_an_administrator_cannot_lock_themselves_out(world):
    with pytest.raises(ValidationError, match="is_admin"):
        services.edit_user(world.root, world.root, 1, is_admin=False)
