"""The corrective actions that a row states."""

import datetime
import re
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass
from difflib import SequenceMatcher
from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from praca.accounts.models import User
from praca.common.fields import LONGEST_TEXT, validate_date, validate_past
from praca.exchange.cells import Column
from praca.exchange.dates import read_dates, shared_order
from praca.exchange.errors import Faults, quoted
from praca.imports.report_records.cells import Cells, Values, exported_details, one_line, words
from praca.imports.report_records.columns import ACTION_LIST, ACTION_OWNER, RecordColumns
from praca.problems.models import CorrectiveAction

_DATES = ("due_date", "done_date")
_EXPORTED = {"owner": "owner", "due": "due_date", "done": "done_date", "change": "change_number"}
# An action's text may have several lines. Its details end it.
_EXPORTED_END = re.compile(r" \(owner [^\n]*, due \d{4}-\d\d-\d\d[^\n]*\)$", re.MULTILINE)
_NO_ACTION = re.compile(
    r"(?:none|not|no(?: further)?(?: corrective)? actions?)(?: is| was)?"
    r"(?: (?:required|needed|necessary|taken|planned))?\.?|yes|pending",
    re.IGNORECASE,
)
_REWORDED = 0.6
_COMPARED = 1000  # Characters. Comparing takes the square of the length.


@dataclass(frozen=True)
class ReportFacts:
    """What an action's missing owner or due date is taken from."""

    found: datetime.date
    assignee: User | None
    due_date: datetime.date | None
    closed_on: datetime.date | None


class ActionReader:
    def __init__(self, cells: Cells, columns: RecordColumns, importer: User) -> None:
        self._cells, self._columns, self._importer = cells, columns, importer
        self._today, sheet = timezone.localdate(), cells.sheet
        self._written = {line: list(self._read(line)) for line in sheet.rows}
        dated = {
            (index, name): Column(name, {})
            for index in range(max(map(len, self._written.values()), default=0))
            for name in _DATES
        }
        for line, actions in self._written.items():
            for index, action in enumerate(actions):
                for name in (each for each in _DATES if action.get(each)):
                    dated[index, name].cells[line] = action[name]
        reports_dates = [sheet.column(n) for n, each in sheet.fields.items() if each.form == "date"]
        order = sheet.choices.date_order or shared_order([*dated.values(), *reports_dates])
        self._dates = {key: read_dates(column, order, Faults()) for key, column in dated.items()}

    def _read(self, line: int) -> Iterator[dict[str, str]]:
        cells = self._cells
        for places in self._columns.actions:
            said = {name: cells.text(f"actions.{name}", at, line) for name, at in places.items()}
            if said["text"] and not _NO_ACTION.fullmatch(said["text"]):
                yield {
                    name: said.get(name) or cells.default(f"actions.{name}")
                    for name in ("text", *_EXPORTED.values())
                }
        for place in self._columns.places.get(ACTION_LIST, ()):
            text, start = cells.text(ACTION_LIST, place, line), 0
            for end in (*(found.end() for found in _EXPORTED_END.finditer(text)), len(text)):
                wording, details = exported_details(text[start:end].strip(), list(_EXPORTED))
                if wording:
                    yield {"text": wording} | {_EXPORTED[k]: v for k, v in details.items()}
                start = end

    def has_any(self, line: int) -> bool:
        return bool(self._written[line])

    def stated(self, line: int, report: ReportFacts) -> list[Values]:
        """Only what the file gives and can be read. `written` has the words of the rest."""
        actions = []
        for index, written in enumerate(self._written[line]):
            values: Values = {"text": written["text"][:LONGEST_TEXT], "written": written}
            if change := written.get("change_number"):
                values["change_number"] = one_line(CorrectiveAction, "change_number", change)
            if owner := written.get("owner"):
                owner = self._cells.sheet.swaps(ACTION_OWNER).get(owner.casefold(), owner)
                with suppress(ValueError):
                    values["owner"] = self._cells.sheet.fields[ACTION_OWNER].read(owner)
            for name, check in zip(_DATES, (validate_date, validate_past), strict=True):
                if moment := self._dates[index, name].get(line):
                    with suppress(ValidationError):
                        check(moment.date)
                        if name == "due_date" or moment.date >= report.found:
                            values[name] = moment.date
            actions.append(values)
        return actions

    def completed(self, stated: Values, line: int, report: ReportFacts) -> Values:
        """The values of a new action. Its note and the preview tell what was put in."""
        values, remarks = dict(stated), self._cells.remarks
        written, notes = values.pop("written"), []
        if "owner" not in values:
            values["owner"] = report.assignee or self._importer
            rule = "go to the report’s assignee, or else to you"
            if name := written.get("owner"):
                remarks.add(
                    f"The actions of these, who are no working members, {rule}", quoted(name)
                )
                notes.append(f"The file’s owner is {quoted(name)}.")
            else:
                remarks.add(f"Actions with no owner {rule}", f"line {line}")
                notes.append("The file names no owner.")
        if "due_date" not in values:
            known = (report.due_date, values.get("done_date"), report.closed_on)
            values["due_date"] = next(filter(None, known), self._today)
            rule = "take the report’s, or else the day done or closed, or else today"
            if text := written.get("due_date"):
                remarks.add_cell(f"Actions whose due date cannot be read {rule}", line, text)
                notes.append(f"The file’s due date is {quoted(text)}.")
            else:
                remarks.add(f"Actions with no due date {rule}", f"line {line}")
                notes.append("The file gives no due date.")
        if "done_date" not in values and (text := written.get("done_date")):
            remark = "Actions left not done, as this is no clear date from the finding to today"
            remarks.add_cell(remark, line, text)
            notes.append(f"The file’s completion is {quoted(text)}.")
        return values | ({"completion_note": " ".join(["Imported.", *notes])} if notes else {})


def same_action(stated: Values, stored: dict[str, Any]) -> bool:
    return words(stated["text"]) == words(stored["text"])


def reworded_action(stated: Values, stored: dict[str, Any]) -> bool:
    new, old = (words(each["text"])[:_COMPARED] for each in (stated, stored))
    if new in old or old in new:
        return True
    return SequenceMatcher(None, new, old, autojunk=False).ratio() >= _REWORDED
