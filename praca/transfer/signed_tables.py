"""Signatures and verifications become records of what was done elsewhere, and pass on as such."""

from typing import Any

from django.conf import settings

from praca.common.fields import LONGEST_TEXT
from praca.common.models import Record
from praca.transfer.archive import Row
from praca.transfer.export import Export
from praca.transfer.models import SignatureElsewhere
from praca.transfer.table import TransferTable
from praca.transfer.writing import Transfer


class AboutARecord(TransferTable):
    """A row that names its record by type and id. If that stays behind, the import has it."""

    last = True

    def changes(self, row: Row, transfer: Transfer) -> dict[str, Any]:
        subject = transfer.made[row["subject_type"]].get(row["subject_id"])
        if not isinstance(subject, Record):
            subject = transfer.record
        self._subjects[subject._meta.label_lower, subject.pk] = subject
        return transfer.about(subject)

    def subject(self, record: SignatureElsewhere, transfer: Transfer) -> Any:
        return self._subjects[record.subject_type, record.subject_id]

    def write(self, transfer: Transfer) -> None:
        self._subjects: dict[tuple[str, int], Any] = {}
        super().write(transfer)


class Signatures(AboutARecord):
    model_label = "transfer.signatureelsewhere"

    def changes(self, row: Row, transfer: Transfer) -> dict[str, Any]:
        export = transfer.export
        own = {"source": export.source, "subject_label": export.signed_records[row["id"]]}
        return super().changes(row, transfer) | own


class Verifications(TransferTable):
    model_label = "transfer.verificationelsewhere"

    def rows(self, export: Export) -> list[Row]:
        export.rows("imports.acceptance")
        return super().rows(export)

    def not_in_effect(self, export: Export) -> dict[str, int]:
        standing = [row for row in self.rows(export) if not row["withdrawn"]]
        return {
            "verifications": len(standing),
            "credits for an extended diagnosis": sum(r["diagnosis"] is not None for r in standing),
        }

    def changes(self, row: Row, transfer: Transfer) -> dict[str, Any]:
        export, evidence = transfer.export, row["evidence"]
        if row["acceptance"]:
            evidence = export.by_id("imports.acceptance")[row["acceptance"]]["evidence"]
            evidence = f"Accepted with the other fixes of an import: {evidence}"[:LONGEST_TEXT]
        run = (
            row["confirming_run"]
            and export.by_id(settings.RUN_MODEL.lower())[row["confirming_run"]]
        )
        return {
            "source": export.source,
            "evidence": evidence,
            "verified_by_name": export.name_of(row["verified_by"]),
            "run": f"Run {run['number']}" if run else "",
        }
