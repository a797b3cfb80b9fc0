"""Every address, by every method, for a guest. All that they must not see holds a secret word.

The walk finds new addresses by itself. A members' address that answers a guest must be listed.
"""

import datetime
import re

import pytest
from django.core import mail
from django.urls import resolve
from django.utils import timezone

from praca.guests import comments, tasks
from praca.guests.models import GuestNotice
from praca.notices.models import Notice
from praca.problems import services as problems
from praca.problems.models import Problem
from praca.projects import services as projects
from praca.projects.models import Membership, Project
from tests.praca.guests.records import guest, send_file, share
from tests.praca.printing.reading import Printed
from tests.praca.web.addresses import MARKUP, urls  # noqa: F401
from tests.praca.web.walking import walk
from tests.world import api, browser

# The word in every text of the walk's records, and the number of any other record of the project.
SECRET = re.compile(r"planted|LV-(?!0001)[A-Z]*[0-9]{3,}")
OWN_ACCOUNT = re.compile(
    r"/(accounts/(password|security|signing-code|oidc/link|tokens|totp)|api/v1/(me|tokens))/.*"
)
HOMES = {"home", "shared_with_you", "api-projects-list"}
SHARED = HOMES | {
    "project",
    "problems",
    "problem",
    "problem_pdf",
    "problem_comment",
    "attach",
    "api-projects-detail",
    "api-problems-list",
    "api-problems-detail",
    "api-problem-pdf",
    "api-comments-list",
    "api-attachments-list",
}
SEARCHES = ("/search/", "/go/", "/problems/", "/trace/", "/lessons/", "/projects/LV/problems/")


@pytest.fixture
def reader(world, urls, settings):  # noqa: F811
    """A guest with sections A and B of LV-0001, which alone are cleared of the word."""
    settings.MAIL_ON, settings.SITE_URL = True, "https://praca.example"
    Project.objects.filter(pk=world.project.pk).update(name="Launcher", marking="Proprietary")
    plain = {"title": "Valve leaks", "description": "It leaked.", "test_type": "", "unit": None}
    Problem.objects.filter(number="LV-0001").update(**plain, item=world.project.root_item)
    problem = Problem.objects.get(number="LV-0001")
    user = guest(world, "reader", email="reader@example.com")
    share(world, problem, user)
    comments.write_to_guests(world.sma, problem, "Please look.", [user])
    # What happens after the share, and would tell a member.
    other = guest(world, "rival", full_name=MARKUP)
    share(world, problem, other)
    send_file(other, problem, MARKUP, MARKUP)
    comments.write_to_guests(world.sma, problem, f"@reader {MARKUP}", [other])
    problems.add_comment(world.sma, problem, f"@reader {MARKUP}")
    return user


def text_of(response):
    body = response.getvalue()
    text = Printed(body).text if body.startswith(b"%PDF") else body.decode("latin1")
    return f"{text} {response.headers}"


def is_open(url):
    """Other apps' addresses that are made for guests. They must hold no secret either."""
    view = resolve(url).func
    return getattr(getattr(view, "cls", view), "open_to_guests", False)


def faults_for(user, addresses, answered):
    """`answered` says whether an address may give them anything but a refusal."""
    clients, faults, reached = (browser(user), api(user)), [], set()
    for url, method, response, written, shown in walk(addresses, *clients):
        status, leak = response.status_code, SECRET.search(text_of(response))
        if answered(url) or OWN_ACCOUNT.fullmatch(url):
            fine = status < 500 and "journal_entry" not in written
        else:
            fine = status in (404, 405) and not written
        if shown or (status == 200 and method == "GET"):
            reached.add(resolve(url).url_name)
        if leak or not fine:
            faults.append(f"{method} {url}: {status} {written or ''} {leak or ''}")
    for url in SEARCHES:
        for client, prefix in zip(clients, ("", "/api/v1"), strict=True):
            response = client.get(f"{prefix}{url}?q=planted")
            if prefix and response.status_code == 200 and response.json().get("count"):
                faults.append(f"{prefix}{url} counts the word")
            # A page repeats the query, so ask for the word's start.
            if SECRET.search(text_of(client.get(f"{prefix}{url}?q=plante"))):
                faults.append(f"{prefix}{url} finds the word")
    return faults, reached


def test_a_guest_gets_only_what_is_shared(reader, urls):  # noqa: F811
    tasks.send_mail()
    letters = [each for each in mail.outbox if each.to == [reader.email]]
    notices = GuestNotice.objects.filter(share__user=reader)
    assert len(letters) == len(notices) == 2
    assert not SECRET.search(str([(m.subject, m.body) for m in letters] + [*notices.values()]))
    assert not Notice.objects.filter(user=reader)

    faults, reached = faults_for(
        reader, urls, lambda url: resolve(url).url_name in SHARED or is_open(url)
    )
    assert not faults, "\n".join(faults)
    assert reached >= SHARED


def test_nor_does_a_guest_who_is_a_member_of_another_project(world, reader, urls):  # noqa: F811
    own = projects.create_project(world.root, "OWN", name="Their own")
    projects.set_roles(world.root, own, reader, ["engineer", "sma", "admin"])
    # What S&MA published to the whole site is for them too, as a member there.
    world.project.lessons.update(audience="project")

    def answered(url):
        return "/projects/LV/" not in url or resolve(url).url_name in SHARED or is_open(url)

    faults, reached = faults_for(reader, urls, answered)
    assert not faults, "\n".join(faults)
    assert reached >= SHARED


def test_nothing_is_left_after_the_last_day(reader, urls):  # noqa: F811
    yesterday = timezone.localdate() - datetime.timedelta(days=1)
    Membership.objects.filter(user=reader).update(guest_until=yesterday)
    tasks.send_mail()
    assert not [each for each in mail.outbox if each.to == [reader.email]]

    faults, _ = faults_for(reader, urls, lambda url: resolve(url).url_name in HOMES)
    assert not faults, "\n".join(faults)
    for response in (browser(reader).get("/"), api(reader).get("/api/v1/projects/")):
        assert response.status_code == 200 and "LV" not in re.sub(r'value="\w+"', "", response.text)
