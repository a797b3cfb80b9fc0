"""Going through the sign-in pages as a browser does."""

import base64
import time
from html.parser import HTMLParser

from cryptography.hazmat.primitives.hashes import SHA1
from cryptography.hazmat.primitives.twofactor.totp import TOTP
from django.test import Client

from praca.journal.models import Entry
from tests.world import PASSWORD


def sign_in(name, password=PASSWORD, client=None):
    client = client or Client()
    client.answer = client.post("/accounts/login/", {"login": name, "password": password})
    return client


def is_in(client):
    return client.get("/accounts/tokens/").status_code == 200


def actions(user):
    """Newest first."""
    return [entry.action.removeprefix("account.") for entry in Entry.objects.about(user)]


def app_code(secret, steps=0):
    app = TOTP(base64.b32decode(secret), 6, SHA1(), 30)
    return app.generate(time.time() + 30 * steps).decode()


class _KeptForm(HTMLParser):
    def __init__(self, page):
        super().__init__()
        self.address, self.fields = None, {}
        self.inside = False
        self.feed(page.text)

    def handle_starttag(self, tag, attributes):
        given = dict(attributes)
        if given.get("id") == "kept":
            self.address, self.inside = given["action"], True
        elif self.inside and tag == "input":
            self.fields.setdefault(given["name"], []).append(given["value"])

    def handle_endtag(self, tag):
        self.inside = self.inside and tag != "form"


def send_again(client, page, address=None, **changes):
    """Press the button on a page that hands a form back."""
    form = _KeptForm(page)
    return client.post(address or form.address, form.fields | changes)
