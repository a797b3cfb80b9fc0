"""Attachments in a ZIP beside a file of reports."""

import io
import zipfile

import pytest

from praca.attachments.storage import open_intact
from praca.audit.verify import findings
from praca.exchange.errors import TableError
from praca.imports import attachment_zip
from praca.imports.attachment_zip import AttachmentZip
from praca.imports.choices import Choices
from praca.imports.importer import Importer
from praca.problems.models import Attachment
from tests.praca.attachments.files import photo

LOG = """id,date,title,status,Photo,Attachment
NCR-1,2024-01-01,Leak,Open,"seal.png, gone.jpg",
NCR-12,2024-01-02,Crack,Closed,,02/Jan/24 9:00 AM;qa;scan.pdf;https://jira.invalid/attachment/72/scan.pdf
NCR-13,2024-01-03,Dent,Open,C:\\Photos\\bay\\a.txt,own.txt
"""


def zipped(files, method=zipfile.ZIP_DEFLATED):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", method) as archive:
        for name, content in files.items():
            archive.writestr(name, content)
    return buffer.getvalue()


def load(world, data, **answers):
    importer = Importer(world.engineer, world.project, "problems", Choices(answers=answers))
    importer.kind.attachments = data and AttachmentZip("files.zip", io.BytesIO(data))
    record, lines = importer.read("log.csv", LOG.encode()).commit()
    return record, "\n".join(lines)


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
