"""Attachments in a ZIP beside a file of reports."""

import io
import zipfile

import pytest
from django.core.files.uploadedfile import SimpleUploadedFile
from django.core.management import CommandError, call_command
from django.urls import reverse

from praca.attachments.incoming import Incoming
from praca.attachments.storage import open_intact
from praca.audit.verify import findings
from praca.exchange.errors import TableError
from praca.imports import attachment_zip, tasks
from praca.imports.attachment_zip import AttachmentZip
from praca.journal import services as journal
from praca.problems.models import Attachment
from tests.praca.attachments.files import photo
from tests.praca.imports import loading
from tests.praca.imports.loading import zipped
from tests.world import api, browser

LOG = """id,date,title,status,Photo,Attachment
NCR-1,2024-01-01,Leak,Open,"seal.png, gone.jpg",
NCR-12,2024-01-02,Crack,Closed,,02/Jan/24 9:00 AM;qa;scan.pdf;https://jira.invalid/attachment/72/scan.pdf
NCR-13,2024-01-03,Dent,Open,C:\\Photos\\bay\\a.txt,own.txt
"""


def load(world, data, **answers):
    return loading.load(world, "problems", LOG, attachments=data, answers=answers)


def attached():
    found = []
    for each in Attachment.objects.all():
        with open_intact(each) as file:
            found.append((each.problem.legacy_id, each.name, each.is_photo or file.read()))
    return sorted(found)


def test_files_are_matched_by_column_folder_and_prefix(world, settings):
    settings.LARGEST_ATTACHMENT = 100_000
    files = {
        "all/SEAL.PNG": photo(),
        "all/71/scan.pdf": "other",
        "all/72/scan.pdf": "scan",
        "all/bay/a.txt": "bay",
        "all/lab/a.txt": "lab",
        "all/NCR-12 crack/own.txt": "own",
        "../../ncr_012_log.txt": "log",
        "NCR-1/empty.txt": "",
        "NCR-1/big.bin": "x" * 100_001,
        "NCR-120.txt": "stray",
        "__MACOSX/NCR-1/._a.txt": "fork",
        "NCR-1/Thumbs.db": "cache",
    }
    _, said = load(world, zipped(files))
    assert attached() == [
        ("NCR-1", "SEAL.PNG", True),
        ("NCR-12", "ncr_012_log.txt", b"log"),
        ("NCR-12", "own.txt", b"own"),
        ("NCR-12", "scan.pdf", b"scan"),
        ("NCR-13", "a.txt", b"bay"),
    ]
    assert 'not in the ZIP: "gone.jpg" on line 2, "own.txt" on line 4.' in said
    assert 'no report: "all/71/scan.pdf", "all/lab/a.txt", "NCR-120.txt".' in said
    assert 'empty: "NCR-1/empty.txt"' in said and 'MB: "NCR-1/big.bin"' in said
    assert load(world, zipped(files), changed="update")[0] is None
    assert findings() == []


def test_a_later_zip_adds_to_reports_that_are_not_locked(world):
    assert 'no ZIP came with it: "seal.png" on line 2' in load(world, None)[1]
    data = zipped({"NCR-1/a.log": "a", "NCR-1/copy.log": "a", "NCR-12/b.log": "b"})
    assert load(world, data)[0] is None
    assert "reopened: LV-0002." in load(world, data, changed="update")[1]
    assert attached() == [("NCR-1", "a.log", b"a")] and findings() == []


@pytest.mark.parametrize("encoding", ["cp437", "utf-8"])
def test_names_that_do_not_say_their_encoding(encoding):
    name = "Prüfung.txt".encode(encoding)
    data = zipped({"x" * len(name): "a"}).replace(b"x" * len(name), name)
    assert [each.name for each in AttachmentZip("a.zip", io.BytesIO(data)).files] == ["Prüfung.txt"]


def encrypted():
    data = bytearray(zipped({"a.txt": "a"}))
    data[data.index(b"PK\x01\x02") + 8] |= 1
    return bytes(data)


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (b"date,title\n", "is not a ZIP"),
        (zipped({"a.txt": "a"})[:-9], "cut short"),
        (encrypted(), "is encrypted"),
        (zipped({"a.txt": "a"}, zipfile.ZIP_BZIP2), "method that is not read"),
        (zipped({"a.txt": "0" * 10**6}), "200 times its size"),
        (zipped(dict.fromkeys("abcd", "a")), "more than 3 files"),
    ],
    ids=lambda value: value if isinstance(value, str) else "",
)
def test_a_zip_that_cannot_be_used_is_refused_with_the_cause(data, cause, monkeypatch):
    monkeypatch.setattr(attachment_zip, "RATIO_ALLOWANCE", 1000)
    monkeypatch.setattr(attachment_zip, "MOST_FILES", 3)
    with pytest.raises(TableError, match=cause):
        AttachmentZip("a.zip", io.BytesIO(data))


def test_a_damaged_file_stops_the_import_before_it_writes(world):
    data = zipped({"NCR-1/a.txt": "sound"}, zipfile.ZIP_STORED).replace(b"sound", b"wound")
    with pytest.raises(TableError, match=r"NCR-1/a\.txt.* is damaged"):
        load(world, data)
    assert not world.project.problems.exists()


FILES = zipped({"NCR-1/a.log": "a"})


def form(data=FILES, kind="problems"):
    files = {"file": ("log.csv", LOG.encode()), "attachments": ("files.zip", data)}
    return {"kind": kind} | {name: SimpleUploadedFile(*file) for name, file in files.items()}


def test_through_the_api(world):
    client, uploads = api(world.engineer), "/api/v1/projects/LV/uploads/"
    refusal = client.post(uploads, form(kind="units"), format="multipart")
    assert refusal.status_code == 400 and "Only a file of problem reports" in refusal.text
    bad, good = (client.post(uploads, form(d), format="multipart").json() for d in (b"?", FILES))
    tasks.sweep()
    assert "is not a ZIP file" in client.get(f"{uploads}{bad['id']}/").text
    client.post(f"{uploads}{good['id']}/commit/", HTTP_IF_MATCH='"1"')
    tasks.sweep()
    assert attached() == [("NCR-1", "a.log", b"a")]


def test_the_page_says_that_a_zip_is_too_large(world, settings):
    settings.LARGEST_ATTACHMENT = 1000
    page = browser(world.engineer).post(reverse("new_upload", args=["LV"]), form(b"x" * 900))
    assert "The file and its ZIP are over" in page.text


def test_through_the_command(world, tmp_path, capsys):
    (sheet := tmp_path / "log.csv").write_text(LOG)
    command = ["import", "problems", sheet, "--project=LV", "--user=engineer", "--attachments"]
    with pytest.raises(CommandError, match="There is no file"):
        call_command(*command, archive := tmp_path / "files.zip")
    archive.write_bytes(FILES)
    call_command(*command, archive, "--dry-run")
    assert "with 1 attachment" in capsys.readouterr().out and attached() == []
    call_command(*command, archive)
    assert attached() == [("NCR-1", "a.log", b"a")]


def test_files_are_stored_before_the_project_is_locked(world, monkeypatch):
    steps = []
    for owner, name in ((Incoming, "keep"), (journal, "lock")):
        real = getattr(owner, name)
        monkeypatch.setattr(owner, name, lambda *a, n=name, r=real: steps.append(n) or r(*a))
    load(world, FILES)
    assert steps[:2] == ["keep", "lock"] and steps.count("keep") == 1
