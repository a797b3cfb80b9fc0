"""Teams, cause trees and the findings of failure reviews."""

from collections.abc import Iterator
from typing import Any

from praca.exchange.errors import quoted
from praca.problems.cause_tree import MOST_LEVELS
from praca.transfer.archive import Row, refuse_as_damaged
from praca.transfer.export import Export
from praca.transfer.report_tables import REPORTS, Attachments
from praca.transfer.table import TransferTable
from praca.transfer.writing import Transfer


class Teams(TransferTable):
    def origin(self, row: Row, export: Export) -> Iterator[str]:
        yield f"Its lead was {export.name_of(row['lead'])}."


class Causes(TransferTable):
    def write(self, transfer: Transfer) -> None:
        """Level by level, so that each parent is there before its causes."""
        waiting, placed = self.rows(transfer.export), {None}
        for _ in range(MOST_LEVELS):
            level = [row for row in waiting if row["parent"] in placed]
            waiting = [row for row in waiting if row["parent"] not in placed]
            transfer.copy(self, level)
            placed = {row["id"] for row in level}
        if any(not row["removed"] for row in waiting):
            refuse_as_damaged("a cause tree has a loop, or too many levels.")

    def origin(self, row: Row, export: Export) -> Iterator[str]:
        if row["owner"] and not row["removed"]:
            yield f"{export.name_of(row['owner'])} looked into the cause {quoted(row['text'])}."


class CauseFiles(TransferTable):
    def rows(self, export: Export) -> list[Row]:
        """Without those whose file was damaged on the other site."""
        files = {row["id"] for row in Attachments("problems.attachment", "").rows(export)}
        causes = export.by_id("problems.causenode")
        cited = (row for row in super().rows(export) if row["attachment"] in files)
        return [row for row in cited if not causes[row["cause"]]["removed"]]

    def subject(self, record: Any, transfer: Transfer) -> Any:
        return record.cause.problem


class FailureReviews(TransferTable):
    """Meetings stay behind. What one found of a report is told in the report's origin."""

    def rows(self, export: Export) -> list[Row]:
        export.rows("problems.meeting")
        return [row for row in super().rows(export) if not row["removed"]]

    def write(self, transfer: Transfer) -> None:
        for row in self.rows(transfer.export):
            meeting = transfer.export.by_id("problems.meeting")[row["meeting"]]
            lines = [
                f"Failure review meeting {meeting['number']}, {meeting['date']}. {row['finding']}",
                meeting["minutes"] and f"Its minutes: {meeting['minutes']}",
            ]
            transfer.add_to_origin(transfer.made[REPORTS][row["problem"]], filter(None, lines))
