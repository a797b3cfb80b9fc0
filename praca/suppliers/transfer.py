"""Signatures do not travel, so an accepted answer waits for S&MA again."""

import re
from collections.abc import Iterator
from typing import Any

from django.conf import settings

from praca.attachments.incoming import limit_in_words
from praca.exchange.errors import TableError
from praca.projects.models import Project
from praca.suppliers.models import Answer, RequestState
from praca.transfer.archive import Row, refuse_as_damaged
from praca.transfer.export import Export
from praca.transfer.report_tables import Attachments
from praca.transfer.table import LeftOut, TransferTable
from praca.transfer.writing import Transfer


class Requests(TransferTable):
    def not_in_effect(self, export: Export) -> dict[str, int]:
        accepted = sum(row["state"] == RequestState.ACCEPTED for row in self.rows(export))
        return {"acceptances of suppliers’ answers": accepted}

    def changes(self, row: Row, transfer: Transfer) -> dict[str, Any]:
        return {"state": RequestState.ANSWERED} if row["state"] == RequestState.ACCEPTED else {}

    def origin(self, row: Row, export: Export) -> Iterator[str]:
        yield f"{export.name_of(row['raised_by'])} raised it."


class Answers(TransferTable):
    def changes(self, row: Row, transfer: Transfer) -> dict[str, Any]:
        accepted = row["outcome"] == Answer.Outcome.ACCEPTED
        return {"outcome": "", "decided_on": None} if accepted else {}

    def origin(self, row: Row, export: Export) -> Iterator[str]:
        if row["sent_by"]:
            yield f"{export.name_of(row['sent_by'])} entered answer {row['round']}."
        if row["outcome"] == Answer.Outcome.ACCEPTED:
            yield f"Answer {row['round']} was accepted on {row['decided_on']}."


class Evidence(Attachments):
    def _paths(self, export: Export) -> dict[int, str]:
        pattern = re.compile(r"supplier-requests/[^/]+/(\d{1,18})-")
        found = map(pattern.match, export.archive.checksums)
        return {int(match[1]): match.string for match in found if match}

    def notes(self, export: Export, project: Project) -> Iterator[str]:
        archive, paths, lost = export.archive, self._paths(export), 0
        for row in export.rows(self.label):
            name = f"The supplier’s file “{row['name']}”"
            if (path := paths.get(row["id"])) is None:
                lost += 1
                yield f"{name} was damaged on the other site, and does not come."
            elif archive.checksums[path] != row["sha256"]:
                refuse_as_damaged(f"{name} is not the file that was attached.")
            elif archive.size_of(path) > settings.LARGEST_ATTACHMENT:
                raise TableError(f"{name} is over this site’s limit of {limit_in_words()}.")
        if lost > len(archive.manifest["damaged"]):
            refuse_as_damaged("it lacks a supplier’s file.")


TABLES = (
    TransferTable("suppliers.supplier", "supplier"),
    TransferTable("suppliers.spelling", "supplier spelling", "supplier"),
    Requests("suppliers.supplierrequest", "supplier request"),
    Answers("suppliers.answer", "supplier answer", "request"),
    Evidence("suppliers.answerfile", "supplier file", "request"),
)
LEFT_OUT = {
    "suppliers.supplierguest": LeftOut("supplier’s guest", "Guests are invited on each site")
}
