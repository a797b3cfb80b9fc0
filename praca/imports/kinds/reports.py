"""Problem reports from a spreadsheet or another tracker."""

from collections import Counter
from collections.abc import Sequence
from contextlib import nullcontext

from django.db.models import QuerySet

from praca.exchange.errors import Faults, TableError
from praca.exchange.header import Wanted
from praca.imports.acceptance import ask_for_acceptance
from praca.imports.decisions import DOUBTFUL, EXCEPT_LINES, Doubts
from praca.imports.fields import Field
from praca.imports.kind import (
    EVERYDAY_ACTIONS,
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
from praca.imports.kinds.changed_reports import ChangedReports
from praca.imports.kinds.known_reports import CHANGED, Known
from praca.imports.kinds.report_fields import ALIASES, OPEN, report_fields
from praca.imports.kinds.report_rows import ReportRows
from praca.imports.models import Import
from praca.imports.report_records.columns import (
    find_columns,
    record_fields,
    show_in_mapping,
    without_record_fields,
)
from praca.imports.report_records.known_lines import numbers_of_known
from praca.imports.report_records.plan import RecordsPlan
from praca.imports.sheet import Sheet, listed
from praca.journal.models import Entry
from praca.problems.choices import ReportState
from praca.problems.services.filing import file_imported
from praca.projects.unit_items import import_notes
from praca.search.index import indexing_once


class Reports(ImportKind):
    takes_attachments = True
    unaffected_by = EVERYDAY_ACTIONS

    def is_affected_by(self, entries: QuerySet[Entry]) -> bool:
        """A report that was just filed under an earlier identifier may be one of the rows."""
        filed = entries.filter(action="report.submitted").values("subject_id")
        identified = self.project.problems.filter(pk__in=filed).exclude(legacy_id="")
        return super().is_affected_by(entries) or identified.exists()

    def questions(self) -> list[Question]:
        return [CHANGED, DOUBTFUL, EXCEPT_LINES]

    def fields(self) -> list[Field]:
        return [*report_fields(self.project), *record_fields(self.project)]

    def header_names(self, fields: Sequence[Field]) -> Wanted:
        words = ("description", *ALIASES["title"], *ALIASES["description"])
        chosen = "description" in self.choices.columns
        return {**super().header_names(fields), **({} if chosen else {"title": words})}

    def prepare(self, sheet: Sheet) -> list[str]:
        show_in_mapping(sheet)
        return []

    def plan(self, sheet: Sheet, faults: Faults) -> Plan:
        if not (sheet.has("title") or sheet.has("description")):
            raise TableError(
                f"Line {sheet.header.line}: there is no column for the title or the description. "
                f"{listed(sheet.header)} Choose one with --map title=COLUMN."
            )
        rows, columns = ReportRows(without_record_fields(sheet), faults), find_columns(sheet)
        answer, doubts = self.answers.get("changed", "").lower(), Doubts(self.answers, faults)
        known = Known(self.project, rows, answer, faults)
        new = known.new_among([line for line in rows.lines if not known.holds(line)], doubts)
        doubts.finish()
        changed, updating = ChangedReports(self.project, rows, known.changed), answer == "update"
        records = None
        if columns.places or self.attachments:
            records = RecordsPlan(
                self.user,
                self.project,
                sheet,
                rows,
                columns,
                self.attachments,
                new=new,
                numbers=numbers_of_known(self.project, rows, new, known.changed),
                changed=known.changed,
                updating=updating,
            )
        updated = len({*changed.edits, *(records.gaining if records else ())}) if updating else 0
        states = Counter(rows.state(line) for line in new)
        ended = [
            f"{states[s]:,} {s} elsewhere"
            for s in (ReportState.CLOSED, ReportState.VOID)
            if states[s]
        ]
        by_state = ", ".join([f"{states[OPEN]:,} open", *ended])
        what = f"{counted(len(new), 'report')} into {self.project}: {by_state}"
        if updated:
            edits = f"edits to {counted(updated, 'report')}"
            what = f"{what}; and {edits}" if new else f"{edits} in {self.project}"
        units = {line: (rows.get("unit", line), rows.get("item", line)) for line in new}
        notes = [*changed.notes(updating), *known.notes(), *rows.notes(new)]
        notes += import_notes(self.project, units)
        differences, read = changed.differences, columns.labels(sheet)
        preview = [rows.shown(line) for line in new[:PREVIEWED]]
        if records:
            preview = [row | records.shown(line) for row, line in zip(preview, new, strict=False)]
            what += records.what
            notes += records.notes()
            differences = sorted([*differences, *records.differences], key=lambda each: each.line)
        if read:
            notes.append(f"Read for actions, parts, links or attachments: {some(read, 40)}.")
        notes += kept_note("report", [e for e in rows.sheet.kept_labels() if e not in read])

        def write(record: Import, progress: Progress) -> list[str]:
            reason, numbers = f"{record}: {record.file_name}", []
            said = list(changed.update(self.user, reason)) if updating else []
            for lines in in_batches(new, progress):
                values = [rows.values(line) | {"imported": record} for line in lines]
                with indexing_once() if records else nullcontext():
                    reports = file_imported(self.user, self.project, values)
                    if records:
                        records.write_with(dict(zip(lines, reports, strict=True)), reason)
                numbers += [each.number for each in reports]
            if records:
                with indexing_once():
                    said += records.write_rest(reason)
            ask_for_acceptance(record)
            ends = dict.fromkeys([*numbers[:1], *numbers[-1:]])
            return [f"Numbered {' to '.join(ends)}.", *said] if ends else said

        return Plan(
            len(new),
            len(rows.lines) - len(new),
            what,
            write,
            preview,
            notes,
            differences,
            updated,
        )
