"""Mail by XOAUTH2, against a real SMTP server and a mock token endpoint."""

import base64
import io
import json
import threading
from http.server import BaseHTTPRequestHandler, HTTPServer
from urllib.parse import parse_qsl

import pytest
from aiosmtpd.smtp import AuthResult
from django.core.management import CommandError, call_command

from praca.notices.mail.oauth import OAuthBackend
from tests.certificates import server_context
from tests.praca.notices.mailserver import Smtp

ADDRESS = "sma@example.org"


class TokenEndpoint(BaseHTTPRequestHandler):
    def do_POST(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"])).decode()))
        self.server.asked.append(form)
        known = form["client_secret"] == "right"
        token = {"access_token": f"t{len(self.server.asked)}", "expires_in": self.server.seconds}
        self.send_response(200 if known else 401)
        self.end_headers()
        self.wfile.write(json.dumps(token if known else {"error": "invalid_client"}).encode())

    def log_message(self, *args):
        pass


@pytest.fixture
def smtp(settings):
    server = Smtp()
    settings.MAIL_ON, settings.EMAIL_HOST, settings.EMAIL_PORT = True, "127.0.0.1", server.port
    settings.DEFAULT_FROM_EMAIL = "praca@example.org"
    yield server
    server.stop()


@pytest.fixture
def tokens(smtp, settings, tmp_path, monkeypatch):
    """The token endpoint. The SMTP server takes its latest token, unless that is `revoked`."""

    async def sign_in(session, arguments):
        latest = f"user=praca@example.org\1auth=Bearer t{len(server.asked)}\1\1"
        good = base64.b64decode(arguments[1]).decode() == latest and not server.revoked
        return AuthResult(success=good, handled=False)

    context, certificate = server_context(tmp_path)
    monkeypatch.setenv("SSL_CERT_FILE", str(certificate))
    monkeypatch.setattr(OAuthBackend, "_token", ("", 0.0))
    smtp.auth_XOAUTH2 = sign_in
    smtp.start(tls_context=context, auth_required=True)
    with HTTPServer(("127.0.0.1", 0), TokenEndpoint) as server:
        server.asked, server.seconds, server.revoked = [], 3600, False
        threading.Thread(target=server.serve_forever, args=[0.01], daemon=True).start()
        settings.EMAIL_BACKEND = "praca.notices.mail.oauth.OAuthBackend"
        settings.EMAIL_USE_TLS, settings.EMAIL_HOST_USER = True, "praca@example.org"
        settings.MAIL_OAUTH_URL = f"http://127.0.0.1:{server.server_port}/token"
        settings.MAIL_OAUTH_CLIENT_ID, settings.MAIL_OAUTH_CLIENT_SECRET = "praca", "right"
        yield server
        server.shutdown()


def send():
    call_command("sendtestemail", ADDRESS, stdout=io.StringIO())


@pytest.mark.filterwarnings("ignore:Session.login_data")
@pytest.mark.parametrize(("seconds", "fetched"), [(3600, 1), (30, 2)])
def test_a_token_serves_until_it_is_about_to_expire(smtp, tokens, seconds, fetched):
    tokens.seconds = seconds
    send()
    send()
    assert (smtp.recipients, len(tokens.asked)) == ([ADDRESS] * 2, fetched)
    assert tokens.asked[0]["grant_type"] == "client_credentials"


@pytest.mark.filterwarnings("ignore:Session.login_data")
def test_each_refusal_is_named_and_a_refused_token_is_not_used_again(smtp, tokens, settings):
    settings.MAIL_OAUTH_CLIENT_SECRET = "expired"
    with pytest.raises(CommandError, match="PRACA_MAIL_OAUTH_URL gave no token: invalid_client"):
        send()
    settings.MAIL_OAUTH_CLIENT_SECRET, tokens.revoked = "right", True
    with pytest.raises(CommandError, match="was refused: 535"):
        send()
    tokens.revoked = False
    send()
    assert (smtp.recipients, len(tokens.asked)) == ([ADDRESS], 3)
