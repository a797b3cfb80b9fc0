import errno
import json
import stat
from zipfile import ZipFile

import pytest
from django.core.management import CommandError
from django.db import connection
from django.db.migrations.recorder import MigrationRecorder

from praca.attachments.storage import path_of
from praca.backups import rows
from praca.journal.models import Chain
from tests.praca.attachments.files import ABC, attach
from tests.praca.backups.commands import praca

pytestmark = pytest.mark.one_database


def test_the_archive_is_private_and_says_what_it_holds(world, archive, settings):
    attach(world.engineer, world.file())
    praca("backup", archive)
    assert stat.S_IMODE(archive.stat().st_mode) == 0o600
    with ZipFile(archive) as zipped:
        manifest = json.loads(zipped.read("manifest.json"))
        assert not any(settings.SECRET_KEY.encode() in zipped.read(n) for n in zipped.namelist())
    chain = Chain.objects.get(pk=world.project.pk)
    assert [chain.pk, chain.length, chain.head] in manifest["heads"]
    assert ["journal", "0001_initial"] in manifest["migrations"]
    assert (manifest["format"], manifest["checksums"][f"files/ba/{ABC}"]) == (1, ABC)


def test_no_file_is_lost_to_a_backup(world, archive, monkeypatch):
    archive.write_bytes(b"SQLite format 3")
    with pytest.raises(CommandError, match="exists already"):
        praca("backup", archive)
    with pytest.raises(CommandError, match="not an archive"):
        praca("backup", archive, "--overwrite")
    with pytest.raises(CommandError, match="No such file"):
        praca("backup", archive.parent / "nowhere" / "site.zip")
    assert archive.read_bytes() == b"SQLite format 3"

    def full(model):
        raise OSError(errno.ENOSPC, "No space left on device")

    ZipFile(archive, "w").close()
    earlier = archive.read_bytes()
    monkeypatch.setattr(rows, "lines_of", full)
    with pytest.raises(CommandError, match="No space left"):
        praca("backup", archive, "--overwrite")
    assert (list(archive.parent.iterdir()), archive.read_bytes()) == ([archive], earlier)


def test_a_name_taken_meanwhile_is_not_overwritten(db, archive, monkeypatch):
    monkeypatch.setattr(rows, "lines_of", lambda model: archive.write_text("Mine") and [])
    with pytest.raises(CommandError, match="exists already"):
        praca("backup", archive)
    assert archive.read_text() == "Mine"


def test_a_damaged_file_is_named_and_the_rest_is_kept(world, archive):
    problem = world.file()
    attach(world.engineer, problem)
    attach(world.engineer, problem, b"sound")
    path_of(ABC).write_bytes(b"abd")
    with pytest.raises(CommandError, match=f"{ABC}, which was altered") as failure:
        praca("backup", archive)
    assert failure.value.returncode == 3
    said = praca("restore", archive, "--check")
    assert "files 1." in said
    assert f"lacks the file ba/{ABC}" in said


def test_a_newer_or_empty_database_is_refused(db, archive):
    recorder = MigrationRecorder(connection)
    recorder.record_applied("problems", "9999_later")
    with pytest.raises(CommandError, match=r"newer release.*problems\.9999_later"):
        praca("backup", archive)
    recorder.flush()
    with pytest.raises(CommandError, match="is empty"):
        praca("backup", archive)
    assert list(archive.parent.iterdir()) == []
