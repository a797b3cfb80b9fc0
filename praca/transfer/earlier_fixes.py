"""What the other site had verified of each report: the most that accepting it here can give."""

from praca.estimates import Estimate
from praca.imports.kind import EarlierFix
from praca.imports.models import Import
from praca.problems.choices import ReportState
from praca.transfer.models import VerificationElsewhere

_NO_FIX = Estimate(0.0, 0.0)


def earlier_fixes(record: Import) -> dict[int, EarlierFix]:
    """By each report's id. After several moves, the latest verification counts."""
    standing = VerificationElsewhere.objects.filter(problem__imported=record, withdrawn=False)
    columns = ("problem", "date", "effectiveness", "entered", "problem__occurrence_of__state")
    rows = standing.order_by("id").values_list(*columns)
    return {
        pk: EarlierFix(date, fix or _NO_FIX, entered, parent_state not in (None, ReportState.VOID))
        for pk, date, fix, entered, parent_state in rows
    }
