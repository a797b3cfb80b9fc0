"""Single sign-on against providers that are not our own mock."""

import sys
import time
from urllib.parse import urljoin

import pytest
import requests
from django.test import Client

from praca.accounts import oidc_answers
from praca.journal.models import Signature
from tests.praca.accounts import oauth_toolkit
from tests.praca.accounts.doors import app_code, is_in, send_again
from tests.praca.accounts.glewlwyd import glewlwyd  # noqa: F401
from tests.processes.process import Process, free_port
from tests.world import PASSWORD

pytestmark = pytest.mark.one_database

VOID, FORM = "/projects/LV/problems/LV-0001/void/", {"reason": "Filed twice.", "version": 1}


class ToolkitVisitor(requests.Session):
    """One browser at that provider."""

    asked_for_password = 0

    def follow(self, address, name):
        """Gives the address that it is sent back to."""
        while not address.startswith(oauth_toolkit.CALLBACK):
            if "/accounts/login/" in address:
                self.asked_for_password += 1
                form = {"username": name, "password": oauth_toolkit.PASSWORD}
                answer = self.post(address, form, allow_redirects=False)
            else:
                answer = self.get(address, allow_redirects=False)
            address = urljoin(address, answer.headers["Location"])
        return address


@pytest.fixture
def toolkit(settings, tmp_path):
    port = free_port()
    server = Process([sys.executable, oauth_toolkit.__file__, str(port)], {}, tmp_path / "log")
    try:
        server.wait_for("Serving")
        settings.OIDC_ISSUER = f"http://127.0.0.1:{port}/o"
        settings.OIDC_CLIENT_ID = oauth_toolkit.CLIENT
        settings.OIDC_CLIENT_SECRET = oauth_toolkit.SECRET
        yield ToolkitVisitor()
    finally:
        server.kill()


def confirm(client, visitor, name, path, form, leaving_out=""):
    address = client.post(path, form)["Refresh"].removeprefix("0; url=")
    return client.get(visitor.follow(address.replace(leaving_out, ""), name))


def link_and_sign_in(world, visitor):
    world.file()
    (client := Client(HTTP_HOST="localhost")).force_login(world.sma)
    linked = confirm(client, visitor, "sma", "/accounts/oidc/link/", {"password": PASSWORD})
    assert linked.status_code == 302
    for name in ("other", "sma"):
        visitor.cookies.clear()
        client = Client(HTTP_HOST="localhost")
        client.get(visitor.follow(client.get("/accounts/oidc/").url, name))
        assert is_in(client) == (name == "sma")
    return client


def test_oauth_toolkit_confirms_a_signature_by_a_fresh_sign_in(world, toolkit, monkeypatch):
    client = link_and_sign_in(world, toolkit)
    with monkeypatch.context() as patch:
        # So that a sign-in is stale after one second, and not after ten.
        patch.setattr(oidc_answers, "_CLOCK_SKEW_SECONDS", 0)
        time.sleep(1)
        skipped = confirm(client, toolkit, "sma", VOID, FORM, leaving_out="&prompt=login")
    assert "did not have you sign in afresh" in skipped.text
    assert "Someone other than" in confirm(client, toolkit, "other", VOID, FORM).text
    assert not Signature.objects.exists()
    before = toolkit.asked_for_password
    send_again(client, confirm(client, toolkit, "sma", VOID, FORM))
    assert (Signature.objects.get().proved_by, toolkit.asked_for_password) == ("oidc", before + 1)


def test_glewlwyd_cannot_so_its_users_sign_with_an_app(world, glewlwyd, settings):  # noqa: F811
    settings.OIDC_PROOF = "totp"
    client = link_and_sign_in(world, glewlwyd)
    settings.OIDC_PROOF = "provider"
    assert confirm(client, glewlwyd, "sma", VOID, FORM).status_code == 403
    settings.OIDC_PROOF = "totp"
    secret = client.get("/accounts/totp/").context["secret"]
    back = confirm(client, glewlwyd, "sma", "/accounts/totp/", {"code": app_code(secret)})
    send_again(client, back)
    client.post(VOID, FORM | {"password": app_code(secret, 1)})
    assert Signature.objects.get().proved_by == "totp"
