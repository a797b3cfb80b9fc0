"""Undoing an import of reports, and the reports that imported runs opened."""

from collections import defaultdict
from collections.abc import Iterator
from typing import Any

from django.db.models import F, Q

from praca.accounts.models import User
from praca.attachments.services import strike_attachment
from praca.imports.models import KindName, Undo
from praca.imports.undo.base import EDITED_AGAIN, Obstacle, Undoer, earlier_values, in_chunks
from praca.imports.undo.entries import Edit, ImportEntries
from praca.journal import services as journal
from praca.notices.requests import retire_if_met, unread_requests
from praca.problems.choices import State
from praca.problems.extra import PREFIX
from praca.problems.models import Attachment, Dissent, Link, Problem
from praca.problems.sections import ENGINEER_FIELDS, FINDER_FIELDS, ROWS
from praca.problems.services.editing import edit, remove_row
from praca.problems.services.linking import unlink
from praca.problems.services.moves import move, withdraw_for_void
from praca.problems.signals import problems_changed

VOIDED = "report.voided"
_EDITABLE = (*FINDER_FIELDS, *ENGINEER_FIELDS, "extra_fields")
_CHILD_MODELS: tuple[Any, ...] = (*ROWS.values(), Attachment, Link)


class ReportUndoer(Undoer):
    model, noun, kinds = Problem, "report", (KindName.PROBLEMS,)

    def __init__(self, entries: ImportEntries) -> None:
        super().__init__(entries)
        self._values: dict[int, dict[str, Any] | None] = {}
        self._added_rows = self._rows_added_to_earlier_reports()
        self._locked: set[int] = set()
        edits = entries.edits(self.label, "report.edited")
        for ids in in_chunks({*edits, *self._added_rows}):
            for report in self.in_use().filter(pk__in=ids):
                self._note_edit(report, edits.get(report.pk, Edit()))

    def in_use(self) -> Any:
        """With those that came in void: they must not hide their rows from the next import."""
        return self.project.problems.filter(~Q(state=State.VOID) | Q(closed_elsewhere=True))

    def _rows_added_to_earlier_reports(self) -> dict[int, list[Any]]:
        found = defaultdict(list)
        for model in _CHILD_MODELS:
            added = self.entries.created().filter(row_type=model._meta.label_lower)
            pairs = added.values_list("subject_id", "row_id").iterator()
            for ids in in_chunks(pk for report, pk in pairs if report not in self.made):
                for row in model._default_manager.filter(pk__in=ids, removed=False):
                    found[row.problem_id].append(row)
        return found

    def _note_edit(self, report: Problem, change: Edit) -> None:
        values, rows = (
            earlier_values(report, change, _EDITABLE),
            self._added_rows.get(report.pk, []),
        )
        if values == {} and not rows:
            return
        self.edited[report.pk], self._values[report.pk] = str(report), values
        only_links = values == {} and all(isinstance(row, Link) for row in rows)
        if report.state != State.ANALYSIS and not only_links:
            self._locked.add(report.pk)

    def obstacles(self, with_worked_on: bool) -> Iterator[Obstacle]:
        for pk, values in self._values.items():
            if values is None:
                yield Obstacle((self.label, pk), EDITED_AGAIN)
            elif pk in self._locked:
                yield Obstacle((self.label, pk), "Its content is locked for signing.")
        if not self.made:
            return
        dissents = Dissent.objects.filter(problem__project=self.project, answer="")
        for pk in self.made.keys() & dissents.values_list("problem", flat=True):
            yield Obstacle((self.label, pk), "A dissent on it is not answered.")
        sharers = self.in_use().exclude(occurrence_of=None).exclude(state=State.VOID)
        for pk, number, plan in sharers.values_list("pk", "number", "occurrence_of"):
            if plan in self.made:
                why = f"{number} shares its corrective action."
                yield Obstacle((self.label, plan), why, (self.label, pk))

    def why_signed(self, ids: set[int]) -> str:
        return "Only S&MA voids a report." if ids & self.made.keys() else ""

    def authors(self, ids: set[int]) -> set[int]:
        return authors_of(ids & self.made.keys())

    def void(self, user: User, undo: Undo, ids: list[int], reason: str) -> None:
        worked_on = self.worked_on()
        for chunk in in_chunks(ids):
            reports = list(self.project.problems.filter(pk__in=chunk).order_by("pk"))
            self._void_untouched(user, undo, [r for r in reports if r.pk not in worked_on], reason)
            for pk in sorted(worked_on.keys() & chunk):
                # Read afresh, since voiding one report can send another back.
                report = Problem.objects.get(pk=pk)
                withdraw_for_void(user, report, reason)
                move(user, report, State.VOID, VOIDED, reason, undo=undo)

    def _void_untouched(self, user: User, undo: Undo, reports: list[Problem], reason: str) -> None:
        values = {"state": State.VOID, "closed_elsewhere": False, "closed_on": None, "undo": undo}
        journal.update_many(user, VOIDED, reports, values, reason=reason)
        Problem.objects.filter(pk__in=[each.pk for each in reports]).update(
            content_version=F("version")
        )
        problems_changed.send(Problem, problems=reports, actor=user, new=False)
        if notices := unread_requests((self.label, each.pk) for each in reports):
            retire_if_met(self.project.pk, notices)

    def revert(self, user: User, undo: Undo, pk: int, reason: str) -> None:
        """As an edit by the person who asked, so that whoever signs does not become an author."""
        user, values = undo.requested_by, dict(self._values[pk] or {})
        report = Problem.objects.get(pk=pk)
        if (earlier := values.pop("extra_fields", None)) is not None:
            keys = [
                k
                for k in earlier | report.extra_fields
                if earlier.get(k) != report.extra_fields.get(k)
            ]
            values |= {PREFIX + key: earlier.get(key) for key in keys}
        if values:
            edit(user, report, report.version, reason=reason, **values)
        for row in self._added_rows.get(pk, ()):
            report.refresh_from_db()
            if isinstance(row, Link):
                unlink(user, report, row.kind, row.target, reason)
            elif isinstance(row, Attachment):
                strike_attachment(user, row, report.version, reason)
            else:
                remove_row(user, row, report.version, reason)


def authors_of(report_ids: set[int]) -> set[int]:
    listed = Problem.authors.through.objects
    return {
        pk
        for ids in in_chunks(report_ids)
        for pk in listed.filter(problem__in=ids).values_list("user", flat=True).distinct()
    }
