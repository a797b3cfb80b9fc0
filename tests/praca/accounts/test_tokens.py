import datetime
import io
import re
import sqlite3
from contextlib import closing
from importlib import import_module

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command
from django.db import connection
from django.utils import timezone
from knox.models import AuthToken
from rest_framework.response import Response
from rest_framework.test import APIClient, APIRequestFactory
from rest_framework.views import APIView

from praca.accounts import commandline, tokens
from praca.accounts.models import Token
from praca.common.errors import Forbidden
from praca.common.models import Receipt
from praca.journal.models import Entry
from tests.world import PASSWORD, api, browser, fresh

TOKENS, ME = "/api/v1/tokens/", "/api/v1/me/"
DAY = datetime.timedelta(days=1)


def holding(secret):
    return APIClient(headers={"Authorization": f"Token {secret}"})


def made(user, **values):
    token, secret = tokens.create_token(user, user, **values)
    return token, holding(secret)


def stored():
    return str([list(model.objects.values()) for model in (Entry, Receipt, Token, AuthToken)])


def test_the_api_makes_one_only_with_the_password_and_gives_its_secret_once(world):
    client, body = api(world.viewer), {"name": "Bench", "read_only": True}
    for password in ({}, {"password": ""}, {"password": "guess"}):
        assert list(client.post(TOKENS, body | password).json()["errors"]) == ["password"]
    body["password"] = PASSWORD
    assert "has passed" in client.post(TOKENS, body | {"expires_on": "2020-01-01"}).text
    first, retry = (client.post(TOKENS, body, headers={"Idempotency-Key": "k"}) for _ in range(2))
    secret = first.json()["token"]
    assert retry.json() == first.json() | {"token": None}
    assert secret not in stored() + client.get(TOKENS).text
    assert holding(secret).get(ME).json()["token"]["name"] == "Bench"
    entry = Entry.objects.about(world.viewer).first()
    assert (entry.actor, entry.action) == (world.viewer, "account.token_issued")
    assert entry.reason.endswith("“Bench”: read only, no expiry.")


def test_the_page_takes_the_password_and_shows_the_secret_once(world):
    page, form = browser(world.viewer), {"name": "Bench", "key_of_form": "k"}
    for unproven in (form, form | {"password": "wrong"}):
        assert page.post("/accounts/tokens/new/", unproven).status_code == 400
    assert not Token.objects.exists()
    form["password"] = PASSWORD
    shown = page.post("/accounts/tokens/new/", form)
    (secret,) = re.findall(r'id="secret" value="(\w+)"', shown.text)
    assert "no-store" in shown["Cache-Control"]
    reloaded = page.post("/accounts/tokens/new/", form, follow=True)
    assert secret not in reloaded.text + stored() + str(page.cookies)
    assert secret[:8] in reloaded.text
    assert holding(secret).get(ME).status_code == 200
    page.post(f"/accounts/tokens/{Token.objects.get().pk}/revoke/")
    assert holding(secret).get(ME).status_code == 401


def test_only_its_owner_or_a_site_administrator_revokes_it(world):
    token, client = made(world.sma)
    revoke = f"{TOKENS}{token.pk}/revoke/"
    assert api(world.admin).post(revoke).status_code == 404
    assert browser(world.admin).post(revoke.replace("/api/v1", "/accounts")).status_code == 404
    assert browser(world.admin).get("/accounts/tokens/all/").status_code == 403
    with pytest.raises(Forbidden):
        tokens.revoke_token(world.admin, token)
    with pytest.raises(Forbidden):
        tokens.create_token(world.root, world.sma)
    root = api(world.root)
    assert root.post(revoke).json()["state"] == "revoked"
    assert (client.get(ME).status_code, root.post(revoke).status_code) == (401, 409)
    entry = Entry.objects.about(world.sma).first()
    assert (entry.actor, entry.action) == (world.root, "account.token_revoked")


def test_it_works_through_its_last_day_and_its_use_is_noted(world):
    today = timezone.localdate()
    token, client = made(world.sma, expires_on=today)
    assert client.get(ME).status_code == 200
    assert timezone.now() - fresh(token).last_used_at < DAY
    Token.objects.update(expires_on=today - DAY)
    refused = client.get(ME)
    assert (refused.status_code, "expired" in refused.text) == (401, True)


def test_a_read_only_token_reads_and_calculates(world):
    world.campaign()
    _, client = made(world.engineer, read_only=True)
    assert client.get("/api/v1/projects/LV/campaigns/").status_code == 200
    for path, body in {
        "calculators/demonstrated": {"prior": 0.5, "effectiveness": 0.5, "tests": 2},
        "projects/LV/campaigns/QUAL/what-if": {"passes": [{"count": 1}]},
        "projects/LV/similar": {"title": "Leak"},
    }.items():
        answer = client.post(f"/api/v1/{path}/", body, headers={"Idempotency-Key": "k"})
        assert answer.status_code == 200, path
    assert not Receipt.objects.exists()
    for refused in (
        client.post(TOKENS, {"password": PASSWORD}),
        client.post("/api/v1/projects/LV/campaigns/QUAL/runs/", {}),
        client.patch("/api/v1/projects/LV/campaigns/QUAL/", {}),
        client.delete("/api/v1/projects/LV/filters/1/"),
    ):
        assert (refused.status_code, refused.json()["code"]) == (403, "read_only_token")


@pytest.mark.parametrize(("read_only", "status"), [(True, 403), (False, 200)])
def test_the_limit_covers_a_route_that_knows_nothing_of_it(world, read_only, status):
    class Later(APIView):
        permission_classes = ()

        def put(self, request):
            return Response()

    _, secret = tokens.create_token(None, world.root, read_only=read_only)
    request = APIRequestFactory().put("/", headers={"Authorization": f"Token {secret}"})
    assert Later.as_view()(request).status_code == status


def test_a_token_of_the_earlier_release_works_and_is_listed(world):
    before, during = (AuthToken.objects.create(world.sma)[1] for _ in range(2))
    import_module("praca.accounts.migrations.0003_earlier_tokens").list_them(apps, None)
    Token.objects.filter(prefix=during[:8]).delete()
    for secret in (before, during):
        assert holding(secret).post("/api/v1/notices/read-all/").status_code == 200
    assert [token.prefix for token in world.sma.tokens.all()] == [during[:8], before[:8]]


def test_the_command_takes_limits_and_prints_only_the_token(world, monkeypatch):
    monkeypatch.setattr(commandline, "prepare_database", lambda: None)
    output = io.StringIO()
    call_command("token", "sma", "--read-only", "--days=30", "--name=Wall", stdout=output)
    (secret,) = output.getvalue().splitlines()
    token = holding(secret).get(ME).json()["token"]
    last_day = str(timezone.localdate() + 30 * DAY)
    assert (token["name"], token["read_only"], token["expires_on"]) == ("Wall", True, last_day)
    for bad in (["--days=0"], ["--days=9999999999"], ["--revoke", "--name=Wall"]):
        with pytest.raises(CommandError):
            call_command("token", "sma", *bad)


@pytest.mark.skipif(connection.vendor != "sqlite", reason="only SQLite has one lock for all")
def test_a_read_does_not_wait_for_a_writer_to_note_its_use(transactional_db, world):
    token, client = made(world.sma)
    with closing(sqlite3.connect(connection.settings_dict["NAME"])) as writer:
        writer.execute("BEGIN IMMEDIATE")
        assert client.get(ME).status_code == 200
    assert fresh(token).last_used_at is None
    assert connection.cursor().execute("PRAGMA busy_timeout").fetchone() == (600_000,)


def test_changing_ones_password_through_the_api(world):
    client, new = api(world.sma), "another long phrase"
    for body, field in (
        ({"password": "guess", "new_password": new}, "password"),
        ({"password": PASSWORD, "new_password": "short"}, "new_password"),
    ):
        assert list(client.post(f"{ME}password/", body).json()["errors"]) == [field]
    body = {"password": PASSWORD, "new_password": new}
    assert client.post(f"{ME}password/", body).status_code == 204
    assert fresh(world.sma).check_password(new)
