"""What `praca verify` checks of this app's signatures."""

from typing import Any

from django.db.models import Q

from praca.discrepancies import permissions as discrepancies
from praca.discrepancies.models import Discrepancy
from praca.journal.models import Entry
from praca.journal.stored import read
from praca.projects.signed_records import BY_SMA, Needs, SignedRecordKind


class SignedDiscrepancies(SignedRecordKind[Discrepancy]):
    label = "discrepancies.discrepancy"
    related = ("item", "unit__item", "defect_code", "logged_by")

    def __init__(self, ids: list[int]) -> None:
        """One that came closed or void from another site bears no signature while it stays so."""
        moves = Entry.objects.filter(
            subject_type=self.label,
            subject_id__in=ids,
            row_type=self.label,
            after_json__contains='"state":',
        )
        ended = Q(after_json__contains='"state":"closed"') | Q(
            after_json__contains='"state":"void"'
        )
        imported = Q(action="discrepancy.imported")
        came, moved = (
            {entry["subject_id"] for entry in read(entries, ["subject_id"])}
            for entries in (moves.filter(ended, imported), moves.exclude(imported))
        )
        self.ended_elsewhere = came - moved

    def content(self, record: Discrepancy, step: str) -> dict[str, Any]:
        return discrepancies.signed_content(record)

    def needs(self, record: Discrepancy) -> Needs:
        needs: dict[str, Needs] = {
            "open": {discrepancies.CLOSURE: ()},
            "closed": {discrepancies.CLOSURE: discrepancies.CLOSERS},
            "void": {discrepancies.VOID: BY_SMA},
        }
        return {} if record.pk in self.ended_elsewhere else needs.get(record.state, {})
