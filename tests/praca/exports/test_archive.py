"""The export is read here as its documentation says, with the standard library alone."""

import hashlib
import io
import json
import re
import zipfile
from pathlib import Path

import pytest
from django.apps import apps
from django.core.management import CommandError, call_command

from growth.status import rendering, tasks
from growth.status.models import SnapshotFile
from praca.accounts.models import User
from praca.attachments.storage import path_of
from praca.exports import files
from praca.exports.tables import EXPORTED, LEFT_OUT
from praca.journal.scope import JOURNALLED
from praca.problems import services as problems
from praca.projects import services as projects
from tests.growth.status.desk import Desk
from tests.praca.attachments.files import ABC, attach
from tests.world import api, browser

URL = "/projects/LV/export/project.zip"
MANUAL = Path(__file__).parents[3] / "docs/reference/exporting.md"


class Export:
    def __init__(self, content):
        with zipfile.ZipFile(io.BytesIO(content)) as archive:
            self.files = {name: archive.read(name) for name in archive.namelist()}
        self.manifest = json.loads(self.files["manifest.json"])
        self.tables = {
            Path(name).stem: json.loads(content)
            for name, content in self.files.items()
            if name.startswith("tables/")
        }


def download(user, url=URL):
    return Export(api(user).get(f"/api/v1{url}").getvalue())


def sha256(content):
    return hashlib.sha256(content).hexdigest()


def command(path, *options, user="sma", project="lv"):
    out = io.StringIO()
    call_command("export", path, "--project", project, "--user", user, *options, stdout=out)
    return out.getvalue()


def test_every_journalled_table_is_exported_or_left_out_for_a_reason():
    forgotten = set(JOURNALLED) - EXPORTED - LEFT_OUT.keys()
    assert not forgotten, "Name these in praca/exports/tables.py."
    assert not EXPORTED & LEFT_OUT.keys() and all(LEFT_OUT.values())
    manual = MANUAL.read_text()
    assert [label for label in sorted(EXPORTED) if f"`{label}`" not in manual] == []


def test_the_export_is_whole_and_can_be_checked_by_itself(site, monkeypatch):
    monkeypatch.setattr(rendering, "pdf_of", lambda *_: b"%PDF")
    tasks.sweep()
    export = download(site.sma)
    manifest, tables = export.manifest, export.tables

    assert (manifest["format_version"], manifest["damaged"]) == (1, [])
    assert manifest["counts"] == {name: len(rows) for name, rows in tables.items()}
    assert manifest["files"] == {
        name: {"size": len(content), "sha256": sha256(content)}
        for name, content in export.files.items()
        if name != "manifest.json"
    }
    for label in EXPORTED - {"accounts.user"}:  # There is no other project.
        assert len(tables[label]) == apps.get_model(label)._base_manager.count() > 0, label
    ids = {label: {row["id"] for row in rows if "id" in row} for label, rows in tables.items()}
    for label, rows in tables.items():
        for field in apps.get_model(label)._meta.fields:
            if field.is_relation and field.name != "chain":
                links = {row[field.name] for row in rows} - {None}
                assert links <= ids[field.related_model._meta.label_lower], field

    head, replayed = "", {}
    for place, entry in enumerate(tables["journal.entry"], 1):
        names = "chain sequence at actor actor_name action subject_type subject_id subject_version "
        names += "subject_label row_type row_id row_label before_json after_json reason"
        text = json.dumps([head, *(entry[name] for name in names.split())], separators=(",", ":"))
        head = sha256(text.encode())
        assert (entry["sequence"], entry["hash"]) == (place, head)
        row = replayed.setdefault((entry["row_type"], entry["row_id"]), {})
        row |= json.loads(entry["after_json"])
    assert manifest["journal"] == {"chain": site.project.pk, "length": place, "head": head}
    for (label, pk), journalled in replayed.items():
        [row] = (row for row in tables[label] if row["id"] == pk)
        for name, value in journalled.items():
            is_link = isinstance(value, dict) and value.keys() == {"id", "label"}
            assert row[name] == (value["id"] if is_link else value), (label, name)
    for signature in tables["journal.signature"]:
        assert sha256(signature["content"].encode()) == signature["content_hash"]

    [attachment, _], [issued] = tables["problems.attachment"], tables["status.issuedreport"]
    [paper] = tables["problems.meetingfile"]
    assert export.files[f"meetings/3/{paper['id']}-Text"] == b"abc"
    assert export.files[f"attachments/LV-0001/{attachment['id']}-log.txt"] == b"40 bar"
    assert export.files["status-reports/LV-S001/report.pdf"] == b"%PDF"
    for name, field in {"inputs.json": "inputs_sha256", "report.xlsx": "workbook_sha256"}.items():
        assert sha256(export.files[f"status-reports/LV-S001/{name}"]) == issued[field]

    # The script in the manual.
    [script] = re.findall(r"```python\n(.*?)```", MANUAL.read_text(), re.DOTALL)
    content = browser(site.admin).get(URL).getvalue()
    monkeypatch.setattr("sys.argv", ["check.py", io.BytesIO(content)])
    exec(script, scope := {})
    assert scope["head"] == head


def test_it_holds_no_secret_no_draft_and_nothing_of_another_project(site):
    problems.save_draft(site.engineer, site.project, title="Private thought")
    User.objects.update(email="someone@example.org")
    everything = b"".join(download(site.root).files.values())
    for hidden in ("Private thought", "example.org", "outsider", '"password"', site.sma.password):
        assert hidden.encode() not in everything

    other = projects.create_project(site.root, "SAT", name="Satellite")
    export = download(site.root, URL.replace("LV", "SAT"))
    assert {label for label, rows in export.tables.items() if rows} == {
        *("accounts.user", "codes.defectcode", "journal.entry", "projects.item", "projects.project")
    }
    assert [row["username"] for row in export.tables["accounts.user"]] == ["root"]
    assert {row["project"] for row in export.tables["codes.defectcode"]} == {None}
    assert {row["chain"] for row in export.tables["journal.entry"]} == {other.pk}
    assert b"Launcher" not in b"".join(export.files.values())
    assert [name for name in export.files if not name.startswith("tables/")] == ["manifest.json"]


def test_only_administrators_and_sma_may_take_it(world):
    statuses = {"admin": 200, "sma": 200, "engineer": 403, "project_manager": 403, "outsider": 404}
    for name, status in statuses.items():
        user = getattr(world, name)
        assert browser(user).get(URL).status_code == status, name
        assert api(user).get(f"/api/v1{URL}").status_code == status, name
        assert (URL in browser(user).get("/projects/LV/export/").text) == (status == 200), name


def test_damaged_files_are_named_and_the_rest_still_goes_out(world, tmp_path):
    report = world.file()
    altered, missing = attach(world.engineer, report), attach(world.engineer, report, b"x", "x.txt")
    sound = attach(world.engineer, report, b"sound")
    type(sound).objects.filter(pk=sound.pk).update(name="../..\\a:b?.txt")
    Desk(world).issue()
    path_of(ABC).unlink()
    path_of(ABC).write_bytes(b"abd")
    path_of(missing.sha256).unlink()
    SnapshotFile.objects.filter(name="inputs.json").update(packed=b"")

    with pytest.raises(CommandError, match="txt” on LV-0001 is altered"):
        command(tmp_path / "lv.zip")
    export = Export((tmp_path / "lv.zip").read_bytes())
    lost = {
        f"attachments/LV-0001/{altered.pk}-log.txt": "altered.",
        f"attachments/LV-0001/{missing.pk}-x.txt": "missing.",
        "status-reports/LV-S001/inputs.json": "altered.",
    }
    assert {each["path"]: each["fault"].split()[-1] for each in export.manifest["damaged"]} == lost
    for path in lost:
        assert path not in export.files and path.encode() in export.files["DAMAGED.txt"]
    assert export.files[f"attachments/LV-0001/{sound.pk}-.._.._a_b_.txt"] == b"sound"


def test_the_command_writes_a_whole_file_or_none(world, tmp_path, monkeypatch):
    world.file()
    path = tmp_path / "lv.zip"
    assert "Reports: 1; runs: 0; attachments: 0" in command(path)
    written = path.read_bytes()
    assert Export(written).tables["problems.problem"][0]["title"] == "Valve leaks"
    for message, target, who in [
        ("exists already", path, {}),
        ("not a file", tmp_path, {}),
        ("Cannot write", tmp_path / "none" / "lv.zip", {}),
        ("S&MA or Project administrator", tmp_path / "new.zip", {"user": "engineer"}),
        ("no project", tmp_path / "new.zip", {"user": "outsider"}),
    ]:
        with pytest.raises(CommandError, match=message):
            command(target, **who)

    def full_disk(project):
        raise OSError(28, "No space left on device")

    with monkeypatch.context() as patch, pytest.raises(CommandError, match="No space left"):
        patch.setattr(files, "attachments", full_disk)
        command(path, "--overwrite")
    assert (list(tmp_path.iterdir()), path.read_bytes()) == ([path], written)
    world.file()
    command(path, "--overwrite")
    assert Export(path.read_bytes()).manifest["counts"]["problems.problem"] == 2
