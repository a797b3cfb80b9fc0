"""Every address, as a site administrator who holds every role and is not in the group."""

import re

import pytest
from django.db import transaction
from django.urls import reverse

from growth.status import files, rendering
from praca.notices.models import Notice
from praca.webhooks.models import Delivery
from tests.praca.restrictions.seeding import SECRET, seed, text_of
from tests.praca.web.addresses import PUBLIC, _addresses
from tests.world import api, browser

pytestmark = pytest.mark.django_db

# As long as the secret, and in no record.
ABSENT = "zyxbadger"
_FILTERS = ("q", "title", "supplier", "lot", "part_number", "failure_mode", "test_type")


@pytest.fixture
def addresses(world, monkeypatch, settings):
    """Those of the other walks, and each again with the restricted records and their neighbours."""
    for module in (rendering, files):
        monkeypatch.setattr(module, "pdf_of", lambda *_: b"%PDF")
    usual = [url for url in _addresses(world) if url not in PUBLIC]
    found = dict.fromkeys(usual)
    for word, names in seed(world).items():
        for name in names:
            found |= dict.fromkeys(
                re.sub(f"/{word}/(LV-)?[A-Z]?[0-9]+", f"/{word}/{name}", url) for url in usual
            )
    return [*found, *(url[:-3] + "xlsx" for url in found if url.endswith(".csv"))]


class Reader:
    def __init__(self, user):
        self.pages, self.routes = browser(user), api(user)

    def get(self, url, **query):
        answer = (self.routes if url.startswith("/api/") else self.pages).get(url, query)
        content = b"".join(answer.streaming_content) if answer.streaming else answer.content
        return answer.status_code, f"{answer.get('Location')} {text_of(content)}"


def around(text):
    return [" ".join(each.split()) for each in re.findall(f"(?is).{{0,70}}{SECRET}.{{0,20}}", text)]


def comparable(text, word):
    """Its lines, without the word, random keys and times."""
    return set(re.sub(rf"[\w-]{{16,}}|{word}|[0-9]{{2}}:[0-9:.]+", "", text).splitlines())


def test_no_address_shows_or_matches_the_secret(world, addresses):
    outside, inside, leaks, answered = Reader(world.excluded), Reader(world.sma), {}, []
    for url in addresses:
        status, text = outside.get(url)
        assert status < 500, url
        if SECRET in text.lower():
            leaks[url] = around(text)[:2]
        elif status in (200, 400) and not re.search(r"/LV-[0-9]+[/.]|\.(pdf|xlsx)$", url):
            answered.append((url, text))
    for url, text in answered:
        if 'method="post"' in text.partition("<main")[2] and not url.startswith("/accounts/"):
            with transaction.atomic():  # A form that is refused is drawn by other code.
                if found := around(outside.pages.post(url).text):
                    leaks[f"POST {url}"] = found[:2]
                transaction.set_rollback(True)
    outside = Reader(world.excluded)  # Without the messages that those left.
    for url, text in answered:
        # A page takes the filters that its form has. A route refuses those that it has not.
        names = [name for name in _FILTERS if f'name="{name}"' in text.partition("<main")[2]]
        for name in ["q"] if "/api/" in url or ".csv" in url else names:
            found, missed = (outside.get(url, **{name: word})[1] for word in (SECRET, ABSENT))
            if differences := comparable(found, SECRET) ^ comparable(missed, ABSENT):
                leaks[f"{url}?{name}="] = sorted(differences)[:2]
    assert not leaks, "\n".join(f"{url} {found}" for url, found in leaks.items())
    assert len(answered) > 150  # Refusing everything would pass too.

    stranger = Reader(world.outsider)  # A lesson can be published to the whole site.
    for url in (url for url in addresses if "/projects/" not in url and "/accounts/" not in url):
        assert SECRET not in stranger.get(url)[1], url
    assert "LV-L" not in stranger.get("/go/", q=SECRET)[1]

    told = Notice.objects.filter(user=world.excluded).values()
    assert told
    assert SECRET not in f"{list(told)} {list(Delivery.objects.values())}"
    for url in (
        "/projects/LV/problems/",
        "/projects/LV/problems/LV-0001/",
        "/api/v1/projects/LV/status/",
        reverse("api-export-project", kwargs={"project": "LV"}),
    ):
        assert SECRET in inside.get(url)[1], url
