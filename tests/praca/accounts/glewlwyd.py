"""Glewlwyd, a real OpenID Connect provider, on loopback.

GLEWLWYD_ROOT names the folder that Debian's package is unpacked in; `.ci/run` shows how.
"""

import os
import sqlite3
from contextlib import closing, suppress
from pathlib import Path
from urllib.parse import parse_qsl, urlsplit

import pytest
import requests
from cryptography.hazmat.primitives import serialization as pem
from cryptography.hazmat.primitives.asymmetric import rsa

from tests.praca.accounts.oauth_toolkit import CALLBACK, CLIENT, PASSWORD, SECRET
from tests.processes.process import Process, eventually, free_port

_MODULES = {"USER": "user", "USER_MIDDLEWARE": "user", "CLIENT": "client", "AUTH_SCHEME": "scheme"}


class Visitor(requests.Session):
    """One browser at the provider. It makes the calls that Glewlwyd's sign-in page does."""

    def __init__(self, api):
        super().__init__()
        self.api, self.trust_env = api, False

    def call(self, method, path, **body):
        answer = self.request(method, f"{self.api}/{path}", json=body)
        assert answer.ok, answer.text

    def sign_in(self, name):
        self.call("POST", "auth/", username=name, password=PASSWORD)
        self.call("PUT", f"auth/grant/{CLIENT}", scope="openid")

    def follow(self, address, name):
        """Gives the address that it is sent back to."""
        page = self.get(address, allow_redirects=False).headers["Location"]
        self.sign_in(name)
        onward = dict(parse_qsl(urlsplit(page).query))["callback_url"]
        return self.get(f"{onward}&g_continue", allow_redirects=False).headers["Location"]


def _start(root, folder, port):
    with closing(sqlite3.connect(folder / "glewlwyd.db")) as database:
        schema = root / "usr/share/dbconfig-common/data/glewlwyd/install/sqlite3"
        database.executescript(f"PRAGMA synchronous=OFF; {schema.read_text()}")
    options = {
        "BIND_ADDRESS": "127.0.0.1",
        "PORT": port,
        "EXTERNAL_URL": f"http://127.0.0.1:{port}",
        "API_PREFIX": "api",
        "LOGIN_URL": "login.html",
        "COOKIE_SECURE": 0,
        "LOG_MODE": "console",
        "DATABASE_TYPE": "sqlite3",
        "DATABASE_SQLITE3_PATH": folder / "glewlwyd.db",
    }
    for kind, name in (_MODULES | {"PLUGIN": "plugin"}).items():
        options[f"{kind}_MODULE_PATH"] = root / "usr/lib/glewlwyd" / name
    environment = {f"GLWD_{name}": str(value) for name, value in options.items()}
    environment["LD_LIBRARY_PATH"] = ":".join(map(str, root.glob("usr/lib/*-linux-gnu")))
    return Process([root / "usr/bin/glewlwyd", "-e"], environment, folder / "glewlwyd.log")


def _configure(api):
    admin = Visitor(api)

    def answers():
        with suppress(requests.ConnectionError):
            admin.call("POST", "auth/", username="admin", password="password")  # As it is shipped.
            return True

    eventually(answers, "Glewlwyd")
    key = rsa.generate_private_key(65537, 2048)
    private = key.private_bytes(pem.Encoding.PEM, pem.PrivateFormat.PKCS8, pem.NoEncryption())
    public = key.public_key().public_bytes(pem.Encoding.PEM, pem.PublicFormat.SubjectPublicKeyInfo)
    parameters = {
        "iss": f"{api}/oidc",
        "jwt-type": "rsa",
        "jwt-key-size": "256",
        "key": private.decode(),
        "cert": public.decode(),
        "auth-type-code-enabled": True,
        "pkce-allowed": True,
        "pkce-required": True,
        "allowed-scope": ["openid"],
    }
    admin.call("POST", "mod/plugin/", module="oidc", name="oidc", parameters=parameters)
    admin.call(
        "POST",
        "client/",
        client_id=CLIENT,
        password=SECRET,
        confidential=True,
        redirect_uri=[CALLBACK],
        authorization_type=["code"],
        token_endpoint_auth_method=["client_secret_basic", "client_secret_post"],
        scope=[],
    )
    for name in ("sma", "other"):
        admin.call("POST", "user/", username=name, password=PASSWORD, scope=["openid", "g_profile"])


@pytest.fixture
def glewlwyd(settings, tmp_path):
    """Gives a browser at the provider, which has the accounts `sma` and `other`."""
    if not (root := os.environ.get("GLEWLWYD_ROOT")):
        assert not os.environ.get("CI"), "CI must test against a real provider"
        pytest.skip("set GLEWLWYD_ROOT to test against a real provider")
    port = free_port()
    api, server = f"http://127.0.0.1:{port}/api", _start(Path(root), tmp_path, port)
    try:
        _configure(api)
        settings.OIDC_ISSUER = f"{api}/oidc"
        settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = CLIENT, SECRET
        yield Visitor(api)
    finally:
        server.kill()
        print(server.output)
