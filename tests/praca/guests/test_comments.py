"""What passes between members and guests, and who is told of it."""

import io
import zipfile

import pytest
from django.core import mail
from django.core.exceptions import ValidationError
from django.core.files.uploadedfile import SimpleUploadedFile
from django.test import Client
from django.utils import timezone

from praca.guests import comments, services, tasks
from praca.guests.backlog import KINDS
from praca.guests.models import GuestNotice, SharedComment
from praca.guests.notices import tell_guest
from praca.notices.models import Notice
from praca.problems import services as problems
from tests.praca.guests.records import guest, send_file, share
from tests.world import api, browser, version

REPORT = "/projects/LV/problems/LV-0001/"
ROUTE = f"/api/v1{REPORT}"


@pytest.fixture
def problem(world, settings):
    """Shared with `world.supplier` and `world.customer`."""
    settings.MAIL_ON, settings.SITE_URL = True, "https://praca.example"
    problem = world.file()
    for name in ("supplier", "customer"):
        setattr(world, name, guest(world, name, email=f"{name}@example.com"))
        share(world, problem, getattr(world, name))
    return problem


def read_by(user):
    return [each["text"] for each in api(user).get(f"{ROUTE}comments/").json()["results"]]


def test_each_guest_reads_only_what_is_meant_for_them(world, problem):
    problems.add_comment(world.sma, problem, "Internal.")
    body = {"text": "Which lot?", "guests": ["supplier"]}
    assert api(world.sma).post(f"{ROUTE}shared-comments/", body).status_code == 201
    answer = api(world.supplier).post(f"{ROUTE}comments/", {"text": "Lot 4."})
    assert answer.status_code == 201 and "guests" not in answer.json()
    assert (read_by(world.supplier), read_by(world.customer)) == (["Which lot?", "Lot 4."], [])
    assert read_by(world.viewer) == ["Internal."]
    assert "supplier" not in browser(world.customer).get(REPORT).text
    assert "Shown to supplier" in browser(world.viewer).get(REPORT).text
    told = Notice.objects.filter(text="Lot 4.").values_list("user__username", flat=True)
    assert set(told) == {"engineer", "sma"}


def test_a_member_passes_a_comment_on_and_takes_that_back(world, problem):
    comment = send_file(world.supplier, problem, "Lot 4.")
    file = f"comment-files/{comment.files.get().pk}/"

    def seen_by_customer():
        page = browser(world.customer)
        found = (page.get(f"{REPORT}{file}"), api(world.customer).get(f"{ROUTE}{file}download/"))
        got = [response.getvalue() == b"In tolerance." for response in found]
        return {*got, "Lot 4." in page.get("/").text, "Lot 4." in page.get(REPORT).text}

    assert seen_by_customer() == {False}
    address, seen = f"{ROUTE}shared-comments/{comment.pk}/readers/", str(version(problem))
    answer = api(world.sma).post(address, {"guests": ["customer"]}, headers={"If-Match": seen})
    assert answer.json()["guests"] == ["supplier", "customer"]
    assert seen_by_customer() == {True}
    stale = api(world.sma).post(address, {"guests": []}, headers={"If-Match": seen})
    assert stale.status_code == 412
    comments.choose_readers(world.sma, comment, version(problem), [])
    assert seen_by_customer() == {False} and read_by(world.supplier) == ["Lot 4."]


def test_a_comment_goes_only_to_guests_who_have_the_report(world, problem):
    for readers in ([], [guest(world, "stranger")], [world.viewer]):
        with pytest.raises(ValidationError):
            comments.write_to_guests(world.sma, problem, "Hello.", readers)
    assert not SharedComment.objects.exists()


def test_a_guests_form_that_arrives_twice_is_saved_once(world, problem):
    page = browser(world.supplier)
    assert page.post(f"{REPORT}comment/", {"text": " "}).status_code == 400
    for _ in range(2):
        page.post(f"{REPORT}comment/", {"text": "<b>Lot 4</b>", "key_of_form": "one"})
    assert page.get(REPORT).text.count("&lt;b&gt;Lot 4") == 1


def test_a_guests_files_do_not_become_part_of_the_report(world, problem):
    world.advance(problem, "closed")

    def body():
        return {"file": SimpleUploadedFile("lot.txt", b"abc"), "caption": "The certificate."}

    assert browser(world.supplier).post(f"{REPORT}attachments/new/", body()).status_code == 302
    sent = api(world.supplier).post(f"{ROUTE}attachments/", body(), "multipart").json()
    address = f"{ROUTE}comment-files/{sent['files'][0]['id']}/download/"
    assert api(world.viewer).get(address).getvalue() == b"abc"
    assert read_by(world.supplier) == ["The certificate."] * 2 and not problem.attachments.exists()


def test_a_guests_forms_need_the_csrf_token(world, problem):
    page = Client(enforce_csrf_checks=True)
    page.force_login(world.supplier)
    for address in ("comment/", "attachments/new/"):
        body = {"text": "Hello.", "file": SimpleUploadedFile("lot.txt", b"abc")}
        assert page.post(f"{REPORT}{address}", body).status_code == 403
    assert not SharedComment.objects.exists()


def test_mail_goes_once_and_only_while_the_share_stands(world, problem):
    comments.write_to_guests(world.sma, problem, "Which lot?", [world.supplier, world.customer])
    services.end_share(world.sma, problem.shares.get(user=world.customer))
    for _ in range(2):
        tell_guest(problem.shares.get(user=world.supplier), "It is due", once="due")
        tasks.send_mail()
    assert [each.to for each in mail.outbox] == [["supplier@example.com"]] * 3
    assert "> Which lot?" in mail.outbox[1].body and REPORT in mail.outbox[1].body


def test_mail_that_fails_is_shown_and_tried_again(world, problem, monkeypatch):
    def refuse(self):
        raise OSError("No route")

    with monkeypatch.context() as patch:
        patch.setattr(mail.EmailMessage, "send", refuse)
        tasks.send_mail()
    assert [job.cause for job in KINDS[0].find()] == ["No route"] * 2
    GuestNotice.objects.update(mail_at=timezone.now())
    tasks.send_mail()
    assert len(mail.outbox) == 2 and not list(KINDS[0].find())


def test_opening_the_report_marks_its_notices_as_read(world, problem):
    page = browser(world.supplier)
    browser(world.sma).get(f"{REPORT}shares/{problem.shares.first().pk}/preview/")
    assert ">New<" in page.get("/").text
    page.get(REPORT)
    assert ">New<" not in page.get("/").text


def test_a_guests_file_is_in_the_export(world, problem):
    file = send_file(world.supplier, problem, "Lot 4.").files.get()
    path = f"guest-files/LV-0001/{file.pk}-certificate.txt"
    export = api(world.sma).get("/api/v1/projects/LV/export/project.zip").getvalue()
    assert zipfile.ZipFile(io.BytesIO(export)).read(path) == b"In tolerance."
