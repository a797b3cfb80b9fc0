"""What an app provides so that an import of its records can be undone."""

from collections.abc import Iterable, Iterator
from typing import Any, ClassVar, NamedTuple

from django.db.models import Model

from praca.accounts.models import User
from praca.imports.kind import BATCH
from praca.imports.models import Undo
from praca.imports.undo.entries import Edit, ImportEntries
from praca.journal.values import restore, same, snapshot

Key = tuple[str, int]  # A model's label, and an id.


class Obstacle(NamedTuple):
    """Why a record must stay. It falls away if the record `unless` is undone too."""

    key: Key
    why: str
    unless: Key | None = None


class Undoer:
    """For the records of one model. An app lists its own in `AppConfig.import_undoers`."""

    model: ClassVar[Any]
    noun: ClassVar[str]
    kinds: ClassVar[tuple[str, ...]]  # The kinds of import whose rows are these records.
    also_handles: ClassVar[tuple[str, ...]] = ()  # Labels of other models that it sees to.

    def __init__(self, entries: ImportEntries) -> None:
        self.entries, self.project = entries, entries.record.project
        self.label = self.model._meta.label_lower
        made = entries.made(self.label)
        in_use = set(self.in_use().values_list("pk", flat=True)) if made else set()
        self.made = {pk: name for pk, name in made.items() if pk in in_use}
        self.edited: dict[int, str] = {}  # Earlier records that the import changed.

    def in_use(self) -> Any:
        return self.model.objects.filter(project=self.project)

    def worked_on(self) -> dict[int, str]:
        since = self.entries.work_since(self.label) if self.made else {}
        return {pk: what for pk, what in since.items() if pk in self.made}

    def obstacles(self, with_worked_on: bool) -> Iterator[Obstacle]:
        return iter(())

    def why_signed(self, ids: set[int]) -> str:
        """Why undoing these needs S&MA's signature. Blank if it does not."""
        return ""

    def authors(self, ids: set[int]) -> set[int]:
        """The ids of the people who cannot sign for undoing these."""
        return set()

    def void(self, user: User, undo: Undo, ids: list[int], reason: str) -> None:
        raise NotImplementedError

    def revert(self, user: User, undo: Undo, pk: int, reason: str) -> None:
        """Take back the import's edit of one record. It may raise a refusal."""
        raise NotImplementedError

    def finish(self, user: User, left: set[int], reason: str) -> None:
        """After every record is undone. `left` has the ids of those that stay."""


def in_chunks(ids: Iterable[int]) -> Iterator[list[int]]:
    ordered = sorted(ids)
    return (ordered[start : start + BATCH] for start in range(0, len(ordered), BATCH))


def earlier_values(row: Model, edit: Edit, names: Iterable[str]) -> dict[str, Any] | None:
    """What to put back of these fields. None if someone has given one a third value."""
    now = snapshot(row, edit.before.keys() & set(names))
    changed = [name for name in now if not same(now[name], edit.before[name])]
    if not all(same(now[name], edit.after[name]) for name in changed):
        return None
    return restore(type(row), {name: edit.before[name] for name in changed})


EDITED_AGAIN = "What the import changed has been edited again."
