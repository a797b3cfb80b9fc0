"""Problem reports from a spreadsheet or another tracker."""

from collections import Counter
from collections.abc import Sequence

from praca.exchange.errors import Faults, TableError
from praca.exchange.header import Wanted
from praca.imports.acceptance import ask_for_acceptance
from praca.imports.decisions import DOUBTFUL, EXCEPT_LINES, Doubts
from praca.imports.fields import Field
from praca.imports.kind import (
    PREVIEWED,
    Kind,
    Plan,
    Progress,
    Question,
    counted,
    in_batches,
    kept_note,
)
from praca.imports.kinds.changed_reports import ChangedReports
from praca.imports.kinds.known_reports import CHANGED, Known
from praca.imports.kinds.report_fields import ALIASES, OPEN, report_fields
from praca.imports.kinds.report_rows import ReportRows
from praca.imports.models import Import
from praca.imports.sheet import Sheet, listed
from praca.problems.choices import State
from praca.problems.services.filing import file_imported
from praca.projects.unit_items import import_notes


class Reports(Kind):
    def questions(self) -> list[Question]:
        return [CHANGED, DOUBTFUL, EXCEPT_LINES]

    def fields(self) -> list[Field]:
        return report_fields(self.project)

    def header_names(self, fields: Sequence[Field]) -> Wanted:
        words = ("description", *ALIASES["title"], *ALIASES["description"])
        chosen = "description" in self.choices.columns
        return {**super().header_names(fields), **({} if chosen else {"title": words})}

    def plan(self, sheet: Sheet, faults: Faults) -> Plan:
        if not (sheet.has("title") or sheet.has("description")):
            raise TableError(
                f"Line {sheet.header.line}: there is no column for the title or the description. "
                f"{listed(sheet.header)} Choose one with --map title=COLUMN."
            )
        rows = ReportRows(sheet, faults)
        answer, doubts = self.answers.get("changed", "").lower(), Doubts(self.answers, faults)
        known = Known(self.project, rows, answer, faults)
        new = known.new_among([line for line in rows.lines if not known.holds(line)], doubts)
        doubts.finish()
        changed = ChangedReports(self.project, rows, known.changed)
        updated = len(changed.edits) if answer == "update" else 0
        states = Counter(rows.state(line) for line in new)
        ended = [f"{states[s]:,} {s} elsewhere" for s in (State.CLOSED, State.VOID) if states[s]]
        what = ", ".join([f"{states[OPEN]:,} open", *ended])
        what += f"; and edits to {counted(updated, 'report')}" * bool(updated)
        units = {line: (rows.get("unit", line), rows.get("item", line)) for line in new}
        notes = [*changed.notes(bool(updated)), *known.notes(), *rows.notes(new)]
        notes += import_notes(self.project, units)

        def write(record: Import, progress: Progress) -> list[str]:
            reason, numbers = f"{record}: {record.file_name}", []
            said = list(changed.update(self.user, reason)) if updated else []
            for lines in in_batches(new, progress):
                values = [rows.values(line) | {"imported": record} for line in lines]
                numbers += [each.number for each in file_imported(self.user, self.project, values)]
            ask_for_acceptance(record)
            ends = dict.fromkeys([*numbers[:1], *numbers[-1:]])
            return [f"Numbered {' to '.join(ends)}.", *said] if ends else said

        return Plan(
            len(new),
            len(rows.lines) - len(new),
            f"{counted(len(new), 'report')} into {self.project}: {what}",
            write,
            [rows.shown(line) for line in new[:PREVIEWED]],
            [*notes, *kept_note("report", sheet.kept_labels())],
            changed.differences,
            updated,
        )
