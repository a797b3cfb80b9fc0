"""All that a row states beside its report's own fields."""

from collections.abc import Collection, Mapping

from praca.accounts.models import User
from praca.imports.attachment_zip import AttachmentZip, ZippedFile
from praca.imports.kinds.report_rows import ReportRows
from praca.imports.report_records.actions import ActionReader, ReportFacts
from praca.imports.report_records.additions import Additions
from praca.imports.report_records.cells import Cells, Values
from praca.imports.report_records.columns import ACTION_LIST, RecordColumns
from praca.imports.report_records.identifiers import Reference
from praca.imports.report_records.parts import completed_part, stated_parts


class RowReader:
    def __init__(
        self,
        importer: User,
        rows: ReportRows,
        cells: Cells,
        columns: RecordColumns,
        archive: AttachmentZip | None,
        files: Mapping[Reference, list[ZippedFile]],
    ) -> None:
        self._rows, self._cells, self._columns = rows, cells, columns
        self._archive, self._files = archive, files
        has_actions = columns.actions or ACTION_LIST in columns.places
        self.actions = ActionReader(cells, columns, importer) if has_actions else None

    def facts(self, line: int) -> ReportFacts:
        names = ("date_identified", "assignee", "due_date", "closed_on")
        return ReportFacts(*(self._rows.get(name, line) for name in names))

    def parts(self, line: int) -> list[Values]:
        return stated_parts(self._cells, self._columns, line)

    def files_but(self, report: Reference, checksums: Collection[str]) -> list[ZippedFile]:
        archive, files = self._archive, self._files.get(report, ())
        return [file for file in files if archive and archive.checksum(file) not in checksums]

    def has_any(self, line: int, report: Reference) -> bool:
        has_actions = self.actions and self.actions.has_any(line)
        return bool(has_actions or report in self._files or self.parts(line))

    def of_new_report(self, line: int) -> Additions:
        found = Additions(parts=list(map(completed_part, self.parts(line))))
        found.files = self.files_but(line, ())
        if self.actions and self.actions.has_any(line):
            facts = self.facts(line)
            stated = self.actions.stated(line, facts)
            found.actions = [self.actions.completed(each, line, facts) for each in stated]
        return found
