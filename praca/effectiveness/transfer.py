"""Signatures do not travel. A fix that held is checked again; one that did not stays on record."""

from collections.abc import Iterator
from typing import Any

from praca.effectiveness.models import CheckOutcome
from praca.transfer.archive import Row
from praca.transfer.export import Export
from praca.transfer.table import TransferTable
from praca.transfer.writing import Transfer


class Checks(TransferTable):
    def not_in_effect(self, export: Export) -> dict[str, int]:
        held = sum(row["outcome"] == CheckOutcome.HELD for row in self.rows(export))
        return {"effectiveness checks that held": held}

    def changes(self, row: Row, transfer: Transfer) -> dict[str, Any]:
        values: dict[str, Any] = {"verification": None}
        if row["outcome"] == CheckOutcome.HELD:
            values |= {"outcome": CheckOutcome.PENDING, "checked_on": None, "evidence": ""}
        elif row["outcome"] == CheckOutcome.NOT_HELD:
            fix = transfer.export.by_id("problems.verification").get(row["verification"], {})
            values["outcome"] = CheckOutcome.NOT_HELD_ELSEWHERE
            values["effectiveness_elsewhere"] = fix.get("effectiveness")
        return values

    def origin(self, row: Row, export: Export) -> Iterator[str]:
        if row["outcome"] == CheckOutcome.HELD:
            yield f"Checked on {row['checked_on']}: Held. {row['evidence']}"


TABLES = (Checks("effectiveness.effectivenesscheck", "effectiveness check"),)
