"""Importing worksheets. Rows that give one mode of one item, cause by cause, become one mode."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from growth.design.fmea.exporting import DERIVED, SINCE_ACCEPTANCE
from growth.design.fmea.hindsight import hindsight_of
from growth.design.fmea.importing.columns import MODE, SUBHEADINGS, worksheet_fields
from growth.design.fmea.importing.layout import fill_down
from growth.design.fmea.importing.scores import is_score, set_scores_aside
from growth.design.fmea.models import ActionStatus, FailureMode, rank, wording_key
from growth.design.fmea.services.acceptance import IMPORTED
from praca.common.validation import validate
from praca.exchange.cells import name_key
from praca.exchange.errors import Faults, quoted
from praca.exchange.header import Wanted
from praca.imports.fields import Field, cause_of
from praca.imports.kind import (
    PREVIEWED,
    ImportKind,
    Plan,
    Progress,
    Question,
    counted,
    in_batches,
    kept_note,
    some,
)
from praca.imports.models import Import
from praca.imports.sheet import Sheet
from praca.journal import services as journal

Values = dict[str, Any]

_REASON = Question(
    "reason",
    "Reason",
    "Needed if an earlier failure would then count as foreseen, or leave a critical item.",
)


class Worksheets(ImportKind):
    most_rows = 20_000
    subheadings = SUBHEADINGS

    def questions(self) -> list[Question]:
        return [_REASON]

    def fields(self) -> list[Field]:
        return worksheet_fields(self.project)

    def header_names(self, fields: Sequence[Field]) -> Wanted:
        """A sheet for one item may name it only in its title."""
        return {each.name: each.aliases for each in fields if each.name == MODE}

    def prepare(self, sheet: Sheet) -> list[str]:
        return fill_down(sheet) + set_scores_aside(sheet)

    def plan(self, sheet: Sheet, faults: Faults) -> Plan:
        read = {name: sheet.values(name, faults) for name in sheet.fields}
        retired = read.pop("retired_on")
        derived = (*DERIVED, SINCE_ACCEPTANCE) if set(DERIVED) <= set(sheet.labels) else ()
        groups: dict[tuple[int, str], dict[int, Values]] = defaultdict(dict)
        for line in sheet.rows:
            row = {name: by[line] for name, by in read.items() if line in by}
            if "item" in row and MODE in row and line not in retired:
                row["name"], row["imported_columns"] = row.pop(MODE), _kept(sheet, line, row)
                for name in derived:
                    row["imported_columns"].pop(name, None)
                groups[row["item"].pk, wording_key(row["name"])][line] = row
        new, skipped, differing = self._sort_out(sheet, groups, faults)
        reason = self.answers.get("reason", "").strip()
        hindsight = hindsight_of(self.project.pk, list(new.values())) if new else ""
        if hindsight and not reason:
            faults.add(None, f"{hindsight} Say why with --reason.")

        def write(record: Import, progress: Progress) -> list[str]:
            for modes in in_batches(list(new.values()), progress):
                entered = journal.next_sequence(self.project.pk)
                for place, mode in enumerate(modes):
                    mode.entered = entered + place
                journal.create_many(
                    self.user, IMPORTED, modes, reason=f"{record}. {reason}".strip()
                )
            return []

        notes = kept_note("mode", [name for name in sheet.kept_labels() if name not in derived])
        if hindsight and reason:
            notes.insert(0, f"{hindsight} The reason given: {reason}")
        if joined := [min(rows) for rows in groups.values() if len(rows) > 1 and min(rows) in new]:
            notes.append(
                "Rows of one mode are joined, with the worst criticality and the least advanced "
                f"status. They begin on lines: {some(joined)}."
            )
        if differing:
            notes.append(f"Here already with other values, and left unchanged: {some(differing)}.")
        if retired:
            notes.append(f"Rows left out as retired: {len(retired)}.")
        notes += _cautions(sheet, read, new) if new else []
        what = f"{counted(len(new), 'failure mode')} into {self.project}"
        preview = [_preview(line, new[line]) for line in list(new)[:PREVIEWED]]
        return Plan(len(new), skipped, what, write, preview, notes)

    def _sort_out(
        self, sheet: Sheet, groups: dict[tuple[int, str], dict[int, Values]], faults: Faults
    ) -> tuple[dict[int, FailureMode], int, list[str]]:
        """The new modes by line, the count of rows here already, and those of them that differ."""
        # A retired mode is not brought back. A live one of the same name outranks it.
        stored = sorted(self.project.failure_modes.all(), key=lambda mode: not mode.retired_on)
        known = {(mode.item_id, key): mode for mode in stored for key in mode.wordings}
        taken = {key: mode for key, mode in known.items() if not mode.retired_on}
        new, skipped, differing, today = {}, 0, [], timezone.localdate()
        for key, rows in groups.items():
            line, values = min(rows), _joined(list(rows.values()))
            if here := known.get(key):
                skipped += len(rows)
                compared = values.keys() - {"item", "name", "imported_columns"}
                if any(getattr(here, name) != values[name] for name in compared):
                    differing.append(f"{values['item'].key} {quoted(here.name)}")
                continue
            values = {"identified_on": today} | values
            mode = new[line] = FailureMode(project=self.project, entered=0, **values)
            try:
                validate(mode, self.project.pk)
            except ValidationError as error:
                for name, causes in error.error_dict.items():
                    column = sheet.name_of(MODE if name == "name" else name)
                    faults.add(line, cause_of(ValidationError(causes)), column=column)
            for wording in sorted(mode.wordings):
                if (other := taken.setdefault((mode.item_id, wording), mode)) is not mode:
                    cause = f"this item’s mode {quoted(other.name)} goes by {quoted(wording)} too."
                    faults.add(line, cause, column=sheet.name_of(MODE))
        return new, skipped, differing


def _kept(sheet: Sheet, line: int, row: Values) -> dict[str, str]:
    """With the file's own word for a criticality or status, where it is not ours."""
    kept = sheet.kept(line)
    for name in ("criticality", "status"):
        for label, text in sheet.as_written(name, line).items():
            if name_key(text) != name_key(row.get(name, "")):
                kept[label] = text
    return kept


def _lines(texts: Iterable[str], between: str = "\n") -> str:
    return between.join(dict.fromkeys(texts))


def _kept_lines(texts: list[str]) -> str:
    """Scores stay one to a row, so that each can be told to its cause."""
    return "\n".join(texts) if len(set(texts)) > 1 and all(map(is_score, texts)) else _lines(texts)


def _joined(rows: list[Values]) -> Values:
    if len(rows) == 1:
        return rows[0]
    joined: Values = {}
    for name in dict.fromkeys(name for row in rows for name in row):
        given = [row[name] for row in rows if name in row]
        match name:
            case "item" | "name":
                joined[name] = given[0]
            case "criticality":
                joined[name] = min(given, key=rank)
            case "status":
                # An action with no status is open, and must not hide behind one that is done.
                given += [ActionStatus.OPEN.value for r in rows if "action" in r and name not in r]
                joined[name] = min(given, key=ActionStatus.values.index)
            case "identified_on":
                joined[name] = min(given)
            case "imported_columns":
                labels = dict.fromkeys(label for kept in given for label in kept)
                joined[name] = {n: _kept_lines([k[n] for k in given if n in k]) for n in labels}
            case _:
                joined[name] = _lines(given, ", " if name == "reference" else "\n")
    return joined


def _cautions(sheet: Sheet, read: dict[str, Any], new: dict[int, FailureMode]) -> list[str]:
    notes, written = [], sheet.column("criticality").cells
    words = {
        f"{quoted(written[line])} as {value}": None
        for line, value in read["criticality"].items()
        if name_key(written[line]) != name_key(value)
    }
    if words:
        notes.append(f"Criticality is read thus: {some(list(words))}.")
    if unrated := sum(not mode.criticality for mode in new.values()):
        notes.append(f"Modes with no criticality, so not on the critical items list: {unrated}.")
    if older := sum(mode.identified_on < timezone.localdate() for mode in new.values()):
        notes.append(f"Modes dated earlier, so that failures since count as foreseen: {older}.")
    if undated := sum(line not in read["identified_on"] for line in new):
        notes.append(
            f"Modes dated today, so that no earlier failure counts as foreseen: {undated}. "
            "If the analysis is older, give its date with --default identified_on=DATE."
        )
    return notes


def _preview(line: int, mode: FailureMode) -> dict[str, str]:
    return {
        "Line": str(line),
        "Item": mode.item.key,
        "Failure mode": mode.name,
        "Cause": mode.cause,
        "End effect": mode.end_effect,
        "Criticality": mode.criticality,
        "Action": mode.action,
        "Status": mode.get_status_display(),
        "Identified on": str(mode.identified_on),
    }
