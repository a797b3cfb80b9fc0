import pytest
from django.contrib.sessions.models import Session
from django.db import connection
from django.test import Client
from django.test.utils import CaptureQueriesContext

from praca.accounts import services, signing_codes, tasks
from praca.accounts.models import Attempts, SigningCode, User
from praca.common.idempotency import request_digest
from tests.praca.accounts.doors import actions, is_in, send_again, sign_in
from tests.world import PASSWORD, api, browser, fresh

NEW_REPORT = "/projects/LV/problems/new/"


@pytest.fixture
def typed(world):
    texts = {"title": "Valve <i>leaks", "description": "Long\r\ntext"}
    return texts | {"date_identified": "2024-01-01", "item": world.project.items.get().pk}


def test_use_keeps_a_session_until_its_fixed_end_and_polling_does_not(world, settings, wait):
    settings.SESSION_IDLE_SECONDS, settings.SESSION_COOKIE_AGE = 1800, 3600
    busy, polling, alive = sign_in("sma"), sign_in("sma"), []
    for _ in range(3):
        wait(minutes=21)
        poll = polling.get("/projects/LV/figures/", headers={"HX-Request": "true"})
        alive.append((is_in(busy), poll.status_code))
    assert alive == [(True, 200), (True, 401), (False, 401)]


def test_a_page_reads_the_session_once_and_seldom_writes_it(world, wait):
    def statements():
        with CaptureQueriesContext(connection) as queries:
            assert is_in(client)
        return [query["sql"].split()[0] for query in queries if "django_session" in query["sql"]]

    client = sign_in("sma")
    wait(minutes=4)
    assert statements() == ["SELECT"]
    wait(minutes=2)
    assert [statements(), statements()] == [["SELECT", "UPDATE"], ["SELECT"]]


def test_a_session_from_an_earlier_release_goes_on_and_then_ends(world, wait):
    client = browser(world.sma)
    session = client.session
    del session["began"], session["seen"]
    session.save()
    assert is_in(client)
    wait(hours=9)
    assert not is_in(client)


def test_a_form_sent_too_late_is_handed_back_without_its_password(world, typed, wait):
    client = sign_in("engineer")
    wait(hours=9)
    page = client.post(NEW_REPORT, typed | {"password": PASSWORD})
    assert page.status_code == 401 and "Valve &lt;i&gt;leaks" in page.text
    assert PASSWORD not in page.text and "no-store" in page["Cache-Control"]
    assert send_again(sign_in("engineer", client=client), page).status_code == 302
    assert world.project.problems.get().description.splitlines() == ["Long", "text"]


def test_so_is_one_from_before_a_new_sign_in_but_not_one_from_another_site(world, typed):
    client = Client(enforce_csrf_checks=True)
    client.force_login(world.engineer)
    for origin in ({}, {"Origin": "http://elsewhere.example"}, {"Origin": "null"}):
        page = client.post(NEW_REPORT, typed, headers=origin)
        assert page.status_code == 403 and "leaks" not in page.text
    page = client.post(NEW_REPORT, typed, headers={"Origin": "http://testserver"})
    assert page.status_code == 403 and not world.project.problems.exists()
    assert send_again(client, page).status_code == 302


def test_what_has_run_out_is_pruned(world, wait):
    sign_in("sma")
    signing_codes.issue(world.sma, signing_codes.FOR_THE_API)
    wait(hours=9)
    client = sign_in("engineer")
    tasks.prune()
    assert [model.objects.count() for model in (Session, Attempts, SigningCode)] == [1, 1, 0]
    assert is_in(client)


def test_coming_back_revives_no_session_or_token(world):
    problem = world.file()
    page, token = browser(world.engineer), api(world.engineer)
    services.edit_user(world.root, world.engineer, 1, is_active=False)
    assert [each.state for each in world.engineer.tokens.all()] == ["revoked"]
    assert "engineer" in browser(world.sma).get(problem.get_absolute_url()).text
    services.edit_user(world.root, world.engineer, 2, is_active=True)
    assert not is_in(page) and token.get("/api/v1/me/").status_code == 401
    assert actions(world.engineer)[:4] == ["reactivated", "edited", "deactivated", "edited"]
    assert is_in(sign_in("engineer"))


def test_nor_for_an_account_that_an_earlier_release_deactivated(world):
    page, token = browser(world.engineer), api(world.engineer)
    User.objects.filter(pk=world.engineer.pk).update(is_active=False)
    services.edit_user(world.root, fresh(world.engineer), 1, is_active=True)
    assert not is_in(page) and token.get("/api/v1/me/").status_code == 401


def test_nor_is_another_sites_form_handed_back_by_a_page_that_takes_files(world):
    """These check the CSRF token only after the sign-in."""
    url, client = f"{world.file().get_absolute_url()}attachments/new/", Client()
    for origin, status in (("http://elsewhere.example", 302), ("http://testserver", 401)):
        page = client.post(url, {"caption": "Planted"}, headers={"Origin": origin})
        assert (page.status_code, "Planted" in page.text) == (status, status == 401)


def test_an_extra_field_is_no_secret_whatever_its_name(world, typed):
    forms = [typed | {"extra_fields.password_set": value} for value in ("Twice", "Never")]
    assert "Twice" in Client().post(NEW_REPORT, forms[0]).text
    assert len({request_digest(NEW_REPORT, form) for form in forms}) == 2
