"""A small OpenID Connect provider on loopback, which can be made to answer wrongly.

oidc-provider-mock sends no `auth_time`, and knows neither `prompt` nor PKCE.
"""

import base64
import hashlib
import json
import secrets
import threading
import time
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, urlencode, urlsplit

import jwt
import pytest
from cryptography.hazmat.primitives.asymmetric import ec

CLIENT, SECRET = "praca", "client secret"
PAGE = """<!doctype html><title>Provider</title><link rel="icon" href="data:,">
<form method="post"><label>Subject <input name="sub"></label><button>Continue</button></form>"""


class Provider(ThreadingHTTPServer):
    def __init__(self):
        super().__init__(("127.0.0.1", 0), Handler)
        self.issuer = f"http://127.0.0.1:{self.server_port}"
        self.key = ec.generate_private_key(ec.SECP256R1())
        self.grants, self.profiles = {}, {}

    def approve(self, address, sub, /, **claims):
        """Sign `sub` in, and give the address that the browser is sent back to."""
        asked, now = dict(parse_qsl(urlsplit(address).query)), int(time.time())
        assert (asked["client_id"], asked["code_challenge_method"]) == (CLIENT, "S256")
        usual = {"iss": self.issuer, "sub": sub, "aud": CLIENT, "nonce": asked["nonce"]}
        usual |= {"iat": now, "exp": now + 300}
        # As a real one does, it relies on its own session unless it is told not to.
        afresh = (asked.get("prompt"), asked.get("max_age")) == ("login", "0")
        usual["auth_time"] = now if afresh else now - 3600
        code = secrets.token_hex(8)
        self.grants[code] = asked, {k: v for k, v in (usual | claims).items() if v is not None}
        return f"{asked['redirect_uri']}?{urlencode({'code': code, 'state': asked['state']})}"

    def exchange(self, form):
        asked, claims = self.grants.pop(form["code"], ({}, None))
        hashed = hashlib.sha256(form["code_verifier"].encode()).digest()
        if (
            (form["client_id"], form["client_secret"]) != (CLIENT, SECRET)
            or asked.get("code_challenge") != base64.urlsafe_b64encode(hashed).decode().rstrip("=")
            or asked["redirect_uri"] != form["redirect_uri"]
        ):
            return 400, {"error": "invalid_grant"}
        self.profiles[access := secrets.token_hex(8)] = claims
        return 200, {"access_token": access, "id_token": jwt.encode(claims, self.key, "ES256")}


class Handler(BaseHTTPRequestHandler):
    def do_GET(self):
        issuer = self.server.issuer
        if self.path == "/.well-known/openid-configuration":
            ends = {
                f"{e}_endpoint": f"{issuer}/{e}" for e in ("authorization", "token", "userinfo")
            }
            self.answer(200, {"issuer": issuer, "jwks_uri": f"{issuer}/keys", **ends})
        elif self.path == "/userinfo":
            self.answer(200, self.server.profiles[self.headers["Authorization"].split()[1]])
        elif self.path.startswith("/authorization"):
            self.answer(200, PAGE)
        else:
            self.answer(404, {})

    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        if self.path == "/token":
            self.answer(*self.server.exchange(form))
        else:
            self.answer(303, "", Location=self.server.approve(self.path, form["sub"]))

    def answer(self, status, body, **headers):
        page = isinstance(body, str)
        self.send_response(status)
        self.send_header("Content-Type", "text/html" if page else "application/json")
        for name, value in headers.items():
            self.send_header(name, value)
        self.end_headers()
        self.wfile.write((body if page else json.dumps(body)).encode())

    def log_message(self, *args):
        pass


@pytest.fixture
def provider(settings):
    with Provider() as server:
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        settings.OIDC_ISSUER, settings.OIDC_NAME = server.issuer, "Works ID"
        settings.OIDC_CLIENT_ID, settings.OIDC_CLIENT_SECRET = CLIENT, SECRET
        yield server
        server.shutdown()
