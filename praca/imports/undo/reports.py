"""Undoing an import of reports, and the reports that imported runs opened."""

from collections.abc import Iterator
from typing import Any

from django.db.models import F, Q, QuerySet

from praca.accounts.models import User
from praca.imports.models import Undo
from praca.imports.undo.base import EDITED_AGAIN, Obstacle, Undoer, earlier_values, in_chunks
from praca.imports.undo.entries import Edit, ImportEntries
from praca.imports.undo.report_rows import row_changes
from praca.journal import services as journal
from praca.notices.requests import retire_if_met, unread_requests
from praca.problems.choices import ReportState
from praca.problems.extra import PREFIX
from praca.problems.models import Dissent, Link, Problem
from praca.problems.sections import ENGINEER_FIELDS, FINDER_FIELDS
from praca.problems.services.editing import edit
from praca.problems.services.moves import move, withdraw_for_void
from praca.problems.signals import problems_changed

VOIDED = "report.voided"
_EDITABLE = (*FINDER_FIELDS, *ENGINEER_FIELDS, "extra_fields", "markdown")


class ReportUndoer(Undoer):
    model, noun, kinds = Problem, "report", ("problems",)

    def __init__(self, entries: ImportEntries) -> None:
        super().__init__(entries)
        self._values: dict[int, dict[str, Any] | None] = {}
        self._rows = row_changes(entries, entries.made(self.label))
        self._locked: set[int] = set()
        edits = entries.edits(self.label, "report.edited")
        for ids in in_chunks({*edits, *self._rows}):
            for report in self.in_use().filter(pk__in=ids):
                self._note_edit(report, edits.get(report.pk, Edit()))

    def in_use(self) -> QuerySet[Problem]:
        """Includes reports imported as void: they must not hide their rows from the next import."""
        return self.project.problems.filter(~Q(state=ReportState.VOID) | Q(closed_elsewhere=True))

    def _note_edit(self, report: Problem, change: Edit) -> None:
        values, rows = earlier_values(report, change, _EDITABLE), self._rows.get(report.pk)
        if values == {} and not rows:
            return
        self.edited[report.pk] = str(report)
        self._values[report.pk] = None if rows and rows.changed_since else values
        locked_fields = values and report.state != ReportState.ANALYSIS
        if locked_fields or (rows and rows.are_locked_in(report.state)):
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
        sharers = self.in_use().exclude(occurrence_of=None).exclude(state=ReportState.VOID)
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
        self._remove_links_to_others(user, set(ids), reason)
        for chunk in in_chunks(ids):
            reports = list(self.project.problems.filter(pk__in=chunk).order_by("pk"))
            self._void_untouched(user, undo, [r for r in reports if r.pk not in worked_on], reason)
            for pk in sorted(worked_on.keys() & chunk):
                # Read afresh, since voiding one report can send another back.
                report = Problem.objects.get(pk=pk)
                withdraw_for_void(user, report, reason)
                move(user, report, ReportState.VOID, VOIDED, reason, undo=undo)

    def _remove_links_to_others(self, user: User, voided: set[int], reason: str) -> None:
        """Removes links from voided reports to others, which importing again would duplicate."""
        for ids in in_chunks(self.entries.made(Link._meta.label_lower) if voided else ()):
            for link in Link.objects.filter(pk__in=ids, removed=False).order_by("pk"):
                one_goes = (link.problem_id in voided) != (link.target_id in voided)
                if one_goes and link.problem_id in self.made:
                    values, report = {"removed": True}, link.problem
                    journal.update(
                        user, "link.removed", link, values, subject=report, reason=reason
                    )

    def _void_untouched(self, user: User, undo: Undo, reports: list[Problem], reason: str) -> None:
        values = {
            "state": ReportState.VOID,
            "closed_elsewhere": False,
            "closed_on": None,
            "undo": undo,
        }
        journal.update_many(user, VOIDED, reports, values, reason=reason)
        Problem.objects.filter(pk__in=[each.pk for each in reports]).update(
            content_version=F("version")
        )
        problems_changed.send(Problem, problems=reports, actor=user, new=False, same_text=True)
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
        if rows := self._rows.get(pk):
            rows.take_back(user, report, reason)


def authors_of(report_ids: set[int]) -> set[int]:
    listed = Problem.authors.through.objects
    return {
        pk
        for ids in in_chunks(report_ids)
        for pk in listed.filter(problem__in=ids).values_list("user", flat=True).distinct()
    }
