import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client

from praca.audit.verify import findings
from praca.journal.models import history_of
from praca.problems.models import Attachment, Problem
from tests.praca.attachments.files import photo
from tests.praca.filing.page import NEW, Page
from tests.world import api, browser


@pytest.fixture(autouse=True)
def store(settings, tmp_path):
    settings.PRACA_HOME, settings.ATTACHMENTS = tmp_path, tmp_path / "attachments"


def file(colour="red", name="image.jpg"):
    return SimpleUploadedFile(name, photo(colour=colour))


def test_without_scripts_a_reporter_files_with_photos_a_lot_and_a_quantity(world):
    client = browser(world.member("reporter", "reporter"))
    typed = Page(world).data | {"lot_affected": "B-7", "quantity_affected": "12"}
    del typed["tab"]
    refused = client.post(NEW, typed | {"title": "", "file": [file()]})
    assert "Choose them again" in refused.text and not Attachment.objects.exists()
    for _ in range(2):
        client.post(NEW, typed | {"file": [file(), file("blue")]})
    report = Problem.objects.get()
    assert (report.lot_affected, report.quantity_affected) == ("B-7", 12)
    assert report.attachments.filter(part="report").count() == 2
    assert "Was filed against this lot" in client.get("/projects/LV/trace/?by=lot&value=b-7").text
    assert api(world.viewer).get("/api/v1/projects/LV/problems/?q=B-7").json()["count"] == 1


def test_a_drafts_files_are_private_kept_once_and_journalled_when_it_is_submitted(world):
    page = Page(world)
    for colour in ("red", "red", "blue", "green"):
        answer = page.autosave(file=file(colour)).json()
    red, blue, green = Attachment.objects.all()
    thumbnail = f"/projects/LV/drafts/attachments/{red.pk}/"
    assert thumbnail in answer["files"] and page.client.get(thumbnail).status_code == 200
    assert browser(world.sma).get(thumbnail).status_code == 404
    page.autosave(remove_file=blue.pk)
    assert findings() == []
    page.send()
    report = Problem.objects.get(number="LV-0001")
    assert list(report.attachments.all()) == [red, green]
    assert [entry.action for entry in history_of(report)].count("attachment.added") == 2
    assert findings() == []
    # The form arrives again, now asking to remove a file of what has become a report.
    page.send(remove_file=red.pk, key_of_form="another")
    assert report.attachments.count() == 2


def test_a_refused_file_costs_no_text_and_a_discarded_draft_takes_its_files(world):
    page = Page(world)
    answer = page.autosave(title="Kept", file=SimpleUploadedFile("log.txt", b"")).json()
    assert answer["file_fault"] == "“log.txt” is empty." and Problem.objects.get().title == "Kept"
    answer = page.autosave(file=file()).json()
    page.client.post(answer["discard"], {"version": answer["version"]})
    assert not Problem.objects.exists() and not Attachment.objects.exists()


def test_the_form_still_needs_its_csrf_token(world):
    client = Client(enforce_csrf_checks=True)
    client.force_login(world.engineer)
    assert client.post(NEW, Page(world).data | {"file": file()}).status_code == 403
