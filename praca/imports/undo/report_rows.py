"""The actions, parts, attachments and links that an import gave to earlier reports, or edited."""

from collections import defaultdict
from collections.abc import Collection
from dataclasses import dataclass, field
from typing import Any

from praca.accounts.models import User
from praca.attachments.services import strike_attachment
from praca.imports.undo.base import earlier_values, in_chunks
from praca.imports.undo.entries import ImportEntries
from praca.journal.values import restore
from praca.problems.choices import ReportState
from praca.problems.models import Attachment, CorrectiveAction, DefectivePart, Link, Problem
from praca.problems.services.editing import complete_action, edit_row, remove_row
from praca.problems.services.linking import unlink

_MODELS: tuple[Any, ...] = (CorrectiveAction, DefectivePart, Attachment, Link)
_EDITS = ("action.edited", "action.done", "part.edited")
_COMPLETION = CorrectiveAction.COMPLETION


@dataclass
class RowChanges:
    """Those of one report."""

    added: list[Any] = field(default_factory=list)
    edited: list[tuple[Any, dict[str, Any]]] = field(default_factory=list)  # With earlier values.
    changed_since: bool = False

    def are_locked_in(self, state: str) -> bool:
        if state == ReportState.ANALYSIS:
            return False
        content = [row for row in self.added if not isinstance(row, Link)]
        if state != ReportState.ACTION:
            return bool(content or self.edited)
        evidence = (
            isinstance(row, Attachment) and row.part == Attachment.Part.EVIDENCE for row in content
        )
        completions = (values.keys().isdisjoint(row.FIELDS) for row, values in self.edited)
        return not (all(evidence) and all(completions))

    def take_back(self, user: User, report: Problem, reason: str) -> None:
        for row, values in self.edited:
            if planned := {name: values[name] for name in row.FIELDS if name in values}:
                edit_row(user, row, _version(report), reason=reason, **planned)
            if done := {name: values[name] for name in values.keys() & set(_COMPLETION)}:
                complete_action(user, row, _version(report), reason=reason, **done)
        for row in self.added:
            if isinstance(row, Link):
                unlink(user, report, row.kind, row.target, reason)
            elif isinstance(row, Attachment):
                strike_attachment(user, row, _version(report), reason)
            else:
                remove_row(user, row, _version(report), reason)


def _version(report: Problem) -> int:
    report.refresh_from_db(fields=["version"])
    return int(report.version)


def row_changes(entries: ImportEntries, new_reports: Collection[int]) -> dict[int, RowChanges]:
    """By report. The rows of new reports go with them."""
    found: dict[int, RowChanges] = defaultdict(RowChanges)
    for model in _MODELS:
        label = model._meta.label_lower
        made = entries.created().filter(row_type=label).values_list("subject_id", "row_id")
        added = {pk for report, pk in made.iterator() if report not in new_reports}
        edits = entries.edits(label, *_EDITS)
        changed_since = entries.rows_changed_since(label) if added or edits else set()
        for ids in in_chunks({*added, *edits}):
            for row in model._default_manager.filter(pk__in=ids, removed=False).order_by("pk"):
                if row.pk in added:
                    found[row.problem_id].added.append(row)
                else:
                    edit = edits[row.pk]
                    to_put_back = earlier_values(row, edit, edit.before)
                    if to_put_back == {}:
                        continue
                    # All of them, since putting back an action's words marks it not done.
                    found[row.problem_id].edited.append((row, restore(model, edit.before)))
                    found[row.problem_id].changed_since |= to_put_back is None
                found[row.problem_id].changed_since |= row.pk in changed_since
    return found
