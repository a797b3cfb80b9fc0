from copy import copy

import pytest
from django.core.exceptions import ValidationError

from praca.audit.verify import findings
from praca.common.errors import Forbidden, Refused
from praca.inbox.rows import inbox_of
from praca.lessons import services
from praca.lessons.matching import lessons_for
from praca.projects import services as projects
from tests.praca.lessons.records import publish, write
from tests.world import PASSWORD, api, browser, code, fresh, proof, version

TITLE = "Chamfer every seal bore"


@pytest.fixture
def there(world):
    """Another project, whose only member is the outsider."""
    other = copy(world)
    other.project, other.engineer = (
        projects.create_project(world.root, "XX", name="X"),
        world.outsider,
    )
    projects.set_roles(world.root, other.project, world.outsider, ["engineer"])
    return other


def item(world, key, **values):
    return projects.create_item(world.engineer, world.project, key=key, name=key, **values)


def places_showing(user, lesson):
    page, token = browser(user), api(user)
    pages = (
        "/lessons/?q=chamfer",
        lesson.get_absolute_url(),
        "/search/?q=chamfer+bore",
        "/go/?q=chamfer",
    )
    answers = [*map(page.get, pages), token.get("/api/v1/published-lessons/?q=lv-l1")]
    return [TITLE in each.text for each in answers]


def test_who_reads_a_lesson_at_each_stage(world, told):
    lesson = write(world, world.file(title="Secret failure"))
    assert told().kinds == {"sma": "signature"} and ["lesson"] in [
        r.queues for r in inbox_of(world.sma)
    ]
    assert places_showing(world.viewer, lesson) == [False, True, False, False, False]
    publish(world, lesson)
    assert all(places_showing(world.viewer, lesson))
    assert not any(places_showing(world.outsider, lesson))

    services.withdraw_lesson(world.sma, lesson, version(lesson), "For everyone.")
    publish(world, lesson, "site")
    assert all(places_showing(world.outsider, lesson))
    page = browser(world.outsider).get(lesson.get_absolute_url()).text
    route = api(world.outsider).get(f"/api/v1/published-lessons/{lesson.pk}/").text
    assert not any(word in page + route for word in ("LV-0001", "Secret", "For everyone", "sma<"))

    services.withdraw_lesson(world.sma, lesson, version(lesson), "Superseded.")
    assert not any(places_showing(world.outsider, lesson))
    assert findings() == []


def test_only_sma_publishes_and_what_is_published_cannot_change(world):
    lesson = write(world, world.file())
    with pytest.raises(Forbidden):
        services.publish_lesson(
            world.engineer, lesson, version(lesson), proof(world.engineer), "site"
        )
    with pytest.raises(ValidationError):
        publish(world, lesson, "everyone")
    publish(world, lesson)
    with pytest.raises(Refused, match="withdraws it"):
        services.edit_lesson(world.sma, lesson, version(lesson), title="Other")
    with pytest.raises(Forbidden):
        services.withdraw_lesson(world.engineer, lesson, version(lesson), "Mine.")
    services.withdraw_lesson(world.sma, lesson, version(lesson), "To be reworded.")
    services.edit_lesson(world.engineer, lesson, version(lesson), codes=[code(881)])
    assert fresh(lesson).state == "draft"
    world.advance(lesson.problem, "void")
    with pytest.raises(Refused, match="void"):
        publish(world, lesson)


def test_it_is_offered_by_item_part_number_code_and_words(world, there):
    valve = item(world, "VALVE", part_number="VL-100 A")
    seat, source = item(world, "SEAT", parent=valve), world.file(item=valve)
    publish(world, write(world, source, items=[valve], codes=[code(881)]), "site")
    unlike = {"title": "Timer wraps", "description": "The counter overflowed."}

    def why(place, coded=None, **values):
        problem = place.file(**unlike | values)
        problem = place.edit(problem, initial_code=coded) if coded else problem
        return [offer.why for offer in lessons_for(place.engineer, problem)]

    assert why(world) == [] and lessons_for(world.engineer, source) == []
    assert why(world, item=valve) == ["Same item"]
    assert why(world, item=seat) == ["Same assembly"]
    assert why(there, item=item(there, "OURS", part_number="vl100a")) == ["Same part number"]
    assert why(there, code(881)) == ["Same defect code"]
    assert why(there, title="Seal cut by the edge of its bore") == ["Similar words"]
    assert why(there, title="Wax seal on the crate was broken") == []


def test_it_is_offered_while_filing_on_the_report_and_in_the_analysis(world, there):
    publish(world, write(world, world.file()))
    words = {"title": "Seal cut by a sharp bore edge"}
    for place, offered in ((world, True), (there, False)):
        url, page = place.file(**words).get_absolute_url(), browser(place.engineer)
        answers = (
            page.post(f"/projects/{place.project}/similar/", words),
            page.get(f"{url}similar/", headers={"HX-Request": "true"}),
            page.get(f"{url}edit-analysis/"),
            api(place.engineer).get(f"/api/v1{url}suggested-lessons/"),
        )
        assert [TITLE in each.text for each in answers] == [offered] * 4


def test_in_the_api(world):
    world.file()
    url, texts = "/api/v1/projects/LV/lessons/", {"what_happened": "H", "what_to_do": "D"}
    body = {"problem": "LV-0001", "title": TITLE, "items": ["LV"], "codes": ["881"]} | texts
    made = api(world.engineer).post(url, body)
    signed = {"audience": "site", "password": PASSWORD}
    answer = api(world.sma).post(
        f"{url}{made.json()['id']}/publish/", signed, HTTP_IF_MATCH=made["ETag"]
    )
    assert answer.json().items() >= (body | {"number": "LV-L001", "state": "published"}).items()
    assert api(world.outsider).get("/api/v1/published-lessons/?q=leakage").json()["count"] == 1


def test_sma_is_asked_to_withdraw_the_lesson_of_a_void_report(world):
    lesson = publish(world, write(world, world.file()), "site")
    world.advance(lesson.problem, "void")
    assert [row.details.button for row in inbox_of(world.sma)] == ["Withdraw"]
    services.withdraw_lesson(world.sma, lesson, version(lesson), "Filed in error.")
    assert inbox_of(world.sma) == []
