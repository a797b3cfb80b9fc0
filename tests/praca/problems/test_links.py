import pytest
from django.core.exceptions import ValidationError

from praca.common.errors import Forbidden, Refused
from praca.problems import services
from praca.problems.links import fixes_it_may_repeat, ties_of
from praca.problems.models import Problem
from praca.problems.selectors import find_problem
from praca.projects import services as projects
from tests.world import api, browser, code, day, fresh, queued


def ties(problem):
    return [f"{tie.label} {tie.other}" for tie in ties_of(fresh(problem))]


@pytest.fixture
def fixed(world):
    """An external leak, coded 881, whose fix was verified on day 10."""
    return world.advance(world.file(), "closed", date=day(10))


def failure(world, on=20, item=None, **values):
    problem = world.file(date_identified=day(on), item=item or world.project.root_item)
    return world.edit(problem, **{"kind": "failure"} | values)


def test_a_link_shows_at_both_ends_until_it_is_removed(world, fixed):
    other = world.file()
    services.link(world.sma, other, "caused_by", fixed)
    assert (ties(other), ties(fixed)) == (["Caused by LV-0001"], ["Caused LV-0002"])
    for problem, target in ((other, fixed), (fixed, other), (other, other)):
        with pytest.raises(ValidationError):
            services.link(world.sma, problem, "caused_by", target)
    services.unlink(world.engineer, other, "caused_by", fixed, "A coincidence.")
    assert ties(other) == ties(fixed) == []


def test_no_link_reaches_a_draft_or_another_project(world):
    other = projects.create_project(world.root, "OTHER", name="Other")
    foreign = services.file_problem(
        world.root, other, title="T", description="D", date_identified=day(1)
    )
    for target in (foreign, services.save_draft(world.engineer, world.project)):
        with pytest.raises(ValidationError, match="submitted report of this project"):
            services.link(world.engineer, world.file(), "related", target)
        with pytest.raises(ValidationError):
            world.edit(world.file(), occurrence_of=target)


@pytest.mark.parametrize(
    ("values", "asked"),
    [
        ({"failure_mode": "EXTERNAL leak"}, True),
        ({"final_code": 881}, True),
        ({"initial_code": 881}, True),
        ({"failure_mode": "Stuck open", "final_code": 282}, False),
        ({}, False),
        ({"failure_mode": "External leak", "on": 9}, False),
        ({"failure_mode": "External leak", "item": "other"}, False),
        ({"failure_mode": "External leak", "kind": "nonconformance"}, False),
    ],
)
def test_when_sma_is_asked_about_a_recurrence(world, fixed, values, asked):
    values = {k: code(v) if k.endswith("code") else v for k, v in values.items()}
    if "item" in values:
        values["item"] = projects.create_item(world.engineer, world.project, key="X", name="X")
    assert fixes_it_may_repeat(failure(world, **values)) == [fixed] * asked
    assert queued(world.sma, "question") == ["LV-0002"] * asked
    assert queued(world.engineer, "question") == []


def test_an_accepted_risk_is_no_fix_to_recur_after(world):
    world.advance(world.analyse(world.file(), action=False), "closed")
    world.advance(world.file(), "closed", effectiveness=0)
    assert fixes_it_may_repeat(failure(world, failure_mode="External leak")) == []


def test_a_yes_flags_the_old_fix_and_only_sma_takes_it_back(world, fixed):
    problem = failure(world, failure_mode="External leak")
    services.link(world.sma, problem, "recurrence_of", fixed)
    assert (queued(world.sma, "question"), queued(world.sma, "recurrence")) == ([], ["LV-0002"])
    assert ties(fixed) == ["Recurred as LV-0002"]
    with pytest.raises(Forbidden):
        services.unlink(world.engineer, problem, "recurrence_of", fixed, "Embarrassing.")
    services.unlink(world.sma, problem, "recurrence_of", fixed, "Wrong report.")
    assert queued(world.sma, "question") == ["LV-0002"]


def test_a_no_is_smas_with_a_reason_and_settles_that_one_question(world, fixed):
    second = world.advance(world.file(), "closed", date=day(11))
    problem = failure(world, failure_mode="External leak")
    with pytest.raises(Forbidden):
        services.link(world.engineer, problem, "not_recurrence_of", fixed, "No.")
    with pytest.raises(ValidationError, match="Say why"):
        services.link(world.sma, problem, "not_recurrence_of", fixed)
    services.link(world.sma, problem, "not_recurrence_of", fixed, "Another seal.")
    assert fixes_it_may_repeat(problem) == [second]


def test_before_the_fix_it_is_an_occurrence_and_after_it_a_recurrence(world, fixed):
    with pytest.raises(ValidationError, match="make this an occurrence"):
        services.link(world.sma, failure(world, on=9), "recurrence_of", fixed)
    with pytest.raises(ValidationError, match="so it is a recurrence"):
        world.edit(failure(world, on=11), occurrence_of=fixed)


def test_occurrences_hang_one_deep_and_have_no_plan_of_their_own(world):
    parent = world.file()
    occurrence = world.occurrence(parent)
    with pytest.raises(ValidationError, match="Name LV-0001 instead"):
        world.edit(world.file(), occurrence_of=occurrence)
    with pytest.raises(ValidationError, match="keep its own plan"):
        world.edit(parent, occurrence_of=world.file())
    with pytest.raises(Refused) as refusal:
        world.in_review(occurrence_of=parent)
    fields = [each.field for each in refusal.value.missing]
    assert fields == ["actions", "fix_scope", "claimed_effectiveness"]


def test_an_occurrence_is_verified_after_the_shared_fix_and_no_better(world):
    parent = world.analyse(world.file())
    occurrence = world.advance(world.occurrence(parent), "action")
    with pytest.raises(Refused):
        world.verify(occurrence)
    world.advance(parent, "approval", date=day(10))
    with pytest.raises(ValidationError) as refusal:
        world.verify(occurrence, date=day(9), effectiveness=0.9)
    assert set(refusal.value.error_dict) == {"date", "effectiveness"}
    assert world.advance(occurrence, "closed", date=day(10)).closed_on == day(10)


def test_withdrawing_the_shared_fix_reopens_the_occurrences_that_rested_on_it(world):
    parent = world.advance(world.file(), "closed")
    occurrence = world.advance(world.occurrence(parent), "closed")
    world.reject(parent, "action")
    assert (fresh(occurrence).state, fresh(occurrence).verification) == ("action", None)
    assert {signature.step for signature in occurrence.signatures.standing()} == {"review"}


def test_links_through_the_api(world, fixed):
    failure(world, failure_mode="External leak")
    url, client = "/api/v1/projects/LV/problems/LV-0002/links/", api(world.sma)
    (question,) = client.get(f"{url}questions/").json()["results"]
    link = {"kind": question["kind"], "target": question["target"]}
    assert client.post(url, link).status_code == 201
    (back,) = client.get(url.replace("0002", "0001")).json()["results"]
    assert (back["kind"], back["target"], back["outgoing"]) == ("recurrence_of", "LV-0002", False)
    assert client.post(f"{url}remove/", link | {"reason": "Wrong."}).status_code == 204
    assert client.get(url).json()["count"] == 0


@pytest.mark.parametrize("typed", ["LV-1", "lv-01", "LV-0001"])
def test_a_number_is_taken_without_its_zeros_as_in_search(world, typed):
    first, second, third = world.file(), world.file(), world.file()
    link = {"kind": "related", "target": typed}
    form = browser(world.engineer).post(f"{second.get_absolute_url()}link/", link)
    route = api(world.engineer).post(f"/api/v1/projects/LV/problems/{third}/links/", link)
    assert (form.status_code, route.status_code) == (302, 201)
    assert [link.problem for link in first.links_in.all()] == [second, third]


def test_a_short_number_that_is_another_reports_earlier_identifier_is_not_guessed(world):
    first, second = world.file(), world.file()
    Problem.objects.filter(pk=second.pk).update(legacy_id="LV-1")
    with pytest.raises(ValidationError, match="LV-0001, or the earlier identifier of LV-0002"):
        find_problem(world.project, "LV-1")
    assert find_problem(world.project, "LV-0001") == first
