"""A ZIP that is foreign, damaged or edited is refused with its cause, and leaves no trace."""

import hashlib
import json

import pytest
from django.core.files.base import ContentFile

from praca.attachments.services import attach
from praca.exchange.errors import TableError
from praca.journal.models import Chain
from praca.transfer import archive
from tests.praca.transfer.moving import exported, files_of, importer, new_project, zipped

REPORTS, JOURNAL = "tables/problems.problem.json", "tables/journal.entry.json"
HASHED = """chain sequence at actor actor_name action subject_type subject_id subject_version
    subject_label row_type row_id row_label before_json after_json reason""".split()  # noqa: SIM905


@pytest.fixture
def files(world):
    report = world.file()
    attach(world.engineer, report, report.version, ContentFile(b"40 bar", "log.txt"))
    world.advance(report, "closed")
    world.file(title="Pump stalls")
    return files_of(exported(world))


@pytest.fixture
def refusal(world):
    there = new_project(world)
    head = Chain.objects.get(pk=there.project.pk).head

    def of(data):
        with pytest.raises(TableError) as caught:
            importer(there, data).commit()
        assert Chain.objects.get(pk=there.project.pk).head == head
        return str(caught.value)

    return of


def edited(files, path, old, new):
    assert old in files[path]
    return files | {path: files[path].replace(old, new)}


def forged(files, label, place, **values):
    """With a row changed in its table, and a new entry of the journal that agrees."""
    path, manifest = f"tables/{label}.json", json.loads(files["manifest.json"])
    rows, entries = json.loads(files[path]), json.loads(files[JOURNAL])
    rows[place] |= values
    head = entries[-1]["hash"]
    entry = entries[-1] | {"row_type": label, "row_id": rows[place]["id"], "previous_hash": head}
    entry |= {"sequence": len(entries) + 1, "after_json": json.dumps(values)}
    text = json.dumps([head, *(entry[name] for name in HASHED)], separators=(",", ":"))
    entry["hash"] = hashlib.sha256(text.encode()).hexdigest()
    manifest["journal"] |= {"length": entry["sequence"], "head": entry["hash"]}
    changed = {path: rows, JOURNAL: [*entries, entry], "manifest.json": manifest}
    texts = {name: json.dumps(content).encode() for name, content in changed.items()}
    return zipped(files | texts, mend_checksums=True)


def test_foreign_and_damaged_files(files, refusal):
    without_reports = {name: content for name, content in files.items() if name != REPORTS}
    newer = edited(files, "manifest.json", b'"format_version": 1', b'"format_version": 2')
    for cause, data in {
        "not a ZIP file, or it was cut short": zipped(files)[:-30],
        "it has no manifest": zipped({"a.txt": b"a"}),
        "not a project’s export": zipped({"manifest.json": b"[]"}),
        '"manifest.json" is not JSON': zipped({"manifest.json": b"[" * 100_000}),
        'The export has format "2"': zipped(newer),
        f'"{REPORTS}" is missing': zipped(without_reports),
        '"more.txt" is not in its manifest': zipped(files | {"more.txt": b""}),
        "does not match its checksum": zipped(edited(files, REPORTS, b"Pump", b"Fan")),
        "more than 100 times its size": zipped(files | {JOURNAL: b" " * 21_000_000}),
    }.items():
        assert cause in refusal(data)


def test_edits_that_the_checksums_were_made_to_hide(files, refusal):
    (log,) = (name for name in files if name.endswith("log.txt"))
    first_only = json.dumps(json.loads(files[REPORTS])[:1]).encode()
    shorter = json.dumps(json.loads(files[JOURNAL])[:-1]).encode()
    for cause, changed in {
        '"title" is not what its journal says': edited(files, REPORTS, b"Pump", b"Fan"),
        '"relevant" is not what': edited(files, REPORTS, b'"relevant": true', b'"relevant": false'),
        'its journal has "LV-0002", its tables do not': files | {REPORTS: first_only},
        "chain is broken at entry": edited(files, JOURNAL, b"Pump", b"Fan"),
        "does not end where its manifest says": files | {JOURNAL: shorter},
        "is not the file that was attached": files | {log: b"50 bar"},
        'it lacks "log.txt" on LV-0001': {n: c for n, c in files.items() if n != log},
        'does not know the table "new.hazard"': files | {"tables/new.hazard.json": b'[{"id": 1}]'},
        'does not know the field "hold"': edited(files, REPORTS, b'{"id"', b'{"hold": 1, "id"'),
    }.items():
        assert cause in refusal(zipped(changed, mend_checksums=True))


def test_a_forged_export_must_still_be_valid(files, refusal):
    for cause, data in {
        "does not match its hash": forged(files, "journal.signature", 0, content="{}"),
        "“date_identified”": forged(files, "problems.problem", 0, date_identified=7),
        "“imported_columns”": forged(files, "problems.problem", 0, imported_columns=["a"]),
        "names a row that the export does not": forged(files, "problems.problem", 0, item=10**6),
        "it holds a draft": forged(files, "problems.problem", 0, state="draft"),
        "are not valid together": forged(files, "problems.problem", 1, sequence=1),
        "A submitted report needs this": forged(files, "problems.problem", 1, title=""),
    }.items():
        assert cause in refusal(data)


def test_the_limits_on_size(files, refusal, monkeypatch, settings):
    data = zipped(files)
    settings.LARGEST_ATTACHMENT = 5
    assert "is over this site’s limit" in refusal(data)
    for limit, cause in {
        "MOST_IN_TABLES": "tables unpack to more than",
        "MOST_UNPACKED": "The ZIP unpacks to more than",
        "MOST_FILES": "holds more than 10 files",
    }.items():
        monkeypatch.setattr(archive, limit, 10)
        assert cause in refusal(data)
