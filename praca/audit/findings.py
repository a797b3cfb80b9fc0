"""What the audit found wrong, in the words that the pages use."""

import json
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from django.apps import apps
from django.db.models import Model
from django.utils.text import capfirst

from praca.accounts.models import User
from praca.common.models import Record
from praca.journal.models import SITE_CHAIN, Signature
from praca.journal.stored import Unreadable, read
from praca.projects.models import Project

SITE = "(site)"  # No project can have this key.
_LONGEST_QUOTE = 80


@dataclass(frozen=True)
class Finding:
    place: str
    fault: str

    def __str__(self) -> str:
        """One line, whatever the stored text holds: it must not steer a terminal."""
        text = f"{self.place}: {self.fault}"
        return "".join(char if char.isprintable() else ascii(char)[1:-1] for char in text)


def quoted(value: Any) -> str:
    if isinstance(value, Unreadable):
        return f"unreadable ({quoted(str(value.raw))})"
    if value is None or value == "":
        return "blank"
    if isinstance(value, bool):
        return "yes" if value else "no"
    text = value if isinstance(value, str) else json.dumps(value, ensure_ascii=False)
    return f"“{text[:_LONGEST_QUOTE]}{'…' if len(text) > _LONGEST_QUOTE else ''}”"


def label_of(model: type[Model], name: str) -> str:
    """A field as its form names it."""
    names = {field.name: field.verbose_name for field in model._meta.fields}
    return f"“{capfirst(names.get(name) or name.replace('_', ' '))}”"


class Places:
    """Says where a fault lies: the project, the record, and the row under it."""

    @cached_property
    def keys(self) -> dict[Any, str]:
        return {row["id"]: str(row["key"]) for row in read(Project.objects.all(), ("id", "key"))}

    def chain_name(self, chain_id: Any) -> str:
        return SITE if chain_id == SITE_CHAIN else self.keys.get(chain_id, f"#{chain_id}")

    def of_chain(self, chain_id: Any) -> str:
        return "Site" if chain_id == SITE_CHAIN else f"Project {self.chain_name(chain_id)}"

    def of_entry(self, model: type[Model], entry: dict[str, Any]) -> str:
        """The row as the journal last knew it."""
        place = f"{self.of_chain(entry['chain'])}, {entry['subject_label']}"
        if entry["subject_type"] == entry["row_type"]:
            return place
        return f"{place}, {model._meta.verbose_name} {quoted(entry['row_label'])}"

    def of_record(self, record: Any) -> str:
        return f"{self.of_chain(getattr(record, 'project_id', SITE_CHAIN))}, {record}"

    def of_row(self, model: type[Model], pk: Any) -> str:
        """The row as it is stored. This makes queries, so it is only for a row at fault."""
        noun = model._meta.verbose_name
        try:
            row = model._base_manager.get(pk=pk)
            record = _record_above(row)
            below = "" if record is row else f", {noun} {quoted(str(row))}"
            return self.of_record(record) + below
        except Exception:  # A damaged row can fail to load in any way.
            return f"{capfirst(noun)} with id {pk}"


def _record_above(row: Any) -> Any:
    if isinstance(row, Signature):
        return apps.get_model(row.subject_type)._base_manager.get(pk=row.subject_id)
    while not isinstance(row, Record):
        # Its first link that is set, leaving aside people: a file's names who attached it.
        links = (f for f in row._meta.fields if f.is_relation and f.related_model is not User)
        row = next(above for link in links if (above := getattr(row, link.name)))
    return row
