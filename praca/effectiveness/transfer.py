"""Signatures do not travel, so a check that was made arrives as one to make again."""

from collections.abc import Iterator
from typing import Any

from praca.effectiveness.models import FINDINGS, CheckOutcome
from praca.transfer.archive import Row
from praca.transfer.export import Export
from praca.transfer.table import TransferTable
from praca.transfer.writing import Transfer


class Checks(TransferTable):
    def not_in_effect(self, export: Export) -> dict[str, int]:
        made = sum(row["outcome"] in FINDINGS for row in self.rows(export))
        return {"outcomes of effectiveness checks": made}

    def changes(self, row: Row, transfer: Transfer) -> dict[str, Any]:
        outcome = CheckOutcome.PENDING if row["outcome"] in FINDINGS else row["outcome"]
        return {"outcome": outcome, "checked_on": None, "evidence": "", "verification": None}

    def origin(self, row: Row, export: Export) -> Iterator[str]:
        if row["outcome"] in FINDINGS:
            found = CheckOutcome(row["outcome"]).label
            yield f"Checked on {row['checked_on']}: {found}. {row['evidence']}"


TABLES = (Checks("effectiveness.effectivenesscheck", "effectiveness check"),)
