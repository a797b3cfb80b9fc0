import json

import pytest
from django.core.exceptions import ValidationError

from praca.common.errors import Forbidden, Refused
from praca.problems import services
from praca.problems.choices import Signing
from praca.problems.sections import signed_content
from tests.world import api, browser, day, fresh, proof, version

FIELDS = {
    "order": {"kind": "text", "section": "A"},
    "shift": {"kind": "choice", "section": "B", "options": "Day\nNight"},
    "torque": {"kind": "number", "section": "C"},
    "shipped": {"kind": "date", "section": "D"},
}


@pytest.fixture
def fields(world):
    return {
        key: services.add_extra_field(
            world.admin, world.project, key=key, label=key.title(), **more
        )
        for key, more in FIELDS.items()
    }


def redefine(world, field, **values):
    return services.edit_extra_field(world.admin, field, version(field), **values)


@pytest.mark.parametrize(
    ("key", "typed", "stored"),
    [
        ("order", " 00123 ", "00123"),
        ("shift", "night", "Night"),
        ("torque", "12.50", 12.5),
        ("torque", 3.0, 3),
        ("torque", 0, 0),
        ("torque", 1e15, 10**15),
        ("torque", -1e-7, -1e-7),
        ("shipped", day(2), "2024-01-02"),
    ],
)
def test_a_value_is_stored_and_signed_in_one_spelling(world, fields, key, typed, stored):
    problem = world.sign(world.in_review(extra_fields={key: typed}), world.sma)
    assert json.dumps(fresh(problem).extra_fields) == json.dumps({key: stored})
    signed = json.loads(problem.signatures.get().content)
    assert signed["extra_fields"] == {key: stored}
    assert signed == signed_content(fresh(problem), Signing.REVIEW)


@pytest.mark.parametrize(
    ("key", "typed"),
    [
        *(("torque", bad) for bad in ("1,5", "nan", "inf", True, [1], 10**400, 2e15)),
        *(("shipped", bad) for bad in ("03/04/2024", "2024-02-30", 20240102, "0001-01-01")),
        *(("order", bad) for bad in (5, "a\0b", "x" * 2001, "two\nlines", "\ud800")),
        ("shift", "Evening"),
        ("unknown", "x"),
    ],
    ids=lambda value: ascii(value)[:12],
)
def test_a_bad_value_names_its_field(world, fields, key, typed):
    with pytest.raises(ValidationError) as refusal:
        world.edit(world.file(), extra_fields={key: typed})
    assert list(refusal.value.error_dict) == [f"extra_fields.{key}"]


def test_the_api_changes_the_keys_that_it_is_sent(world, fields):
    url, client = "/api/v1/projects/LV/problems/", api(world.engineer)
    body = {"title": "T", "description": "D", "date_identified": "2024-01-01"}
    assert client.post(url, body | {"extra_fields": {"torque": 1}}).status_code == 400
    filed = client.post(url, body | {"extra_fields": {"order": "7", "shift": "Day"}})
    edit = {"extra_fields": {"shift": None, "torque": 2.5}}
    edited = client.patch(f"{url}LV-0001/", edit, HTTP_IF_MATCH=filed["ETag"])
    assert edited.json()["extra_fields"] == {"order": "7", "torque": 2.5}


def test_its_section_decides_who_writes_it_and_who_is_then_an_author(world, fields):
    problem = world.edit(world.file(world.sma), extra_fields={"torque": 5})
    world.edit(problem, world.sma, extra_fields={"order": "1", "torque": 5})
    with pytest.raises(Forbidden):
        world.edit(problem, world.sma, extra_fields={"torque": 6})
    assert list(problem.authors.all()) == [world.engineer]


def test_a_ruling_of_not_relevant_locks_those_of_a_and_b(world, fields):
    problem = world.file(kind="failure")
    services.rule_not_relevant(world.sma, problem, version(problem), proof(world.sma), "Rig.")
    world.edit(problem, extra_fields={"torque": 1})
    with pytest.raises(Refused, match="Count it again"):
        world.edit(problem, extra_fields={"order": "1"})


def test_a_needed_field_holds_up_review_but_not_filing(world, fields):
    redefine(world, fields["order"], required=True)
    problem = world.analyse(world.file())
    with pytest.raises(Refused):
        world.advance(problem, "review")
    page = browser(world.engineer).get(problem.get_absolute_url())
    assert "edit-filing/#id_extra_fields.order" in page.text


def test_redefining_a_field_changes_no_report(world, fields):
    problem = world.file(extra_fields={"order": "1", "shift": "Night"})
    redefine(world, fields["shift"], options="Day", label="Crew")
    redefine(world, fields["order"], retired=True)
    world.edit(problem, title="New", extra_fields={"order": "1", "shift": "Night"})
    with pytest.raises(ValidationError, match="retired"):
        world.edit(problem, extra_fields={"order": "2"})
    world.advance(problem, "review")
    for values in ({"label": "Team"}, {"kind": "text"}, {"section": "C"}, {"key": "crew"}):
        with pytest.raises(ValidationError):
            redefine(world, fields["shift"], **values)
    assert "<dt>Crew</dt>" in browser(world.viewer).get(problem.get_absolute_url()).text


def test_two_editors_of_different_fields_keep_both_edits(world, fields):
    problem = world.edit(world.file(), extra_fields={"torque": 1, "shipped": "2024-01-01"})
    typed = {"version": problem.version, "extra_fields.torque": "2"}
    typed["extra_fields.shipped"] = "2024-01-01"
    world.edit(problem, extra_fields={"torque": 3, "shipped": "2024-02-02"})
    page = browser(world.engineer).post(f"{problem.get_absolute_url()}edit-analysis/", typed)
    form, (clash,) = page.context["form"], page.context["conflict"].clashes
    assert [form[f"extra_fields.{key}"].value() for key in ("torque", "shipped")] == [
        "2",
        "2024-02-02",
    ]
    assert (clash.label, clash.before, clash.after) == ("Torque", "3", "2.0")


def test_the_key_that_the_journal_takes_for_a_link_is_refused(world):
    with pytest.raises(ValidationError, match="reserved"):
        services.add_extra_field(
            world.admin, world.project, key="id", label="Id", kind="text", section="A"
        )
