"""A record's unit decides its item, and a unit of another item is never taken in silence."""

import re

import pytest

from growth.models import Run
from praca.discrepancies.models import Discrepancy
from praca.problems.models import Problem
from tests.praca.imports.loading import load
from tests.world import api, browser, day, fresh

PAGES, ROUTES = "/projects/LV/", "/api/v1/projects/LV/"
FOUND = {"description": "Wet.", "date_identified": "2024-01-01"}
MISFIT = "TANK/T1 is a unit of Tank (TANK), not of Engine (ENGINE)"
RECORDS = pytest.mark.parametrize(
    ("model", "path", "found"),
    [(Problem, "problems/", FOUND | {"title": "Leak"}), (Discrepancy, "discrepancies/", FOUND)],
    ids=["report", "minor log"],
)


def tick(page):
    """What a browser sends for the box that keeps the unit."""
    (box,) = re.findall(r'<input type="checkbox" name="keep_unit"[^>]*>', page.text)
    return {"keep_unit": re.search(r'value="([^"]+)"', box)[1]}


def edit(client, record, **typed):
    path = "edit-filing/" if isinstance(record, Problem) else "edit/"
    return client.post(record.get_absolute_url() + path, typed | {"version": fresh(record).version})


def warning(response):
    assert response.status_code < 300, response.json()
    return " ".join(response.json().get("warnings", ()))


@RECORDS
def test_a_form_takes_its_item_from_the_unit(world, hardware, model, path, found):
    client, hw = browser(world.engineer), hardware
    for chosen, unit, saved in [
        (hw.root, hw.e1, hw.engine),
        (hw.valve, hw.e1, hw.valve),
        (hw.engine, hw.v1, hw.engine),
    ]:
        client.post(f"{PAGES}{path}new/", found | {"item": chosen.pk, "unit": unit.pk})
        assert (model.objects.first().item, model.objects.first().unit) == (saved, unit)

    client.post(f"{PAGES}{path}new/", found | {"item": hw.root.pk})
    record, typed = model.objects.first(), found | {"item": hw.root.pk, "unit": hw.t1.pk}
    edit(client, record, **typed)
    assert fresh(record).item == hw.tank
    # With the unit as it was, the root is a choice and no longer a default.
    edit(client, record, **typed)
    assert fresh(record).item == hw.root


@RECORDS
def test_a_form_objects_to_a_unit_of_another_item(world, hardware, model, path, found):
    client, url = browser(world.engineer), f"{PAGES}{path}new/"
    typed = found | {"item": hardware.engine.pk, "unit": hardware.t1.pk}
    assert "keep_unit" not in client.get(url).text
    refused = client.post(url, typed)
    assert (refused.status_code, model.objects.count()) == (400, 0)
    assert MISFIT in refused.text and "Wet." in refused.text
    other_slip = typed | {"item": hardware.valve.pk} | tick(refused)
    assert client.post(url, other_slip).status_code == 400

    assert client.post(url, typed | tick(refused)).status_code == 302
    record = model.objects.get()
    assert (record.item, record.unit) == (hardware.engine, hardware.t1)
    assert edit(client, record, **typed | {"description": "Dry."}).status_code == 302
    assert edit(client, record, **typed | {"item": hardware.valve.pk}).status_code == 400


def test_a_draft_keeps_such_a_unit_until_it_is_submitted(world, hardware):
    client = browser(world.engineer)
    typed = FOUND | {"title": "Leak", "item": hardware.engine.pk, "unit": hardware.t1.pk}
    saved = client.post(f"{PAGES}problems/new/", typed | {"tab": "a", "autosave": 1}).json()
    assert saved["whole"] and Problem.objects.get().unit == hardware.t1
    assert MISFIT in client.post(saved["address"], typed | {"version": saved["version"]}).text
    assert Problem.objects.get().state == "draft"


@RECORDS
def test_the_api_saves_it_and_warns(world, hardware, model, path, found):
    client = api(world.engineer)
    for item in ("ENGINE", "VALVE", "LV"):
        assert not warning(client.post(ROUTES + path, found | {"item": item, "unit": "E1"}))
    made = client.post(ROUTES + path, found | {"item": "ENGINE", "unit": "T1"})
    assert made.status_code == 201 and MISFIT in warning(made)
    url = f"{ROUTES}{path}{made.json()['number']}/"
    sent_back = client.patch(url, made.json() | {"item": "TANK"}, HTTP_IF_MATCH=made["ETag"])
    assert not warning(sent_back)
    assert MISFIT in warning(client.patch(url, {"item": "ENGINE"}, HTTP_IF_MATCH=sent_back["ETag"]))


@pytest.mark.parametrize("path", ["problems/", "drafts/", "discrepancies/"])
def test_a_unit_given_later_takes_a_record_off_the_root(world, hardware, path):
    client, title = api(world.engineer), {} if path == "discrepancies/" else {"title": "Leak"}
    made = client.post(ROUTES + path, FOUND | title)
    url = f"{ROUTES}{path}{made.json().get('number') or made.json()['id']}/"
    edited = client.patch(url, {"unit": "E1"}, HTTP_IF_MATCH=made["ETag"])
    assert edited.json()["item"] == "ENGINE"
    edited = client.patch(url, {"unit": "T1"}, HTTP_IF_MATCH=edited["ETag"])
    assert MISFIT in warning(edited)
    if path == "drafts/":
        assert MISFIT in warning(client.post(f"{url}submit/", HTTP_IF_MATCH=edited["ETag"]))


def test_the_run_form_objects_to_a_unit_outside_the_campaign(world, hardware):
    campaign, client = world.campaign(item=hardware.engine), browser(world.engineer)
    url = f"{PAGES}campaigns/QUAL/runs/new/"
    run = {"date": day(1), "test_type": campaign.default_test_type.pk, "outcome": "pass"}
    assert client.post(url, run | {"unit": hardware.v1.pk}).status_code == 302
    run["unit"] = hardware.t1.pk
    assert MISFIT in client.post(f"{PAGES}runs/1/correct/", run | {"version": 1}).text
    refused = client.post(url, run)
    assert MISFIT in refused.text and Run.objects.get().unit == hardware.v1
    assert client.post(url, run | tick(refused)).status_code == 302
    noted = client.post(f"{PAGES}runs/2/correct/", run | {"version": 1, "notes": "On the rig."})
    assert noted.status_code == 302


def test_the_routes_of_runs_warn(world, hardware):
    world.campaign(item=hardware.engine)
    client, url = api(world.engineer), f"{ROUTES}campaigns/QUAL/"
    run = {"date": "2024-01-01", "outcome": "pass"}
    assert not warning(client.post(f"{url}runs/", run | {"unit": "V1"}))
    assert MISFIT in warning(client.post(f"{url}runs/", run | {"unit": "T1"}))
    assert MISFIT in warning(client.patch(f"{url}runs/1/", {"unit": "T1"}, HTTP_IF_MATCH='"1"'))
    xml = '<testsuite><testcase name="spins"/></testsuite>'
    junit = f"{url}junit/?repeat_coverage=0&unit="
    assert not warning(client.post(f"{junit}E1", xml, content_type="application/xml"))
    assert MISFIT in warning(client.post(f"{junit}T1", xml, content_type="application/xml"))


def test_imports_warn(world, hardware):
    world.campaign(item=hardware.engine)
    into = {"campaign": "QUAL"}
    reports = (
        "title,date,item,unit\nA,2024-01-01,,T1\nB,2024-01-02,ENGINE,T1\nC,2024-01-03,VALVE,E1\n"
    )
    runs = "date,outcome,unit\n2024-01-01,pass,V1\n2024-01-02,pass,T1\n"
    for _, said in (load(world, "problems", reports), load(world, "runs", runs, answers=into)):
        assert f"1 row names a unit of another item. On line 3, {MISFIT}" in said
    assert Problem.objects.get(title="A").item == hardware.tank
    xml = '<testsuite><testcase name="spins"/></testsuite>'
    _, said = load(world, "junit", xml, answers=into | {"unit": "T1", "repeat_coverage": "0"})
    assert MISFIT in said
