"""Replaying a row's journal entries must give the row as it is stored."""

import heapq
from collections.abc import Iterable, Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any

from django.apps import apps
from django.db.models import F, Model, OuterRef, Q, Subquery

from praca.audit.findings import Finding, Places, label_of, quoted
from praca.codes.models import DefectCode
from praca.common.models import Record, SignedRecord
from praca.journal import scope
from praca.journal.models import Entry
from praca.journal.stored import batches, equal, read, read_object
from praca.journal.values import plain, same

Row = dict[str, Any]

_NAMING = ("chain", "sequence", "subject_type", "subject_label", "row_type", "row_label")
_REPLAYED = ("id", "row_id", "before_json", "after_json", *_NAMING)


def check_rows(places: Places) -> Iterator[Finding]:
    codes = {row["id"]: row["code"] for row in read(DefectCode.objects.all(), ("id", "code"))}
    without_entries = dict.fromkeys(scope.JOURNALLED)
    for label, entries in groupby(_entries_by_row(), itemgetter("row_type")):
        without_entries.pop(label, None)
        yield from _Table(label, places, codes).check(entries)
    for label in without_entries:
        yield from _Table(label, places, codes).check(())


def _entries_by_row() -> Iterator[Row]:
    """Only the ids are sorted: sorting whole entries would copy the journal to temporary files."""
    entries = Entry.objects.filter(row_type__in=scope.JOURNALLED)
    in_order = entries.order_by("row_type", "row_id", "sequence").values_list("id", flat=True)
    for ids in batches(in_order.iterator()):
        batch = read(Entry.objects.filter(id__in=ids).order_by(), _REPLAYED)
        found = {entry["id"]: entry for entry in batch}
        # The check of the chain names any entry whose row cannot be told.
        yield from (found[pk] for pk in ids if isinstance(found[pk]["row_id"], int))


class _Table:
    def __init__(self, label: str, places: Places, codes: dict[int, str]) -> None:
        self.model, self.places, self.codes = apps.get_model(label), places, codes
        self.fields = {field.name: field for field in scope.journalled_fields(self.model)}
        # An entry lacks any field that a later release added, whose column then got its default.
        self.defaults = {name: plain(field.get_default()) for name, field in self.fields.items()}
        self.never_entered = scope.NEVER_ENTERED.get(label, Q(pk__in=[]))

    def check(self, entries: Iterable[Row]) -> Iterator[Finding]:
        """Walk the table and its entries side by side, both in order of id."""
        table = self.model._base_manager.order_by("pk")
        streams: list[Iterable[tuple[int, str, Row]]] = [
            ((entry["row_id"], "entry", entry) for entry in entries),
            ((row["id"], "row", row) for row in read(table, ("id", *self.fields))),
            ((row["id"], "exempt", row) for row in read(table.filter(self.never_entered), ["id"])),
        ]
        for pk, parts in groupby(heapq.merge(*streams, key=itemgetter(0)), itemgetter(0)):
            found: dict[str, list[Row]] = {"entry": [], "row": [], "exempt": []}
            for _, kind, part in parts:
                found[kind].append(part)
            if history := found["entry"]:
                for fault in self._faults(history, next(iter(found["row"]), None)):
                    yield Finding(self.places.of_entry(self.model, history[-1]), fault)
            elif not found["exempt"]:
                fault = "it is not in the journal: it was inserted, or its entries were removed."
                yield Finding(self.places.of_row(self.model, pk), fault)

    def _faults(self, history: list[Row], row: Row | None) -> Iterator[str]:
        values: Row = {}
        set_by: Row = {}
        for entry in history:
            before, after = read_object(entry["before_json"]), read_object(entry["after_json"])
            if before is None or after is None:
                yield f"journal entry {entry['sequence']} cannot be read."
                continue
            if after and not before and not values:
                values = dict(self.defaults)
                set_by = dict.fromkeys(values, entry["sequence"])
            # A later edit would otherwise cover up a change that was made outside.
            for name in before.keys() & values.keys() & self.fields.keys():
                if not same(before[name], values[name]):
                    yield (
                        f"{label_of(self.model, name)} changed outside the journal, from "
                        f"{self._shown(name, values[name])} at entry {set_by[name]} to "
                        f"{self._shown(name, before[name])} at entry {entry['sequence']}."
                    )
            values |= after
            set_by |= dict.fromkeys(after, entry["sequence"])
        if row is None:
            yield "it was deleted."
            return
        if not values.keys() >= self.fields.keys():
            yield "no journal entry records its creation."
        for name in self.fields:
            if name in values and not self._agrees(name, row[name], values[name]):
                yield (
                    f"{label_of(self.model, name)} is {self._stored(name, row[name])}, but journal "
                    f"entry {set_by[name]} left it {self._shown(name, values[name])}."
                )

    def _agrees(self, name: str, stored: Any, journalled: Any) -> bool:
        field = self.fields[name]
        if not (field.is_relation and isinstance(journalled, dict)):
            return equal(stored, journalled)
        if field.related_model is DefectCode:
            # A code never changes, and two standard ones could be swapped with no entry to show it.
            number = str(journalled.get("label")).partition(" ")[0]
            return stored == journalled.get("id") and self.codes.get(stored) == number
        return equal(stored, journalled.get("id"))

    def _shown(self, name: str, journalled: Any) -> str:
        is_link = self.fields[name].is_relation and isinstance(journalled, dict)
        return quoted(journalled.get("label") if is_link else journalled)

    def _stored(self, name: str, value: Any) -> str:
        target = self.fields[name].related_model
        if target is None or not isinstance(value, int):
            return quoted(value)
        try:
            return quoted(str(target._base_manager.get(pk=value)))
        except Exception:  # It may be missing, or damaged in any way.
            return f"the {target._meta.verbose_name} with id {value}"


def check_versions(places: Places) -> Iterator[Finding]:
    """A version that was set back would let an out-of-date form overwrite or sign."""
    for model in scope.journalled_models():
        if issubclass(model, Record):
            for row in read(_misnumbered(model).order_by("pk"), ("id", "version")):
                fault = f"its version, {quoted(row['version'])}, is not the one in the journal."
                yield Finding(places.of_row(model, row["id"]), fault)


def _misnumbered(model: type[Model]) -> Any:
    about = Entry.objects.filter(subject_type=model._meta.label_lower, subject_id=OuterRef("pk"))
    # The two differ where an entry only notes something, from an older copy of the record.
    highest, latest = (
        Subquery(about.order_by(order).values("subject_version")[:1])
        for order in ("-subject_version", "-sequence")
    )
    wrong = ~Q(version=F("highest")) & ~Q(version=F("latest"))
    if issubclass(model, SignedRecord):
        wrong |= Q(content_version__gt=F("version"))
    return model._base_manager.alias(highest=highest, latest=latest).filter(
        wrong, highest__isnull=False
    )
