"""Archives that must change nothing. Without the `db` fixture, any query would fail the test."""

import hashlib
import json
from functools import cache
from pathlib import Path
from zipfile import ZipFile

import pytest
from django.core.management import CommandError
from django.db import connection

from praca.backups import schema
from tests.praca.attachments.files import ABC
from tests.praca.backups.commands import praca

SOUND = Path(__file__).parents[2] / "released" / "backup.zip"
JOURNAL, LOG = "tables/journal_entry.jsonl", f"files/ba/{ABC}"
_models_as_of = cache(schema.models_as_of)


@pytest.fixture(autouse=True)
def models_built_once(monkeypatch):
    monkeypatch.setattr(schema, "models_as_of", lambda keys: _models_as_of(tuple(keys)))


def refusal(archive):
    with pytest.raises(CommandError) as failure:
        praca("restore", archive, "--overwrite")
    assert [each.name for each in archive.parent.parent.iterdir()] == ["backups"]
    return str(failure.value)


def signed(name):
    def add(members, manifest):
        members[name] = b"other"
        manifest["checksums"][name] = hashlib.sha256(b"other").hexdigest()

    return add


@pytest.mark.parametrize(
    ("change", "told"),
    [
        (lambda members, _: members.update({JOURNAL: b"[]\n"}), "does not have its checksum"),
        (lambda members, _: members.pop(LOG), "is missing from it"),
        (lambda _, manifest: manifest["checksums"].pop(JOURNAL), "is missing from it"),
        (lambda _, manifest: manifest["tables"].pop("journal_entry"), "does not fit"),
        (lambda _, manifest: manifest["tables"]["growth_run"]["columns"].pop(), "does not fit"),
        (lambda _, manifest: manifest.pop("heads"), "manifest cannot be read"),
        (lambda _, manifest: manifest.pop("product"), "not made by"),
        (lambda _, manifest: manifest.update(format=2), "newer release"),
        (lambda _, manifest: manifest["migrations"].append(["growth", "9999"]), "newer release"),
        (signed(LOG), "is not the file that was attached"),
        (signed("files/../secret-key"), "does not belong"),
        (signed("files/imports/../../secret-key"), "does not belong"),
        (signed("../outside"), "does not belong"),
    ],
)
def test_an_archive_that_was_changed(archive, change, told):
    with ZipFile(SOUND) as sound, ZipFile(archive, "w") as changed:
        members = {name: sound.read(name) for name in sound.namelist()}
        manifest = json.loads(members["manifest.json"])
        change(members, manifest)
        for name, content in (members | {"manifest.json": json.dumps(manifest)}).items():
            changed.writestr(name, content)
    assert told in refusal(archive)


def test_a_file_that_is_absent_foreign_cut_short_or_rotten(archive):
    assert "No such file" in refusal(archive)
    with ZipFile(archive, "w") as other:
        other.writestr("notes.txt", "Something else")
    sound = SOUND.read_bytes()
    with ZipFile(SOUND) as zipped:
        at = zipped.getinfo(JOURNAL).header_offset + 500
    for content, told in (
        (archive.read_bytes(), "not made by"),
        (b"", "not made by"),
        (b"SQLite format 3\0", "not made by"),
        (sound[:-1], "cut short"),
        (sound[: len(sound) // 2], "cut short"),
        (sound[:at] + bytes([sound[at] ^ 1]) + sound[at + 1 :], "journal_entry"),
    ):
        archive.write_bytes(content)
        assert told in refusal(archive)


def test_another_programs_database_is_never_emptied(db, monkeypatch):
    monkeypatch.setattr(connection.introspection, "table_names", lambda: ["auth_group", "invoice"])
    with pytest.raises(CommandError, match="not PRACA's: it has the table invoice"):
        praca("restore", SOUND, "--overwrite")
