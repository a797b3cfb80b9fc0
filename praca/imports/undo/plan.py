"""What undoing an import would do, as the project now stands."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from functools import cache, cached_property
from typing import NamedTuple

from django.apps import apps

from praca.common.features import declared_code
from praca.common.idempotency import digest
from praca.common.wording import first_few, several
from praca.imports.models import Import
from praca.imports.undo.base import Key, Obstacle, Undoer
from praca.imports.undo.entries import ImportEntries

# Rows that go with the records that are undone, or are not records at all.
_NOT_WORTH_NAMING = ("codes.retirement", "imports.import")


class Left(NamedTuple):
    key: Key
    name: str
    why: str
    worked_on: bool


@cache
def undoer_classes() -> list[type[Undoer]]:
    return declared_code("import_undoers")


class UndoPlan:
    """It only reads. Records that have been worked on stay, unless `with_worked_on`."""

    def __init__(self, record: Import, with_worked_on: bool = False) -> None:
        self.record, self.with_worked_on = record, with_worked_on
        classes = undoer_classes()
        counted = (each.model._meta.label_lower for each in classes if record.kind in each.kinds)
        self._entries = ImportEntries(record, next(counted, ""))
        self.undoers = [each(self._entries) for each in classes]
        self._names = {
            (undoer.label, pk): name
            for undoer in self.undoers
            for pk, name in (undoer.made | undoer.edited).items()
        }
        self._worked_on = {
            (undoer.label, pk): what
            for undoer in self.undoers
            for pk, what in undoer.worked_on().items()
        }
        self._left = self._find_left()

    def _find_left(self) -> dict[Key, str]:
        left = {} if self.with_worked_on else dict(self._worked_on)
        waiting: dict[Key | None, list[Obstacle]] = defaultdict(list)
        for undoer in self.undoers:
            for obstacle in undoer.obstacles(self.with_worked_on):
                if obstacle.key not in self._names:
                    continue
                if obstacle.unless in self._names:
                    waiting[obstacle.unless].append(obstacle)
                else:
                    left[obstacle.key] = obstacle.why
        staying = list(left)
        while staying:
            for obstacle in waiting.pop(staying.pop(), ()):
                if obstacle.key not in left:
                    left[obstacle.key] = obstacle.why
                    staying.append(obstacle.key)
        return left

    def to_void(self, undoer: Undoer) -> list[int]:
        return [pk for pk in undoer.made if (undoer.label, pk) not in self._left]

    def to_revert(self, undoer: Undoer) -> list[int]:
        return [pk for pk in undoer.edited if (undoer.label, pk) not in self._left]

    def _undone(self, undoer: Undoer) -> set[int]:
        return {*self.to_void(undoer), *self.to_revert(undoer)}

    @property
    def is_empty(self) -> bool:
        return len(self._left) == len(self._names)

    @cached_property
    def left(self) -> list[Left]:
        return [
            Left(key, name, self._left[key], self._left[key] == self._worked_on.get(key))
            for key, name in self._names.items()
            if key in self._left
        ]

    @cached_property
    def worked_on(self) -> list[Left]:
        """All that have been worked on since, whether they stay or not."""
        return [Left(key, self._names[key], why, True) for key, why in self._worked_on.items()]

    @cached_property
    def why_signed(self) -> str:
        reasons = (each.why_signed(ids) for each in self.undoers if (ids := self._undone(each)))
        return " ".join(filter(None, reasons))

    @cached_property
    def authors(self) -> set[int]:
        return {pk for each in self.undoers for pk in each.authors(self._undone(each))}

    @property
    def fingerprint(self) -> str:
        """A hash of the plan, to check that it is still the one that the signer read."""
        return digest(list(self._names), self.left, self.worked_on)[:32]

    @cached_property
    def effects(self) -> list[str]:
        found = []
        for each in self.undoers:
            if ids := self.to_void(each):
                names = first_few([each.made[pk] for pk in ids], 10)
                found.append(f"Voids {several(len(ids), each.noun)}: {names}.")
            if ids := self.to_revert(each):
                names = first_few([each.edited[pk] for pk in ids], 10)
                found.append(f"Takes back the changes to {several(len(ids), each.noun)}: {names}.")
        return found

    @cached_property
    def notes(self) -> list[str]:
        return [*self._other_records(), *self._later_imports()]

    def _other_records(self) -> Iterator[str]:
        known = [*_NOT_WORTH_NAMING, *(each.label for each in self.undoers)]
        known += [label for each in self.undoers for label in each.also_handles]
        others = self._entries.created().exclude(subject_type__in=known).exclude(row_type__in=known)
        counts = Counter(others.values_list("row_type", flat=True))
        metas = {label: apps.get_model(label)._meta for label in counts}
        listed = [
            several(counts[label], str(meta.verbose_name), str(meta.verbose_name_plural))
            for label, meta in metas.items()
        ]
        if listed:
            yield f"It also made these, which stay: {', '.join(listed)}."

    def _later_imports(self) -> Iterator[str]:
        record = self.record
        later = record.project.imports.filter(kind=record.kind, number__gt=record.number)
        if names := [each for each in later.exclude(skipped=0).reverse() if not each.undone]:
            yield (
                f"{first_few(names)} skipped rows as being here already. Any of them that came "
                "with this import go too; importing that file again brings them back."
            )
