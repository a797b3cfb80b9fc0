"""Checks an export against its own journal. That finds damage and careless edits, not forgery."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.apps import apps

from praca.exchange.errors import quoted
from praca.exports.tables import AUTHORS, JOURNAL, USERS
from praca.journal.models import HASHED_FIELDS
from praca.journal.stored import equal, read_object
from praca.journal.values import canonical, plain, sha256
from praca.transfer.archive import ProjectZip, Row, refuse_as_damaged

Tables = dict[str, dict[int, Row]]

SIGNATURES = "journal.signature"
_HASHED = [name if name not in ("chain_id", "actor_id") else name[:-3] for name in HASHED_FIELDS]
_ABSENT = object()


def check_history(archive: ProjectZip, tables: Tables) -> dict[int, str]:
    """Gives, by each signature's id, the name of the record that it is on."""
    replay, signed = _Replay(tables), {}
    for entry in entries(archive):
        replay.apply(entry)
        if entry["row_type"] == SIGNATURES:
            signed[entry["row_id"]] = str(entry["subject_label"])
    replay.finish()
    for label in (SIGNATURES, "transfer.signatureelsewhere"):
        for pk, row in tables[label].items():
            if _hash(str(row.get("content"))) != row.get("content_hash"):
                refuse_as_damaged(f"signature {pk} does not match its hash.")
    return signed


def entries(archive: ProjectZip) -> Iterator[Row]:
    """The journal's entries, each checked against the chain."""
    head, length = "", 0
    for length, entry in enumerate(archive.rows(JOURNAL), 1):
        try:
            whole = sha256(canonical([entry[name] for name in _HASHED])) == entry["hash"]
        except (KeyError, ValueError):
            whole = False
        names_row = isinstance(entry.get("row_type"), str) and type(entry.get("row_id")) is int
        if not (whole and names_row) or (entry["sequence"], entry["previous_hash"]) != (
            length,
            head,
        ):
            refuse_as_damaged(f"its journal’s chain is broken at entry {length}.")
        head = entry["hash"]
        yield entry
    stated = archive.manifest["journal"]
    if (stated.get("length"), stated.get("head")) != (length, head):
        refuse_as_damaged("its journal does not end where its manifest says.")


def _hash(text: str) -> str | None:
    try:
        return sha256(text)
    except UnicodeError:
        return None


class _Replay:
    """Holds only where the journal so far differs from the tables, not a copy of them."""

    def __init__(self, tables: Tables) -> None:
        self.tables = {
            label: rows for label, rows in tables.items() if label not in (USERS, AUTHORS)
        }
        self.differing: dict[str, dict[int, tuple[str, ...]]] = defaultdict(dict)
        # An entry leaves out fields that hold their defaults.
        self.defaults = {
            label: {f.name: plain(f.get_default()) for f in apps.get_model(label)._meta.fields}
            for label in self.tables
        }

    def apply(self, entry: Row) -> None:
        label, pk = entry["row_type"], entry["row_id"]
        if label not in self.tables:
            return
        if (row := self.tables[label].get(pk)) is None:
            refuse_as_damaged(
                f"its journal has {quoted(str(entry['row_label']))}, its tables do not."
            )
        if (after := read_object(entry["after_json"])) is None:
            refuse_as_damaged(f"entry {entry['sequence']} of its journal cannot be read.")
        known = self.differing[label]
        if pk not in known:
            after = self.defaults[label] | after | {"id": pk}
        known[pk] = (
            *(name for name in known.get(pk, ()) if name not in after),
            *(name for name, value in after.items() if not self._agrees(label, row, name, value)),
        )

    def _agrees(self, label: str, row: Row, name: str, journalled: Any) -> bool:
        stored = row.get(name, _ABSENT)
        if stored is _ABSENT:  # As from a release that did not have the field.
            return equal(self.defaults[label].get(name), journalled)
        if type(stored) is int and isinstance(journalled, dict):
            journalled = journalled.get("id")
        return equal(stored, journalled)

    def finish(self) -> None:
        for label, rows in self.tables.items():
            for pk, row in rows.items():
                if pk in self.differing[label]:
                    for name in self.differing[label][pk]:
                        refuse_as_damaged(
                            f"in row {pk} of {label}, {quoted(name)} is not what its journal says."
                        )
                elif not (label == "codes.defectcode" and row.get("project") is None):
                    refuse_as_damaged(f"row {pk} of {label} is not in its journal.")
