"""Stored files on S3."""

import socket
import uuid
from dataclasses import replace

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError
from django.db import connections

from praca.attachments import storage, stores
from praca.audit.verify import findings
from praca.backups import target
from praca.backups.manifest import Unusable
from praca.imports import tasks
from praca.imports.models import Upload
from praca.problems.models import Attachment
from praca.settings.bucket import BucketSettings, read_bucket
from tests.praca.attachments.files import ABC, attach, photo, stored
from tests.praca.backups.commands import praca
from tests.world import api, browser, version

pytestmark = pytest.mark.one_database

REPORT = "/projects/LV/problems/LV-0001/"
API, UPLOADS = f"/api/v1{REPORT}attachments/", "/api/v1/projects/LV/uploads/"
CSV = b"title,description,date_identified\nLeak,It leaked.,2021-06-04\n"


@pytest.fixture(scope="module")
def server():
    from tests.praca.attachments.s3 import serving  # Only a worker that runs these loads moto.

    with serving() as server:
        yield server


@pytest.fixture(scope="module")
def connected(server):
    """One client for all, since making one takes longer than most of these tests."""
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("no_proxy", "127.0.0.1")
        patch.setenv("AWS_EC2_METADATA_DISABLED", "true")
        patch.setenv("AWS_PROFILE", "not-to-be-used")
        name = f"praca-{uuid.uuid4().hex}"
        config = BucketSettings(name, "key", "secret", server.address, prefix="live/")
        client = stores._connected(config)._client
        patch.delenv("AWS_PROFILE")  # Moto would heed it.
        client.create_bucket(Bucket=name)
        yield config, client


class Objects:
    def __init__(self, config, client):
        self.client, self.bucket = client, {"Bucket": config.name}

    def names(self):
        listed = self.client.list_objects_v2(**self.bucket)
        return [each["Key"] for each in listed.get("Contents", ())]

    def replace(self, sha256, content):
        self.client.put_object(**self.bucket, Key=f"live/{sha256[:2]}/{sha256}", Body=content)

    def clear(self):
        for key in self.names():
            self.client.delete_object(**self.bucket, Key=key)


@pytest.fixture
def bucket(server, connected, settings, monkeypatch):
    monkeypatch.setattr("botocore.retries.standard.ExponentialBackoff.delay_amount", lambda *_: 0)
    settings.ATTACHMENT_BUCKET = connected[0]
    assert storage.trouble() == ""
    yield (objects := Objects(*connected))
    server.fault, server.watcher = None, lambda method: None
    objects.clear()


def by_api(user, problem, content=b"abc", key="k"):
    headers = {"If-Match": f'"{version(problem)}"', "Idempotency-Key": key}
    body = {"file": SimpleUploadedFile("log.txt", content)}
    return api(user).post(API, body, format="multipart", headers=headers)


def by_page(user, problem, content=b"abc"):
    body = {"file": SimpleUploadedFile("a", content), "caption": "Typed", "key_of_form": "k"}
    return browser(user).post(f"{REPORT}attachments/new/", body | {"version": version(problem)})


def to_import(user, **body):
    body = {"kind": "problems", "file": SimpleUploadedFile("old.csv", CSV), **body}
    key = {"Idempotency-Key": uuid.uuid4().hex}
    return api(user).post(UPLOADS, body, format="multipart", headers=key)


def test_files_go_to_the_bucket_and_never_under_a_lock(world, bucket, server, store):
    problem, database, depths = world.file(), connections["default"], []
    outside = len(database.atomic_blocks)
    server.watcher = lambda method: depths.append((method, len(database.atomic_blocks)))
    assert by_api(world.engineer, problem).status_code == 201
    assert by_page(world.engineer, problem, photo()).status_code == 302
    attach(world.engineer, problem, b"by the service")
    assert to_import(world.engineer).status_code == 202
    form = {"kind": "problems", "file": SimpleUploadedFile("old.csv", CSV), "key_of_form": "k"}
    assert browser(world.engineer).post("/projects/LV/uploads/new/", form).status_code == 302
    assert depths == [("PUT", outside)] * 5
    assert f"live/ba/{ABC}" in bucket.names()

    client, (log, seal, _) = browser(world.viewer), Attachment.objects.order_by("pk")
    assert "The stored copy is" not in client.get(REPORT).text
    download = client.get(f"{REPORT}attachments/{log.pk}/")
    assert (download["Content-Length"], download.getvalue()) == ("3", b"abc")
    assert client.get(f"{REPORT}attachments/{seal.pk}/thumbnail/").status_code == 200
    assert (stored(store), findings()) == ([], [])


def test_a_refused_upload_is_not_sent(world, bucket):
    problem = world.in_review()
    assert by_api(world.engineer, problem).status_code == 409
    assert by_page(world.engineer, problem).status_code == 409
    assert to_import(world.engineer, mapping="unknown").status_code == 400
    assert bucket.names() == []


def test_an_import_reads_its_file_there_and_deletes_it(
    world, bucket, django_capture_on_commit_callbacks
):
    kept, lost = (to_import(world.engineer).json()["id"] for _ in range(2))
    stores.store().delete(Upload.objects.get(pk=lost).stored_name)
    tasks.sweep()
    assert "file is missing" in Upload.objects.get(pk=lost).error
    with django_capture_on_commit_callbacks(execute=True):
        api(world.engineer).post(f"{UPLOADS}{kept}/commit/", headers={"If-Match": '"1"'})
    assert (world.project.problems.get().title, bucket.names()) == ("Leak", [])


def test_a_changed_or_lost_object_is_not_given_out(world, bucket):
    row = attach(world.engineer, world.file(), photo())
    assert storage.fault_of(row) == ""
    bucket.replace(row.sha256, bytes(row.size))
    for fault in ("altered", "missing"):
        answer = api(world.viewer).get(f"{API}{row.pk}/download/")
        assert (answer.json()["code"], storage.fault_of(row)) == ("damaged_file", fault)
        (finding,) = findings()
        assert f"{fault}: s3://" in str(finding)
        bucket.clear()


@pytest.mark.parametrize(
    ("fault", "told"),
    [((507, "XMinioStorageFull"), "is full"), ((403, "AccessDenied"), "answered AccessDenied")],
)
def test_a_store_that_refuses_keeps_nothing(world, bucket, server, store, fault, told):
    problem = world.file()
    assert by_api(world.engineer, problem, b"first").status_code == 201
    server.fault = fault
    answers = (
        by_api(world.engineer, problem, key="other"),
        to_import(world.engineer),
        by_page(world.engineer, problem),
    )
    assert [(each.status_code, told in each.text) for each in answers] == [(409, True)] * 3
    assert 'value="Typed"' in answers[-1].text
    assert told in storage.trouble()
    assert by_api(world.engineer, problem, b"first")["Idempotent-Replayed"] == "true"
    assert (Attachment.objects.count(), Upload.objects.count(), stored(store)) == (1, 0, [])


def test_a_store_that_is_down_is_not_taken_for_damage(world, bucket, settings, tmp_path):
    problem = world.file()
    row = attach(world.engineer, problem)
    with socket.socket() as closed:
        closed.bind(("127.0.0.1", 0))
        address = f"http://127.0.0.1:{closed.getsockname()[1]}"
        settings.ATTACHMENT_BUCKET = replace(settings.ATTACHMENT_BUCKET, endpoint=address)
        assert "cannot be reached" in storage.trouble()
        assert "cannot be reached" in by_api(world.engineer, problem).json()["detail"]
        assert "The stored copy is out of reach" in browser(world.viewer).get(REPORT).text
        answer = api(world.viewer).get(f"{API}{row.pk}/download/")
        assert (answer.status_code, answer.json()["code"]) == (503, "store_down")
        assert "not all were checked" in str(*findings())
        with pytest.raises(CommandError, match="cannot be reached"):
            praca("backup", tmp_path / "site.zip")
    assert list(tmp_path.glob("site.zip*")) == []


def test_a_page_does_not_wait_for_a_failing_store_once_for_each_file(world, bucket, server):
    problem, asked = world.file(), []
    rows = [attach(world.engineer, problem, bytes([number])) for number in range(3)]
    server.fault, server.watcher = (503, "SlowDown"), asked.append
    assert {storage.fault_of(row) for row in rows} == {"out of reach"}
    assert asked == ["HEAD", "HEAD"]  # One try, and one more.


def test_a_site_moves_there_and_is_backed_up_from_there(
    world, bucket, settings, tmp_path, monkeypatch
):
    config, settings.ATTACHMENT_BUCKET = settings.ATTACHMENT_BUCKET, None
    problem = world.file()
    attach(world.engineer, problem)
    rotten = storage.path_of(attach(world.engineer, problem, b"rots").sha256)
    to_import(world.engineer)
    with pytest.raises(CommandError, match="no bucket"):
        praca("copyfiles")

    settings.ATTACHMENT_BUCKET = config
    rotten.write_bytes(b"rot!")
    with pytest.raises(CommandError, match="could not be copied: 1"):
        praca("copyfiles")
    rotten.write_bytes(b"rots")
    assert "copied: 1; there already: 2" in praca("copyfiles")
    settings.ATTACHMENTS, keys = tmp_path / "another machine", bucket.names()
    assert "files 3." in praca("backup", tmp_path / "site.zip")

    def far_enough(overwrite):
        raise Unusable("The tables are other tests' matter.")

    bucket.clear()
    monkeypatch.setattr(target, "require_unused", lambda: None)
    monkeypatch.setattr(target, "emptied", far_enough)
    with pytest.raises(CommandError, match="other tests"):
        praca("restore", tmp_path / "site.zip", "--overwrite")
    assert (bucket.names(), findings()) == (keys, [])


def test_trouble_with_the_folder(store):
    assert storage.trouble() == ""
    (store / "incoming").rmdir()
    (store / "incoming").touch()
    assert storage.trouble() == "Files cannot be stored: File exists."


@pytest.mark.parametrize(
    ("name", "value"),
    [
        ("BUCKET", ""),
        ("BUCKET", "s3://files"),
        ("ACCESS_KEY", ""),
        ("SECRET_KEY", ""),
        ("ENDPOINT", "s3.example.org"),
        ("ENDPOINT", "http://127.0.0.1:99999"),
        ("PREFIX", "../other"),
        ("REGION", "eu west"),
        ("TIMEOUT", "0"),
    ],
)
def test_a_bad_setting_is_named(monkeypatch, name, value):
    sound = {"BUCKET": "files", "ACCESS_KEY": "key", "SECRET_KEY": "secret", "PREFIX": "/a/b"}
    for each, text in sound.items():
        monkeypatch.setenv(f"PRACA_S3_{each}", text)
    assert read_bucket() == BucketSettings("files", "key", "secret", prefix="a/b/")
    monkeypatch.setenv(f"PRACA_S3_{name}", value)
    with pytest.raises(SystemExit, match=f"^PRACA_S3_{name}: "):
        read_bucket()
