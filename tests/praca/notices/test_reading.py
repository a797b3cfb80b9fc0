"""The page of notices and its routes."""

import pytest
from django.db import connection
from django.test.utils import CaptureQueriesContext

from praca.notices.models import Notice
from praca.problems import services as problems
from praca.projects import services as projects
from tests.world import api, browser

ROUTE = "/api/v1/notices/"


def mention(world, problem, text="Look"):
    problems.add_comment(world.engineer, problem, f"{text} @viewer")
    return Notice.objects.filter(user=world.viewer).first()


def unread(world):
    return [row["id"] for row in api(world.viewer).get(f"{ROUTE}?unread=true").json()["results"]]


def test_opening_a_notice_marks_it_read_and_leads_to_its_subject(world):
    client = browser(world.viewer)
    assert "None yet." in client.get("/notices/").text
    problem = world.file(title="<i>Leak")
    first, second = mention(world, problem, "<i>First"), mention(world, problem)
    page = client.get("/notices/").text
    assert 'aria-label="Notices 2 unread"' in page
    assert "&lt;i&gt;Leak" in page and "&lt;i&gt;First" in page and "<i>" not in page
    assert client.get(f"/notices/{first.pk}/").url == "/projects/LV/problems/LV-0001/#comments"
    assert 'aria-label="Notices 1 unread"' in client.get("/").text
    assert "First" not in client.get("/notices/?unread").text
    assert unread(world) == [second.pk]


def test_marking_all_read_spares_what_came_after_the_page_was_opened(world):
    problem, client = world.file(), browser(world.viewer)
    mention(world, problem)
    seen = client.get("/notices/").context["newest_unread"]
    later = mention(world, problem)
    client.get("/notices/read-all/")
    assert (
        "Marked 1 as read" in client.post("/notices/read-all/", {"up_to": seen}, follow=True).text
    )
    assert unread(world) == [later.pk]


def test_the_api_lists_filters_and_marks(world):
    problem, client = world.file(), api(world.viewer)
    first, second, third = (mention(world, problem) for _ in range(3))
    answer = client.post(f"{ROUTE}{third.pk}/read/").json()
    assert answer["read_at"] and answer["url"] == f"/notices/{third.pk}/"
    assert (answer["project"], answer["subject"], answer["actor"]) == ("LV", "LV-0001", "engineer")
    counts = {"": 3, "unread=false": 1, "kind=mention&project=lv": 3, "kind=overdue": 0}
    assert {query: client.get(f"{ROUTE}?{query}").json()["count"] for query in counts} == counts
    assert client.get(f"{ROUTE}?unread=perhaps").status_code == 400
    assert client.post(f"{ROUTE}read-all/", {"up_to": first.pk}).json() == {"marked": 1}
    assert unread(world) == [second.pk]
    assert client.post(f"{ROUTE}read-all/").json() == {"marked": 1}


def test_a_notice_is_for_its_reader_alone_and_only_while_a_member(world):
    notice = mention(world, world.file())
    projects.set_roles(world.root, world.project, world.viewer, [])
    for user in (world.viewer, world.sma, world.root):
        page, client = browser(user), api(user)
        assert page.get(f"/notices/{notice.pk}/").status_code == 404
        assert client.post(f"{ROUTE}{notice.pk}/read/").status_code == 404
        assert client.get(ROUTE).json()["count"] == 0
        assert client.post(f"{ROUTE}read-all/").json() == {"marked": 0}
        text = page.get("/notices/").text
        assert "LV-0001" not in text and 'class="count"' not in text


@pytest.mark.parametrize("url", ["/notices/", ROUTE, "/projects/LV/problems/LV-0001/"])
def test_more_notices_and_watchers_take_no_more_queries(world, url):
    problem, counts = world.file(), []
    client = (api if url == ROUTE else browser)(world.viewer)
    for batch in range(2):
        for number in range(3):
            problems.add_comment(world.member(f"e{batch}{number}", "engineer"), problem, "@viewer")
        with CaptureQueriesContext(connection) as queries:
            assert client.get(url).status_code == 200
        counts.append(len(queries))
    assert counts[0] == counts[1]


def test_each_person_chooses_their_mail_and_learns_their_address(world):
    page, client, url = browser(world.viewer), api(world.viewer), "/notices/preferences/"
    text = page.get(url).text
    assert "has no e-mail address" in text and "sends no mail at present" in text
    assert page.post(url, {"delivery": "weekly"}).status_code == 400
    assert page.post(url, {"delivery": "digest"}).status_code == 302
    type(world.viewer).objects.filter(pk=world.viewer.pk).update(email="viewer@example.org")
    assert "viewer@example.org" in page.get(url).text

    choice = client.get(f"/api/v1{url}").json()
    assert choice == {"delivery": "digest", "email": "viewer@example.org", "mail_on": False}
    assert client.post(f"/api/v1{url}", choice | {"delivery": "none"}).json()["delivery"] == "none"
    for body in ({"delivery": "weekly"}, {"email": "other@example.org"}):
        assert client.post(f"/api/v1{url}", body).status_code == 400
    assert api(world.sma).get(f"/api/v1{url}").json()["delivery"] == "each"


def test_a_request_to_sign_is_read_once_it_is_answered(world):
    def asked():
        unread = Notice.objects.unread().filter(kind="signature")
        return {notice.user.username for notice in unread}

    world.member("sma2", "sma")
    problem = world.in_review()
    assert asked() == {"sma", "sma2"}
    world.sign(problem, world.sma)
    assert asked() == set()
    world.sign(problem, world.engineer)
    world.finish_actions(problem)
    assert asked() == {"sma", "sma2"}
    world.advance(problem, "closed")
    assert asked() == set()
