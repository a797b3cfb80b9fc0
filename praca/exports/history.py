"""A project's history as a table: an entry to a row, or for an auditor a changed field to a row."""

import json
from collections.abc import Iterator, Sequence
from operator import itemgetter
from typing import Any

from django.db.models import QuerySet

from praca.exports.columns import ExportColumn, Values, fields, stored
from praca.exports.listing import Listing
from praca.journal.filters import HistoryFilter
from praca.journal.models import Entry
from praca.projects.models import Project

# An entry that makes a record has a row for each field, and a workbook is made before it is sent.
MOST_ENTRIES_IN_WORKBOOK = 20_000
_BLANK: tuple[Any, ...] = (None, "", [], {})


def _entries(request: Any) -> QuerySet[Entry]:
    return Entry.objects.filter(chain=request.project.pk)


def _entry_columns(projects: Sequence[Project]) -> list[ExportColumn]:
    return [
        *fields(Entry, "sequence", "at"),
        stored("actor", "actor_name"),
        stored("action"),
        stored("subject", "subject_label"),
        stored("record", "row_label"),
        stored("before", "before_json"),
        stored("after", "after_json"),
        *fields(Entry, "reason", "hash"),
    ]


def _change_columns(projects: Sequence[Project]) -> list[ExportColumn]:
    return [
        stored("sequence"),
        stored("time_utc", "at"),
        stored("person", "actor_name"),
        stored("action"),
        stored("record", "subject_label"),
        stored("part", "row_label"),
        ExportColumn("field", ("before_json", "after_json"), itemgetter("field")),
        *(ExportColumn(name, (), itemgetter(name)) for name in ("before", "after")),
        *fields(Entry, "reason", "hash"),
    ]


def _changes(entry: Values) -> Iterator[Values]:
    """An entry that changed no field still has a row."""
    before, after = (_by_field(entry[name]) for name in ("before_json", "after_json"))
    changed = [
        name
        for name in sorted(before.keys() | after.keys())
        if before.get(name) != after.get(name)
        and not (before.get(name) in _BLANK and after.get(name) in _BLANK)
    ]
    for name in changed or [""]:
        yield entry | {"field": name, "before": _shown(before, name), "after": _shown(after, name)}


def _by_field(text: str) -> dict[str, Any]:
    values = dict(json.loads(text))
    if isinstance(extras := values.get("extra_fields"), dict):
        del values["extra_fields"]
        values |= {f"extra_fields.{key}": value for key, value in extras.items()}
    return values


def _shown(values: dict[str, Any], name: str) -> Any:
    value = values.get(name)
    return value["label"] if isinstance(value, dict) and value.keys() == {"id", "label"} else value


HISTORY = Listing("history", "History", Entry, _entries, _entry_columns, HistoryFilter)
CHANGES = Listing(
    "changes",
    "History by field",
    Entry,
    _entries,
    _change_columns,
    HistoryFilter,
    lines=_changes,
    most_in_workbook=MOST_ENTRIES_IN_WORKBOOK,
)
