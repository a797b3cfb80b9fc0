import pytest

from praca.problems import services
from praca.problems.models import Problem
from tests.praca.filing.page import NEW, Page
from tests.world import browser


def test_many_saves_and_a_double_click_make_one_report(world):
    page = Page(world)
    first, second = page.autosave(title="L").json(), page.autosave(title="Le").json()
    draft = Problem.objects.get(title="Le", state="draft")
    assert first["address"] == second["address"] == draft.get_absolute_url()
    assert second["message"].startswith("Draft saved at ")
    assert page.send().url == page.send().url == "/projects/LV/problems/LV-0001/"
    assert list(Problem.objects.values_list("pk", "title")) == [(draft.pk, "Leak")]


@pytest.mark.parametrize("saved_before", [False, True])
def test_a_save_overtaken_by_submit_leaves_no_draft(world, saved_before):
    page = Page(world)
    if saved_before:
        page.autosave()
    assert page.send().status_code == 302
    assert page.autosave(title="Older").status_code == 409
    assert page.send().status_code == 302
    assert list(Problem.objects.values_list("number", "title")) == [("LV-0001", "Leak")]


def test_a_late_save_does_not_undo_a_newer_one(world):
    page = Page(world)
    page.autosave(autosave=2, title="Newer")
    page.autosave(autosave=1, title="Older")
    assert Problem.objects.get().title == "Newer"


def test_a_refused_submit_goes_on_with_the_same_draft(world):
    page = Page(world)
    address = page.autosave().json()["address"]
    refused = page.send(description="")
    assert (refused.status_code, refused.context["version"]) == (400, 1)
    assert f'data-address="{address}"' in refused.text


def test_two_tabs_never_overwrite_each_other(world):
    url = services.save_draft(world.engineer, world.project).get_absolute_url()
    one, two = Page(world, url), Page(world, url, "two")
    one.autosave(description="From one")
    refused = two.autosave(description="From two")
    assert refused.status_code == 409
    assert "changed in another window" in refused.json()["message"]
    compared = two.send(description="From two")
    assert [(c.before, c.after) for c in compared.context["conflict"].clashes] == [
        ("From one", "From two")
    ]
    assert "data-held" in compared.text
    assert Problem.objects.get().description == "From one"


def test_bad_fields_are_named_and_the_rest_is_saved(world):
    for key in ("order", "note"):
        values = {"key": key, "label": key.title(), "kind": "text", "section": "A"}
        services.add_extra_field(world.admin, world.project, **values)
    page = Page(world)
    page.autosave()
    typed = {"title": "x" * 201, "date_identified": "2999-01-01", "operating_hours": "many"}
    typed |= {"description": "Kept", "extra_fields.order": "W7", "extra_fields.note": "x" * 2001}
    answer = page.autosave(**typed).json()
    assert not answer["whole"]
    for label in ("Title: ", "Date identified: 2999-01-01 is in", "Operating hours: ", "Note: "):
        assert label in answer["message"]
    draft = Problem.objects.get()
    assert (draft.title, draft.description, draft.extra_fields) == ("Leak", "Kept", {"order": "W7"})


def test_only_a_contributor_saves_and_only_their_own_draft(world):
    draft = services.save_draft(world.engineer, world.project, title="Mine")
    data = {"tab": "one", "autosave": 1, "version": 1, "title": "Theirs"}
    assert browser(world.viewer).post(NEW, data).status_code == 403
    assert browser(world.outsider).post(NEW, data).status_code == 404
    assert browser(world.sma).post(draft.get_absolute_url(), data).status_code == 404
    assert Problem.objects.get().title == "Mine"


def test_a_conflict_keeps_the_other_tabs_text_where_this_one_changed_nothing(world):
    first = Page(world)
    address = first.autosave().json()["address"]
    Page(world, address, "two").autosave(description="It leaked at the seal.")
    form = first.send(lot_affected="B-7", untouched="title description").context["form"]
    assert form["description"].value() == "It leaked at the seal."
    assert form["lot_affected"].value() == "B-7"


def test_a_tab_whose_draft_was_submitted_elsewhere_says_where_it_went(world):
    first = Page(world)
    second = Page(world, first.autosave().json()["address"], "two")
    first.send()
    page = second.send(description="More.").text
    assert "was submitted as LV-0001" in page and "Open LV-0001" in page and "More." in page
