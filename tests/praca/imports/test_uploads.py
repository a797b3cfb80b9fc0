"""From an upload to an import, on the page and in the API, with the job run by hand."""

import datetime
import json

import pytest
from django.utils import timezone

from praca.exchange import decoding
from praca.imports import tasks
from praca.imports.kinds import reports
from praca.imports.models import Upload
from praca.problems.models import Problem
from tests.praca.imports.loading import load
from tests.praca.imports.uploading import API, CLEAR, MAPPED, OLD, commit, send
from tests.world import PASSWORD, api, browser


@pytest.fixture
def ready(world):
    """The address of an upload that has been checked."""
    answer = send(api(world.engineer), choices=json.dumps(CLEAR)).json()
    tasks.sweep()
    return f"{API}uploads/{answer['id']}/"


def test_the_api_from_upload_to_acceptance(world):
    client = api(world.engineer)
    url = f"{API}uploads/{send(client).json()['id']}/"

    def checked():
        tasks.sweep()
        return client.get(url).json()

    assert [each["name"] for each in checked()["review"]["columns"]][:2] == ["What", "When"]
    assert commit(world, url).status_code == 409
    client.patch(url, {"choices": MAPPED}, HTTP_IF_MATCH='"1"')
    assert checked()["state"] == "faulty"
    assert client.get(f"{url}faults/").getvalue().decode().splitlines()[1].startswith("2,When,")
    client.patch(url, {"choices": CLEAR}, HTTP_IF_MATCH='"2"')
    assert checked()["review"]["preview"]["rows"][0][:3] == ["2", "Leak", "2021-06-04"]
    assert commit(world, url).status_code == 412 and not Problem.objects.exists()
    assert client.post(f"{url}commit/", HTTP_IF_MATCH='"3"').status_code == 202
    assert (checked()["state"], checked()["result"], Problem.objects.count()) == ("done", 1, 2)

    sma, record = api(world.sma), f"{API}imports/1/"
    body = {"fingerprint": sma.get(f"{record}fixes/").json()["fingerprint"]}
    body |= {"effectiveness": [0.6, 0.8], "evidence": "Read."}
    assert sma.post(f"{record}accept-fixes/", body).status_code == 400
    signed = sma.post(f"{record}accept-fixes/", body | {"password": PASSWORD}).json()
    assert signed["reports"] == {
        "LV-0001": {"date": str(timezone.localdate()), "effectiveness": "0.6 to 0.8"}
    }


def test_who_may_upload_and_whose_it_is(world, ready):
    assert send(api(world.viewer)).status_code == 403
    assert send(api(world.sma), kind="items").status_code == 403
    assert api(world.root).get(ready).status_code == 404
    assert browser(world.sma).get(ready.removeprefix("/api/v1")).status_code == 404
    assert api(world.engineer).delete(ready).status_code == 204
    assert not Upload.objects.exists()


@pytest.mark.parametrize(
    "choices", ["[]", "{", '{"x": 1}', '{"columns": {"a": 1}}', '{"sheet": "\\u0000"}']
)
def test_misshapen_choices_are_refused(world, choices):
    assert send(api(world.engineer), choices=choices).status_code == 400


def test_a_file_past_the_limit_is_not_kept(world, monkeypatch, settings):
    monkeypatch.setattr(decoding, "MAX_BYTES", 10)
    assert "larger than" in send(api(world.engineer)).json()["errors"]["file"][0]
    assert not [path for path in settings.ATTACHMENTS.rglob("*") if path.is_file()]


def test_a_saved_mapping_serves_the_next_file(world, ready):
    page = browser(world.engineer)
    page.post(f"{ready.removeprefix('/api/v1')}save-mapping/", {"name": "Old tracker"})
    send(api(world.sma), "Kind,Status,What,When\n,,Burr,01/02/2020\n", mapping="Old tracker")
    tasks.sweep()
    assert Upload.objects.get(user=world.sma).review["preview"]["rows"][0][2] == "2020-02-01"


def test_the_page_imports_only_what_was_previewed(world, ready):
    page, url = browser(world.engineer), ready.removeprefix("/api/v1")
    shown = {each.name: each.value() or "" for each in page.get(url).context["form"]}
    then = page.post(url, shown | {"version": 1, "commit": "", "date_order": "mdy"}).url
    tasks.sweep()
    assert "nothing is imported yet" in page.get(then).text
    assert "2021-04-06" in page.get(url).text and not Problem.objects.exists()
    page.post(url, shown | {"version": 1, "commit": "", "date_order": "mdy"})
    assert Upload.objects.get().state == "ready"


def test_a_failure_half_way_leaves_nothing_and_is_shown(world, ready, monkeypatch):
    def half_way(*arguments):
        write(*arguments)
        raise OSError("No space left on device")

    write = reports.file_imported
    monkeypatch.setattr(reports, "file_imported", half_way)
    commit(world, ready)
    tasks.sweep()
    assert "No space" in browser(world.engineer).get(ready.removeprefix("/api/v1")).text
    assert not Problem.objects.exists() and not world.project.imports.exists()


def test_a_job_that_was_lost_is_taken_up_and_imports_once(world, ready):
    commit(world, ready)
    Upload.objects.update(started_at=timezone.now(), attempts=1)
    tasks.sweep()
    assert not Problem.objects.exists()
    Upload.objects.update(started_at=timezone.now() - datetime.timedelta(minutes=6))
    load(world, "problems", OLD, **CLEAR)
    tasks.sweep()
    assert (Upload.objects.get().state, Problem.objects.count()) == ("done", 2)


def test_a_role_lost_meanwhile_stops_it(world, ready):
    commit(world, ready)
    world.project.memberships.filter(user=world.engineer).update(roles=["viewer"])
    tasks.sweep()
    assert Upload.objects.get().state == "failed" and not Problem.objects.exists()
