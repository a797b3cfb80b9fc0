import pytest
from django.core.exceptions import ValidationError

from praca.common.errors import Refused
from praca.lists import services
from praca.lists.models import SavedFilter
from praca.lists.services.saving import MOST_SAVED
from praca.projects import services as projects
from tests.world import api, browser, fresh, one_line

LIST, ROUTE = "/projects/LV/problems/", "/api/v1/projects/LV/filters/"


def save(world, user, name="Mine", query="assignee=me", **values):
    return services.save_filter(user, world.project, name=name, query=query, **values)


def test_a_filter_is_saved_offered_renamed_and_deleted_on_the_page(world):
    client = browser(world.engineer)
    link = f"{LIST}filters/new/?state=open&amp;assignee=me"
    assert link in client.get(f"{LIST}?assignee=me&q=&page=2&state=open").text
    answer = client.post(link.replace("&amp;", "&"), {"name": "My work", "shared": "on"})
    assert answer.url == f"{LIST}?state=open&assignee=me"
    offered = browser(world.viewer).get(answer.url).text
    assert 'aria-current="true"> My work' in one_line(offered) and "Save this filter" not in offered
    saved = SavedFilter.objects.get()
    client.post(f"{LIST}filters/{saved.pk}/", {"name": "<b>Ours", "shared": "on"})
    assert "&lt;b&gt;Ours" in client.get(f"{LIST}filters/").text
    assert client.get(f"{LIST}filters/{saved.pk}/delete/").status_code == 200
    assert fresh(saved).shared
    client.post(f"{LIST}filters/{saved.pk}/delete/")
    assert not SavedFilter.objects.exists()


def test_who_sees_and_who_changes_a_filter(world):
    private, shared = save(world, world.sma), save(world, world.sma, "Ours", shared=True)
    for user, on_private, on_shared in [
        (world.outsider, 404, 404),
        (world.engineer, 404, 403),
        (world.admin, 404, 200),
        (world.root, 404, 200),
        (world.sma, 200, 200),
    ]:
        token, page = api(user), browser(user)
        for saved, status in ((private, on_private), (shared, on_shared)):
            name = {"name": f"{saved.pk} {user}"}
            assert token.patch(f"{ROUTE}{saved.pk}/", name).status_code == status
            assert (fresh(saved).name == name["name"]) == (status == 200)
            assert page.get(f"{LIST}filters/{saved.pk}/delete/").status_code == status
    assert [each["id"] for each in api(world.admin).get(ROUTE).json()["results"]] == [shared.pk]
    for more in ({"shared": False}, {"query": "state=void"}):
        assert api(world.admin).patch(f"{ROUTE}{shared.pk}/", more).status_code == 403
    browser(world.admin).post(f"{LIST}filters/{shared.pk}/", {"name": "Renamed"})
    assert (fresh(shared).name, fresh(shared).shared) == ("Renamed", True)
    assert api(world.engineer).delete(f"{ROUTE}{shared.pk}/").status_code == 403
    assert api(world.admin).delete(f"{ROUTE}{shared.pk}/").status_code == 204
    projects.set_roles(world.root, world.project, world.sma, [])
    assert not SavedFilter.objects.visible_to(world.sma).exists()


def test_viewers_and_the_list_of_all_projects_keep_only_private_filters(world):
    client, body = api(world.viewer), {"name": "Open", "query": "?state=open"}
    everywhere = "/api/v1/all-projects/filters/"
    assert client.post(ROUTE, body | {"shared": True}).status_code == 403
    assert client.post(everywhere, body | {"shared": True}).status_code == 400
    assert client.post(ROUTE, body).json()["query"] == "state=open"
    assert client.post(everywhere, body).status_code == 201
    assert client.get(everywhere).json()["count"] == 1
    assert api(world.root).get(everywhere).json()["count"] == 0
    page = browser(world.viewer)
    answer = page.post("/problems/filters/new/?overdue=true", {"name": "Late", "shared": "on"})
    assert answer.url == "/problems/?overdue=true"
    assert 'href="/problems/?overdue=true"' in page.get("/problems/").text


def test_only_a_query_that_the_list_can_read_is_stored(world):
    for query, words in {
        "https://example.org/?state=open": "has no filter",
        "//example.org": "has no filter",
        "state=nonsense": "state: Select a valid choice",
        "extra_fields.torque=1": "has no filter",
        "q=%00": "Null characters",
        "page=2&q=": "at least one filter",
        "q=" + "x" * 4000: "at most 4,000",
    }.items():
        with pytest.raises(ValidationError, match=words):
            save(world, world.sma, query=query)
    assert save(world, world.sma, query='q="><a#b').query == "q=%22%3E%3Ca%23b"


def test_names_are_distinct_and_their_number_is_limited(world):
    save(world, world.sma, "Études", shared=True)
    for user, shared in ((world.sma, False), (world.engineer, True)):
        with pytest.raises(ValidationError, match="that name already"):
            save(world, user, " études", shared=shared)
    save(world, world.engineer, "Études")
    SavedFilter.objects.bulk_create(
        SavedFilter(owner=world.sma, project=world.project, name=str(number), query="q=x")
        for number in range(MOST_SAVED - 1)
    )
    with pytest.raises(Refused, match="Delete one first"):
        save(world, world.sma)
