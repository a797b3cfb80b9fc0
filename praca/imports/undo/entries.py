"""What an import wrote, and what has been done since. Only the journal knows."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

from django.db.models import Model, Q, QuerySet

from praca.imports.models import FINISHED, RECORDS_WRITTEN, Import, Undo, UndoState
from praca.journal.models import Entry

# They follow from other writes, and are nobody's work on the record.
_AUTOMATIC = (
    "case.failed",
    "report.belongs_elsewhere",
    "report.counted_in_campaign",
    "report.red_flagged",
    "report.seen_in_a_failed_run",
)


@dataclass
class Edit:
    """An import's changes to one record, as plain values."""

    before: dict[str, Any] = field(default_factory=dict)
    after: dict[str, Any] = field(default_factory=dict)


class ImportEntries:
    def __init__(self, record: Import, counted_type: str) -> None:
        """`counted_type` is the label of the model whose rows `record.added` counts."""
        self.record, self._counted_type = record, counted_type
        self._all = Entry.objects.filter(chain=record.project_id).order_by("sequence")
        marks = dict(Entry.objects.about(record).values_list("action", "sequence"))
        self._first = marks[FINISHED]
        self._last = marks.get(RECORDS_WRITTEN) or self._last_by_count()

    def _last_by_count(self) -> int:
        """Earlier releases did not mark the end. They only added records."""
        rows = self._all.filter(sequence__gt=self._first, row_type=self._counted_type)
        rows = rows.exclude(action__in=_AUTOMATIC).exclude(action="run.corrected")
        added = self.record.added
        last = rows.values_list("sequence", flat=True)[added - 1 : added] if added else []
        return int(next(iter(last), self._first))

    def created(self) -> QuerySet[Entry]:
        """The entries of the rows that it made."""
        own = self._all.filter(sequence__gt=self._first, sequence__lte=self._last)
        return own.filter(before_json="{}").exclude(after_json="{}")

    def made(self, label: str) -> dict[int, str]:
        """The names of the rows of this model that it made, by id."""
        return dict(self.created().filter(row_type=label).values_list("row_id", "row_label"))

    def edits(self, label: str, *actions: str) -> dict[int, Edit]:
        """By id. A correction that waited for S&MA comes later, with the same reason."""
        entries = self._all.filter(
            sequence__gt=self._first,
            row_type=label,
            action__in=actions,
            reason__startswith=f"{self.record}: ",
        )
        edits: dict[int, Edit] = {}
        for entry in entries.iterator():
            edit = edits.setdefault(entry.row_id, Edit())
            edit.before = entry.before | edit.before
            edit.after |= entry.after
        return edits

    def work_since(self, label: str) -> dict[int, str]:
        """By id, the last thing that was done to each record of this model."""
        later = self._all.filter(sequence__gt=self._last, subject_type=label)
        names = ("subject_id", "action", "actor_name", "reason")
        return {
            pk: f"{Entry(action=action).summary}, by {actor}."
            for pk, action, actor, reason in later.exclude(action__in=_AUTOMATIC)
            .values_list(*names)
            .iterator()
            if not reason.startswith(self._reasons_of_undone_imports)
        }

    def rows_changed_since(self, label: str) -> set[int]:
        """The ids of this model's rows, such as actions, that changed after the import."""
        later = self._all.filter(sequence__gt=self._last, row_type=label)
        return {
            pk
            for pk, reason in later.values_list("row_id", "reason").iterator()
            if not reason.startswith(self._reasons_of_undone_imports)
        }

    @cached_property
    def _reasons_of_undone_imports(self) -> tuple[str, ...]:
        undos = Undo.objects.filter(project=self.record.project_id, state=UndoState.DONE)
        return tuple(
            f"{cause}: "
            for undo in undos.select_related("imported").defer("voided", "reverted")
            for cause in (undo, undo.imported)
        )


def struck_by_undoing(project_id: int, model: type[Model]) -> set[int]:
    """The ids of the rows that an undo struck out. Unlike a person's, they may come in again."""
    undos = Undo.objects.filter(project=project_id, state=UndoState.DONE)
    reasons = tuple(f"{undo}: " for undo in undos.select_related("imported").only("imported"))
    if not reasons:
        return set()
    struck = model._default_manager.filter(problem__project=project_id, removed=True)
    entries = Entry.objects.filter(
        chain=project_id, row_type=model._meta.label_lower, row_id__in=struck.values("pk")
    )
    last_reasons = dict(entries.order_by("sequence").values_list("row_id", "reason"))
    return {pk for pk, reason in last_reasons.items() if reason.startswith(reasons)}


def history_of_import(record: Import) -> QuerySet[Entry]:
    """The journal entries of the import, and of the requests to undo it."""
    of_undos = Q(subject_type=Undo._meta.label_lower, subject_id__in=record.undos.values("pk"))
    return Entry.objects.about(record) | Entry.objects.filter(of_undos)
