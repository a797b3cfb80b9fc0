"""The actions, parts, links and attachments that an import of reports would write."""

from collections.abc import Iterator, Mapping, Sequence
from functools import partial

from praca.accounts.models import User
from praca.attachments.services import imported_attachment
from praca.common.wording import several
from praca.imports.attachment_zip import AttachmentZip
from praca.imports.kind import Difference, in_batches, some
from praca.imports.kinds.report_rows import ReportRows
from praca.imports.report_records.additions import Additions
from praca.imports.report_records.cells import Cells, Remarks
from praca.imports.report_records.columns import RecordColumns
from praca.imports.report_records.files import files_by_report
from praca.imports.report_records.identifiers import Identifiers, Reference
from praca.imports.report_records.links import LinkReader, StatedLink, missing_links
from praca.imports.report_records.parts import part_in_words
from praca.imports.report_records.reading import RowReader
from praca.imports.report_records.updates import Gains, refusal_of
from praca.imports.sheet import Sheet
from praca.problems.choices import ReportKind, ReportState
from praca.problems.failures import IS_FAULT, is_fault
from praca.problems.models import CorrectiveAction, DefectivePart, Link, Problem
from praca.problems.services.imported_rows import add_imported_links, add_imported_rows
from praca.problems.services.linking import link
from praca.projects.models import Project


class RecordsPlan:
    """`numbers` has the report of each known line, and `changed` of those that were edited."""

    def __init__(
        self,
        user: User,
        project: Project,
        sheet: Sheet,
        rows: ReportRows,
        columns: RecordColumns,
        archive: AttachmentZip | None,
        *,
        new: Sequence[int],
        numbers: Mapping[int, str],
        changed: Mapping[int, str],
        updating: bool,
    ) -> None:
        self._user, self._project, self._rows, self._archive = user, project, rows, archive
        self._updating, self._remarks = updating, Remarks()
        self._made: dict[int, str] = {}  # By line, the number of its new report.
        references: dict[int, Reference] = {line: line for line in new} | dict(numbers)
        references = dict(sorted(references.items()))
        cells, identifiers = Cells(sheet, self._remarks), Identifiers(project, rows, references)
        files = files_by_report(archive, cells, columns, identifiers, references)
        reader = RowReader(user, rows, cells, columns, archive, files)
        self._new = {line: found for line in sorted(new) if (found := reader.of_new_report(line))}
        self._gains = Gains(project, reader, numbers, changed)

        link_reader = LinkReader(cells, columns, identifiers)
        stated = [each for at, own in references.items() for each in link_reader.stated(at, own)]
        self._counted: tuple[set[str], set[str]] | None = None
        links = missing_links(project, stated, self._merges_failures, cells)
        gained = [each for each in links if each.line in numbers]
        self._links = [each for each in links if updating or each.line not in numbers]
        self.differences = self._gains.differences + [
            Difference(each.line, numbers[each.line], "Link", "", each.named) for each in gained
        ]
        self.gaining = dict.fromkeys([*self._gains.by_number, *(numbers[e.line] for e in gained)])
        if archive:
            archive.wanted = [file for each in self._additions() for file in each.files]

    def _additions(self) -> list[Additions]:
        return [*self._new.values(), *(self._gains.by_number.values() if self._updating else ())]

    def _merges_failures(self, stated: StatedLink) -> bool:
        """The FMEA, life data and MTBF count a duplicate with its original, and under its mode."""
        source_counts, source_has_mode = self._weight(stated.source)
        return source_counts or (source_has_mode and self._weight(stated.target)[0])

    def _weight(self, report: Reference) -> tuple[bool, bool]:
        """Whether it counts as a fault, and whether it names a failure mode."""
        if isinstance(report, int):
            get = partial(self._rows.get, line=report)
            fault = is_fault(get("kind") == ReportKind.FAILURE, get("severity"))
            return fault and self._rows.state(report) != ReportState.VOID, bool(get("failure_mode"))
        if self._counted is None:
            reports = self._project.problems.submitted().values_list("number", flat=True)
            faults = reports.filter(IS_FAULT)
            self._counted = (
                set(faults.exclude(state=ReportState.VOID)),
                set(reports.exclude(failure_mode="")),
            )
        return report in self._counted[0], report in self._counted[1]

    def _counts(self, additions: Sequence[Additions], links: int) -> list[str]:
        counts = {
            "corrective action": sum(len(each.actions) for each in additions),
            "defective part": sum(len(each.parts) for each in additions),
            "link": links,
            "attachment": sum(len(each.files) for each in additions),
        }
        return [several(count, noun) for noun, count in counts.items() if count]

    @property
    def what(self) -> str:
        """Text to follow the count of reports, starting "; with". Blank if there is nothing."""
        counts = self._counts(self._additions(), len(self._links))
        return f"; with {', '.join(counts)}" if counts else ""

    def shown(self, line: int) -> dict[str, str]:
        """For the preview of a new row."""
        found = self._new.get(line, Additions())
        links = [each.named for each in self._links if each.line == line]
        cells = {
            "Corrective actions": [each["text"] for each in found.actions],
            "Defective parts": list(map(part_in_words, found.parts)),
            "Links": links,
            "Attachments": [each.name for each in found.files],
        }
        return {label: "; ".join(texts) for label, texts in cells.items()}

    def notes(self) -> Iterator[str]:
        if self.gaining and not self._updating:
            yield (
                "The file has actions, parts, links or attachments that these lack or have "
                f"otherwise: {some(list(self.gaining))}. Say with --changed to update them."
            )
        if self._gains.locked:
            yield (
                "Locked, so left without the file’s actions, parts or attachments until they are "
                f"rejected or reopened: {some(self._gains.locked)}."
            )
        ended = (ReportState.CLOSED, ReportState.VOID)
        if undone := sum(
            "done_date" not in action
            for line, each in self._new.items()
            if each.actions and self._rows.state(line) in ended
            for action in each.actions
        ):
            yield (
                "Actions of reports closed elsewhere that have no date of completion, so show as "
                f"not done, though nobody is asked for them: {undone:,}."
            )
        yield from self._remarks

    def write_with(self, reports: Mapping[int, Problem], reason: str) -> None:
        """Writes the rows under a batch of new reports, which are given by line."""
        self._made |= {line: report.number for line, report in reports.items()}
        rows: list[object] = []
        for line in (each for each in reports if each in self._new):
            report, found = reports[line], self._new[line]
            rows += [CorrectiveAction(problem=report, **values) for values in found.actions]
            rows += [DefectivePart(problem=report, **values) for values in found.parts]
            if archive := self._archive:
                stored = map(archive.store, found.files)
                rows += [imported_attachment(self._user, report, file) for file in stored]
        add_imported_rows(self._user, self._project, rows, reason)

    def write_rest(self, reason: str) -> Iterator[str]:
        """Writes updates and links, once every new report is saved.

        Yields a note for each refusal.
        """
        if self._updating:
            yield from self._gains.write(self._user, self._archive, reason)
        for batch in in_batches(self._links, lambda *_: None):
            yield from self._write_links(batch, reason)

    def _write_links(self, links: Sequence[StatedLink], reason: str) -> Iterator[str]:
        ends = {end for each in links for end in each.pair}
        numbers = {end: self._made[end] if isinstance(end, int) else end for end in ends}
        found = {e.number: e for e in self._project.problems.filter(number__in=numbers.values())}
        bulk: dict[str, list[Link]] = {}
        by_service = []
        for each in links:
            source, target = found[numbers[each.source]], found[numbers[each.target]]
            why = f"{reason}, which calls it a duplicate" if each.weakened else reason
            if isinstance(each.source, int):
                bulk.setdefault(why, []).append(Link(problem=source, kind=each.kind, target=target))
            else:
                write = partial(link, self._user, source, each.kind, target, why)
                by_service.append((write, source.number))
        for why, rows in bulk.items():
            add_imported_links(self._user, self._project, rows, why)
        yield from filter(None, (refusal_of(*each) for each in by_service))
