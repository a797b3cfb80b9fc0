"""Minor discrepancies that came closed or void from another site bear no signature."""

from django.db.models import Q

from praca.audit.stored import read
from praca.journal.models import Entry

_DISCREPANCY, _IMPORTED = "discrepancies.discrepancy", "discrepancy.imported"


def ended_elsewhere(label: str, ids: list[int]) -> set[int]:
    """Those of these records that are still in the closed or void state in which they came."""
    if label != _DISCREPANCY:
        return set()
    moves = Entry.objects.filter(
        subject_type=label, subject_id__in=ids, row_type=label, after_json__contains='"state":'
    )
    ended = Q(after_json__contains='"state":"closed"') | Q(after_json__contains='"state":"void"')
    came, moved = (
        {entry["subject_id"] for entry in read(entries, ["subject_id"])}
        for entries in (moves.filter(ended, action=_IMPORTED), moves.exclude(action=_IMPORTED))
    )
    return came - moved
