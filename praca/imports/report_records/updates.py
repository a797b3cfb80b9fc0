"""What the rows of known reports have gained, and giving it through the ordinary services."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import partial
from typing import Any

from django.core.exceptions import ValidationError
from django.db import transaction
from django.utils.text import capfirst

from praca.accounts.models import User
from praca.attachments.services import attach_stored
from praca.common.errors import Forbidden, Refused
from praca.imports.attachment_zip import AttachmentZip, ZippedFile
from praca.imports.fields import cause_of
from praca.imports.kind import Difference, in_batches
from praca.imports.report_records import actions, parts
from praca.imports.report_records.additions import Additions
from praca.imports.report_records.cells import Values, words
from praca.imports.report_records.pairing import StoredRow, pair, stored_rows
from praca.imports.report_records.reading import RowReader
from praca.imports.undo.entries import struck_by_undoing
from praca.problems.models import Attachment, CorrectiveAction, DefectivePart, Problem
from praca.problems.services import editing
from praca.problems.workflow import STEPS
from praca.projects.models import Project


class Gains:
    """Edits are looked for only in `changed` lines: an unchanged row takes back no edit."""

    def __init__(
        self,
        project: Project,
        reader: RowReader,
        numbers: Mapping[int, str],
        changed: Mapping[int, str],
    ) -> None:
        self._project, self._reader, self._changed = project, reader, changed
        self.differences: list[Difference] = []
        self.by_number: dict[str, Additions] = {}
        self.locked: list[str] = []
        lines = [line for line in sorted(numbers) if reader.has_any(line, numbers[line])]
        models = (CorrectiveAction, DefectivePart, Attachment) if lines else ()
        self._undone = {model: struck_by_undoing(project.pk, model) for model in models}
        for batch in in_batches(lines, lambda *_: None):
            found = project.problems.filter(number__in=[numbers[line] for line in batch])
            reports = {each.number: each for each in found.select_related("assignee")}
            self._compare_all({line: reports[numbers[line]] for line in batch})

    def _compare_all(self, reports: dict[int, Problem]) -> None:
        ids = [report.pk for report in reports.values()]
        old_actions, old_parts = (
            stored_rows(m, ids, self._undone[m]) for m in (CorrectiveAction, DefectivePart)
        )
        checksums = defaultdict(set)
        attached = Attachment.objects.filter(problem__in=ids)
        for pk, report_id, sha256 in attached.values_list("pk", "problem", "sha256"):
            if pk not in self._undone[Attachment]:
                checksums[report_id].add(sha256)
        for line, report in reports.items():
            gained = Additions()
            self._compare_actions(line, report, old_actions[report.pk], gained)
            self._compare_parts(line, report, old_parts[report.pk], gained)
            gained.files = self._reader.files_but(report.number, checksums[report.pk])
            for file in gained.files:
                self._differ(line, report, "Attachment", "", file.name)
            allowed = _allowed_in(report.state, gained)
            if allowed != gained:
                self.locked.append(report.number)
            if allowed:
                self.by_number[report.number] = allowed

    def _compare_actions(
        self, line: int, report: Problem, stored: list[StoredRow], gained: Additions
    ) -> None:
        if (reader := self._reader.actions) is None:
            return
        facts, free = self._reader.facts(line), report.state in STEPS["edit_analysis"].states
        stated = reader.stated(line, facts)
        found = pair(stated, stored, [actions.same_action], actions.reworded_action)
        for values, old in zip(stated, found, strict=True):
            if old is None:
                # Completing it makes remarks, which are untrue of one that cannot be added.
                gained.actions.append(reader.completed(values, line, facts) if free else values)
                self._differ(line, report, "Corrective action", "", values["text"])
            else:
                given = {name: value for name, value in values.items() if name != "written"}
                self._compare_row(line, report, old.row, given, gained)

    def _compare_parts(
        self, line: int, report: Problem, stored: list[StoredRow], gained: Additions
    ) -> None:
        stated = self._reader.parts(line)
        found = pair(stated, stored, [parts.same_part, parts.agreeing_part], parts.corrected_part)
        for values, old in zip(stated, found, strict=True):
            if old is None:
                gained.parts.append(parts.completed_part(values))
                self._differ(line, report, "Defective part", "", parts.part_in_words(values))
            elif not parts.same_part(values, old.values):
                self._compare_row(line, report, old.row, values, gained)

    def _compare_row(
        self, line: int, report: Problem, row: Any, given: Values, gained: Additions
    ) -> None:
        if row.removed or line not in self._changed:
            return
        edits = {n: value for n, value in given.items() if words(value) != words(getattr(row, n))}
        for name, value in edits.items():
            label = capfirst(f"{row.NOUN}: {name.replace('_', ' ')}")
            self._differ(line, report, str(label), str(getattr(row, name) or ""), str(value))
        if "text" in edits and "done_date" in given:
            edits["done_date"] = given["done_date"]  # Rewording marks it not done.
        if edits:
            gained.edits.append((row, edits))

    def _differ(self, line: int, report: Problem, name: str, stored: str, in_file: str) -> None:
        self.differences.append(Difference(line, report.number, name, stored, in_file))

    def write(self, user: User, archive: AttachmentZip | None, reason: str) -> Iterator[str]:
        """Gives what to tell of those that were refused."""
        for number, gained in self.by_number.items():
            report = self._project.problems.get(number=number)
            writes: list[Callable[[], Any]] = [
                partial(_add, user, report, CorrectiveAction, gained.actions, reason),
                partial(_add, user, report, DefectivePart, gained.parts, reason),
                *(partial(_edit, user, row, values, reason) for row, values in gained.edits),
            ]
            if archive and gained.files:
                writes.append(partial(_attach, user, report, archive, gained.files, reason))
            yield from dict.fromkeys(filter(None, (refusal_of(each, number) for each in writes)))


def refusal_of(write: Callable[[], Any], number: str) -> str:
    """Runs `write` atomically. Returns why it was refused, or blank if it was not."""
    try:
        with transaction.atomic():
            write()
    except (Forbidden, Refused, ValidationError) as refusal:
        return f"{number} was left: {cause_of(refusal)}"
    return ""


def _allowed_in(state: str, gained: Additions) -> Additions:
    if state in STEPS["edit_analysis"].states:
        return gained
    allowed = Additions(files=gained.files if state in STEPS["attach"].states else [])
    if state in STEPS["complete_action"].states:
        allowed.edits = [edit for edit in gained.edits if edit[1].keys() == {"done_date"}]
    return allowed


def _version(report_id: int) -> int:
    return int(Problem.objects.values_list("version", flat=True).get(pk=report_id))


def _add(user: User, report: Problem, model: Any, rows: Sequence[Values], reason: str) -> None:
    for values in rows:
        planned = {name: value for name, value in values.items() if name in model.FIELDS}
        row = editing.add_row(user, report, _version(report.pk), model, reason=reason, **planned)
        _complete(user, row, values, reason)


def _edit(user: User, row: Any, values: Values, reason: str) -> None:
    if planned := {name: value for name, value in values.items() if name in row.FIELDS}:
        editing.edit_row(user, row, _version(row.problem_id), reason=reason, **planned)
    _complete(user, row, values, reason)


def _complete(user: User, row: Any, values: Values, reason: str) -> None:
    if done := {name: values[name] for name in CorrectiveAction.COMPLETION if name in values}:
        editing.complete_action(user, row, _version(row.problem_id), reason=reason, **done)


def _attach(
    user: User, report: Problem, archive: AttachmentZip, files: list[ZippedFile], reason: str
) -> None:
    attach_stored(user, report, [archive.store(file) for file in files], reason)
