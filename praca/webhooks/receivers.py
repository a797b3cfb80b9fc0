"""Which journal entries are events, and what each tells."""

from typing import Any

from django.db.models import Model
from django.dispatch import receiver

from praca.journal.models import Entry
from praca.journal.signals import entry_written
from praca.problems.models import Problem
from praca.problems.restricted import RESTRICTED, group_name
from praca.webhooks.events import announce, link, listeners
from praca.webhooks.models import Event

OF_RESTRICTED = {"title": RESTRICTED, "actor": None}
_BY_ACTION = {
    "report.submitted": Event.SUBMITTED,
    "status_report.issued": Event.STATUS_ISSUED,
    "import.finished": Event.IMPORT_FINISHED,
    "import.undone": Event.IMPORT_UNDONE,
}


@receiver(entry_written)
def announce_entry(entry: Entry, row: Model, **kwargs: Any) -> None:
    # By the field, not the action, so that no step of the workflow can be left out.
    moved = entry.row_type == "problems.problem" and "state" in entry.before
    event = Event.STATE_CHANGED if moved else _BY_ACTION.get(entry.action)
    if event and (webhooks := listeners(event, entry.chain_id)):
        actor = entry.actor.username if entry.actor else None
        data = _data(event, entry, row) | {"actor": actor}
        if isinstance(row, Problem) and group_name(row.pk):  # A webhook is in no group.
            data |= OF_RESTRICTED
        announce(webhooks, event, entry.chain_id, data)


def _data(event: Event, entry: Entry, row: Any) -> dict[str, Any]:
    if event == Event.IMPORT_FINISHED:
        return {name: entry.after.get(name) for name in ("number", "kind", "added", "skipped")}
    if event == Event.IMPORT_UNDONE:
        return {"number": row.imported.number, "kind": row.imported.kind, "left": row.left}
    named = {"number": row.number, "url": link(row)}
    if event == Event.STATUS_ISSUED:
        return named | {"scope": row.about, "ready": row.ready}
    report = named | {"title": row.title, "state": entry.after["state"]}
    if event == Event.SUBMITTED:
        return report
    return report | {"old_state": entry.before["state"], "action": entry.action}
