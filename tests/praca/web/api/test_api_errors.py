"""Whatever goes wrong under /api/, the answer has one shape."""

import pytest
from django.core.exceptions import ValidationError

from praca.projects.api import ProjectViewSet
from tests.world import api

PROJECTS = "/api/v1/projects/"


def kind(response):
    assert response["Content-Type"] == "application/json"
    assert response.json().keys() == {"code", "detail", "errors"}
    return response.status_code, response.json()["code"]


def test_a_request_that_reaches_no_handler(world, client):
    root = api(world.root)
    for url in ("/api/v2/", "/api/v1/projects", f"{PROJECTS}NONE/", f"{PROJECTS}?page=9"):
        assert kind(root.get(url)) == (404, "not_found"), url
    assert kind(root.get("/api/v1/schema/?format=pdf")) == (404, "not_found")
    for url in (PROJECTS, "/api/v1/schema/", "/api/v1/docs/"):
        response = root.put(url)
        assert (kind(response), "GET" in response["Allow"]) == ((405, "method_not_allowed"), True)
    for url in (PROJECTS, "/api/v1/schema/"):
        assert kind(root.get(url, headers={"Accept": "text/csv"})) == (406, "not_acceptable")
        for token in ("wrong", "\xff", "a\0b"):
            response = client.get(url, headers={"Authorization": f"Token {token}"})
            assert kind(response) == (401, "authentication_failed")
    assert kind(root.post(PROJECTS, "a", content_type="text/csv")) == (
        415,
        "unsupported_media_type",
    )
    assert kind(root.get(PROJECTS, headers={"Host": "elsewhere"})) == (400, "bad_request")
    assert kind(root.get(f"{PROJECTS}?{'a=1&' * 2000}")) == (400, "bad_request")


def test_too_many_wrong_passwords(world):
    client = api(world.sma)
    answers = [client.post("/api/v1/tokens/", {"password": "guess"}) for _ in range(11)]
    assert [kind(each) for each in answers[9:]] == [(400, "invalid"), (429, "throttled")]
    assert answers[-1]["Retry-After"] == "300"


def test_a_crash_gives_nothing_away(world, monkeypatch):
    monkeypatch.setattr(ProjectViewSet, "get_queryset", lambda self: {}["private"])
    client = api(world.root)
    client.raise_request_exception = False
    response = client.get(PROJECTS)
    assert (kind(response), "private" in response.text) == ((500, "server_error"), False)


def test_a_name_too_long_for_sqlite_to_compare(world):
    world.campaign()
    client, name = api(world.engineer), "x" * 60_000
    run = {"date": "2024-01-01", "outcome": "pass", "test_type": name}
    assert client.get(f"{PROJECTS}LV/problems/?item={name}").status_code in (200, 400)
    assert client.get(f"{PROJECTS}{name}/").status_code in (400, 404)
    assert kind(client.post(f"{PROJECTS}LV/campaigns/QUAL/runs/", run)) == (400, "invalid")


def test_an_error_that_quotes_half_of_a_surrogate_pair(world, monkeypatch):
    def refuse(routes):
        raise ValidationError({"a\ud83d": "There is no “a\ud83d”."})

    monkeypatch.setattr(ProjectViewSet, "get_queryset", refuse)
    assert kind(api(world.root).get(PROJECTS)) == (400, "invalid")


def test_a_body_over_the_limit(world):
    response = api(world.engineer).post(f"{PROJECTS}LV/problems/", {"title": "x" * 3 * 2**20})
    assert kind(response) == (413, "too_large")


REPORT = {"title": "T", "description": "D", "date_identified": "2024-01-01"}
KEYS = dict.fromkeys(map(str, range(100_000)), 1)


@pytest.mark.parametrize(
    ("route", "body", "cause"),
    [
        ("problems/", KEYS, "There are more errors than these."),
        ("problems/", {"x" * 10**6: 1}, "There is no such field."),
        ("problems/", REPORT | {"extra_fields": KEYS}, "no more than 10000"),
        ("problems/", REPORT | {"extra_fields": dict(list(KEYS.items())[:9000])}, "more errors"),
        ("members/", {"user": "outsider", "roles": [0] * 500_000}, "not a valid choice"),
        ("members/", {"user": "outsider", "roles": ["x" * 10**6]}, "xxx…"),
        ("meetings/", {"members": ["nobody"] * 100_000}, "no more than"),
    ],
    ids=range(7),
)
def test_a_flood_of_errors_gets_a_short_answer(
    world, django_assert_max_num_queries, route, body, cause
):
    client = api(world.member("all", "engineer", "sma", "admin"))
    with django_assert_max_num_queries(30):
        response = client.post(f"{PROJECTS}LV/{route}", body)
    assert kind(response) == (400, "invalid")
    assert cause in response.json()["detail"]
    assert len(response.content) < 10_000


def test_a_long_list_without_an_error_is_taken(world):
    body = {"user": "outsider", "roles": ["viewer"] * 200}
    assert api(world.admin).post(f"{PROJECTS}LV/members/", body).json()["roles"] == ["viewer"]
