"""Writing an export's rows into a project. The caller holds the project's lock."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from contextlib import ExitStack, contextmanager
from typing import Any

from django.core.exceptions import ValidationError
from django.db import DataError, IntegrityError
from django.db.models import Model

from praca.accounts.models import User
from praca.common.fields import LONGEST_TEXT
from praca.common.models import Record
from praca.exchange.errors import TableError
from praca.imports.kind import Progress, in_batches
from praca.imports.models import Import
from praca.journal import services as journal
from praca.projects.models import Project
from praca.transfer.archive import Row
from praca.transfer.export import Export
from praca.transfer.models import Origin
from praca.transfer.table import TransferTable, in_rounds


class Transfer:
    def __init__(
        self, export: Export, tables: list[TransferTable], record: Import, progress: Progress
    ) -> None:
        self.export, self.tables, self.record = export, tables, record
        self.user, self.project = record.imported_by, Project.objects.get(pk=record.project_id)
        self.reason = f"{record}: {record.file_name}"
        # By table and the export's id, the row that each has become.
        self.made: dict[str, dict[int, Any]] = defaultdict(dict)
        self.cleanup = ExitStack()
        self._origins: dict[Any, list[str]] = defaultdict(list)
        self._progress, self._written = progress, 0
        self._places = self._places_in_journal()

    def _places_in_journal(self) -> dict[int, int]:
        """Events of one day keep their order, and come before anything that is entered later."""
        rows = (row for table in self.tables for row in table.rows(self.export))
        old = sorted({row["entered"] for row in rows if "entered" in row})
        first = journal.next_sequence(self.project.pk)
        return {entered: first + place for place, entered in enumerate(old)}

    def write(self) -> None:
        with self.cleanup:
            for table in self.tables:
                with _refusing(table.label):
                    table.write(self)
            with _refusing("its people’s names"):
                self._write_origins()
            for table in self.tables:
                table.finish(self)

    def copy(self, table: TransferTable, rows: Sequence[Row]) -> None:
        """A link to a row of the same table that is not there yet is set afterwards."""
        made = self.made[table.label]
        own_links = [f.name for f in table.model._meta.fields if f.related_model is table.model]
        for batch in in_batches(rows, lambda *_: None):
            self._progress("Writing", self._written, self.record.added)
            self._written += len(batch)
            records = {row["id"]: table.model(**self.values(table, row)) for row in batch}
            pairs = [(record, table.subject(record, self)) for record in records.values()]
            self._create(table.action, pairs)
            made |= records
            for row, (_, subject) in zip(batch, pairs, strict=True):
                self.add_to_origin(subject, table.origin(row, self.export))
        for row in rows if own_links else ():
            record = made[row["id"]]
            unset = [n for n in own_links if row[n] and getattr(record, f"{n}_id") is None]
            if links := {name: made[row[name]] for name in unset}:
                self.update(table.action.replace("imported", "link_imported"), record, links)

    def values(self, table: TransferTable, row: Row) -> dict[str, Any]:
        values = {
            field.name: self._value(field, row[field.name])
            for field in table.model._meta.fields
            if field.name in row and field.name != "id"
        }
        return values | table.changes(row, self)

    def _value(self, field: Any, value: Any) -> Any:
        target = field.related_model
        if target is User:
            return None if field.null else self.user
        if target is Project:
            return self.project
        if target is not None:
            return self.made[target._meta.label_lower].get(value)
        return self._places[value] if field.name == "entered" else value

    def add_to_origin(self, subject: Model, lines: Iterable[str]) -> None:
        for line in lines:
            self._origins[subject].append(line)

    def update(self, action: str, record: Record, values: dict[str, Any]) -> None:
        journal.update(self.user, action, record, values, reason=self.reason)

    def _create(self, action: str, pairs: list[tuple[Any, Any]]) -> None:
        for each in in_rounds(pairs):
            records = [record for record, _ in each]
            subjects = [subject for record, subject in each if subject is not record]
            journal.create_many(self.user, action, records, subjects=subjects, reason=self.reason)

    def about(self, subject: Model) -> dict[str, Any]:
        """The values by which a row made elsewhere names its record."""
        kind = subject._meta.label_lower
        return {"project": self.project, "subject_type": kind, "subject_id": subject.pk}

    def _write_origins(self) -> None:
        for batch in in_batches(list(self._origins.items()), lambda *_: None):
            pairs = []
            for subject, lines in batch:
                text, about = "\n".join(lines), self.about(subject)
                for start in range(0, len(text), LONGEST_TEXT):
                    part = text[start : start + LONGEST_TEXT]
                    pairs.append((Origin(**about, source=self.export.source, text=part), subject))
            self._create("origin.imported", pairs)


@contextmanager
def _refusing(what: str) -> Iterator[None]:
    """Rules that span rows are checked as the rows are written. No real export breaks one."""
    try:
        yield
    except ValidationError as error:
        raise TableError(f"A row of {what} is not valid here: {error.messages[0]:.300}") from error
    except (IntegrityError, DataError, ValueError, OverflowError) as error:
        raise TableError(f"The rows of {what} are not valid together.") from error
