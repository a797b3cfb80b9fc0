"""Long choices: what the page holds, what the server offers, and what typed text comes to."""

from html import unescape
from urllib.parse import quote

import pytest

from praca.problems.models import Problem
from praca.projects import services
from praca.projects.models import Unit
from praca.web.kept_forms import typed_in
from tests.world import browser, fresh, one_line

FILING = "/projects/LV/problems/new/"


@pytest.fixture
def units(world):
    """PUMP/1 to PUMP/250, and TANK/7: more than are ever read whole."""
    pump, tank = (
        services.create_item(world.engineer, world.project, key=key, name=name)
        for key, name in (("PUMP", "Fuel pump"), ("TANK", "Tank"))
    )
    rows = [(pump, n) for n in range(250, 0, -1)] + [(tank, 7)]
    made = [Unit(project=world.project, item=item, serial=str(n)) for item, n in rows]
    return {str(unit): unit for unit in Unit.objects.bulk_create(made)}


def ask(client, text, address=FILING, picker="id_unit"):
    return client.get(address, headers={"X-Picker": picker, "X-Picker-Text": quote(text)})


def labels(response):
    return [option["label"] for option in response.json()["options"]]


def file(world, **unit):
    report = {"title": "Leak", "description": "Wet.", "date_identified": "2024-01-02"}
    return browser(world.engineer).post(
        FILING, report | {"item": world.project.root_item.pk} | unit
    )


def test_a_long_list_is_asked_for_and_a_short_one_shown(world, units):
    client = browser(world.engineer)
    page = client.get(FILING).text
    assert "PUMP/1" not in page and "Fuel pump (PUMP)</option>" in page
    answer = ask(client, "")
    assert (len(labels(answer)), answer.json()["more"]) == (30, 221)
    assert "no-store" in answer["Cache-Control"]
    assert labels(ask(client, "fuel 25")) == ["PUMP/25", "PUMP/125", "PUMP/225", "PUMP/250"]
    assert labels(ask(client, "pump/9"))[0] == "PUMP/9"
    assert labels(ask(client, "\0%")) == []
    (tank,) = ask(client, "tank").json()["options"]
    assert (tank["value"], tank["named"]) == (str(units["TANK/7"].pk), "Tank (TANK)")


def test_it_offers_what_the_form_offers_to_whom_the_form_does(world, units):
    assert ask(browser(world.outsider), "").status_code == 404
    assert ask(browser(world.viewer), "").status_code == 403
    edit = f"/projects/LV/items/{units['TANK/7'].item_id}/"
    offered = labels(ask(browser(world.engineer), "", edit, "id_parent"))
    assert offered == ["Fuel pump (PUMP)", "Launcher (LV)"]


def test_typed_text_counts_over_the_old_choice(world, units):
    old = {"unit": units["PUMP/3"].pk, "unit-shown": "PUMP/3"}
    for text in ("PUMP/3", " 12 ", "tank/7", ""):
        assert file(world, **old, **{"unit-text": text}).status_code == 302
    file(world, unit=units["PUMP/4"].pk)
    filed = [str(each.unit) for each in Problem.objects.order_by("sequence")]
    assert filed == ["PUMP/3", "PUMP/12", "TANK/7", "None", "PUMP/4"]


def test_text_that_names_no_one_choice_is_refused_and_kept(world, units):
    for text, error in {
        "7": "“7” could be PUMP/7 or TANK/7. Say which.",
        "tan": "“tan” is not a whole name. Did you mean TANK/7?",
        "999": "Nothing on offer matches “999”.",
    }.items():
        old = {"unit": units["PUMP/3"].pk, "unit-shown": "PUMP/3"}
        page = unescape(file(world, **old, **{"unit-text": text}).text)
        assert error in page and f'name="unit-text" value="{text}"' in page
    for bad in ("9" * 30, "x", "\0"):
        assert file(world, unit=bad).status_code == 400
    assert not Problem.objects.exists()


def test_a_draft_and_a_kept_form_show_the_label(world, units):
    draft = file(world, unit=units["PUMP/3"].pk, as_draft="1")
    assert 'name="unit-text" value="PUMP/3"' in browser(world.engineer).get(draft.url).text
    posted = [("unit", "41"), ("unit-shown", "PUMP/3"), ("unit-text", "PUMP/3")]
    assert typed_in(posted) == [("Unit", "PUMP/3")]


def test_several_are_ticked_or_typed(world, units):
    waiver = world.waiver(world.in_review(disposition="waiver"), units=[units["PUMP/3"]])
    client, edit = browser(world.engineer), f"{waiver.get_absolute_url()}edit/"
    page = one_line(client.get(edit).text)
    assert "checked> PUMP/3" in page and "PUMP/4" not in page
    typed = {"requirement": "R", "rationale": "Ample.", "version": waiver.version}
    client.post(edit, typed | {"units": [units["PUMP/3"].pk], "units-text": "12, TANK/7"})
    assert sorted(map(str, fresh(waiver).units)) == ["PUMP/12", "PUMP/3", "TANK/7"]
