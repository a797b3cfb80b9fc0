"""Two people edited one record: keep both edits, and show where they clash."""

from dataclasses import dataclass
from typing import Any

from django.db.models import Model

from praca.common.errors import Stale
from praca.journal.display import describe
from praca.journal.models import Entry
from praca.journal.values import plain, same, snapshot


@dataclass(frozen=True)
class Conflict:
    entries: list[Entry]  # What happened meanwhile.
    keep: dict[str, Any]  # What this person typed; other fields take the stored value.
    clashes: list[Any]  # Fields both changed: `before` is theirs, `after` is this person's.


def reconcile(stale: Stale, row: Model | None, typed: dict[str, Any]) -> Conflict:
    """`row` is what the form edits, as it is stored now."""
    entries = list(Entry.objects.since(stale.record, stale.seen))
    if row is None:
        return Conflict(entries, typed, [])
    stored = snapshot(row, [field.name for field in row._meta.fields if field.name in typed])
    # What the form held when it was opened. A draft has no journal, so there all of it is unknown.
    opened = dict(stored) if entries else {}
    for entry in reversed(entries):
        if (entry.row_type, entry.row_id) == (row._meta.label_lower, row.pk):
            opened |= entry.before
    keep = {
        name: value
        for name, value in typed.items()
        if name not in opened or not same(opened[name], plain(value))
    }
    mine = {
        name: plain(keep[name])
        for name in stored.keys() & keep.keys()
        if not same(stored[name], plain(keep[name]))
        and not (name in opened and same(opened[name], stored[name]))
    }
    return Conflict(entries, keep, describe(type(row), stored, mine))
