"""Two people edited one record: keep both edits, and show where they clash."""

from dataclasses import dataclass
from typing import Any

from django.apps import apps
from django.db.models import Model

from praca.common.errors import Stale
from praca.journal.display import Change, describe
from praca.journal.models import Entry
from praca.journal.values import plain, same, snapshot


@dataclass(frozen=True)
class Conflict:
    entries: list[Entry]  # What happened meanwhile.
    keep: dict[str, Any]  # What this person typed; other fields take the stored value.
    clashes: list[Any]  # Fields both changed: `before` is theirs, `after` is this person's.


def reconcile(
    stale: Stale, row: Model | None, typed: dict[str, Any], labels: dict[str, str] | None = None
) -> Conflict:
    """`row` is what the form edits, as it is stored now."""
    entries = list(Entry.objects.since(stale.record, stale.seen))
    if row is None:
        return Conflict(entries, typed, [])
    named = {name.partition(".")[0] for name in typed}
    stored = _spread(snapshot(row, [f.name for f in row._meta.fields if f.name in named]), typed)
    # What the form held when it was opened. A draft has no journal, so there all of it is unknown.
    opened = dict(stored) if entries else {}
    for entry in reversed(entries):
        if (entry.row_type, entry.row_id) == (row._meta.label_lower, row.pk):
            opened |= _spread(entry.before, typed)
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
    inner = [
        Change(name, (labels or {}).get(name, name), *(_text(v[name]) for v in (stored, mine)))
        for name in sorted(mine)
        if "." in name
    ]
    return Conflict(entries, keep, describe(type(row), stored, mine) + inner)


def _spread(values: dict[str, Any], typed: dict[str, Any]) -> dict[str, Any]:
    """A form field named `field.key` edits one key of a dictionary."""
    spread = dict(values)
    for name in typed:
        field, dot, key = name.partition(".")
        if dot and field in values:
            spread[name] = values[field].get(key)
    return spread


def _text(value: Any) -> str:
    return "" if value is None else str(value)


def merge_members(
    entries: list[Entry], noun: str, link: str, chosen: Any, parent: Model | None = None
) -> list[Model]:
    """What one person ticked, with the additions and removals that others made meanwhile.

    With `parent`, only its own rows count: its siblings' are in the same history.
    """
    members = dict.fromkeys(chosen)
    for entry in entries:
        if entry.action in (f"{noun}.added", f"{noun}.removed"):
            row = apps.get_model(entry.row_type).objects.get(pk=entry.row_id)
            links = (getattr(row, field.name) for field in row._meta.fields if field.is_relation)
            if parent and parent not in links:
                continue
            member = getattr(row, link)
            if entry.action.endswith("added"):
                members[member] = None
            else:
                members.pop(member, None)
    return list(members)
