"""Which reports are failures and faults, for queries and for one record.

A report is *called* a failure by its kind, or by a failed run. It then *counts* as one until S&MA
signs otherwise. A *fault* weighs on reliability: it counts as a failure, or has a severity.
"""

from django.db.models import Q

from praca.problems.choices import ReportKind

CALLED_A_FAILURE = Q(seen_in_run=True) | Q(kind=ReportKind.FAILURE)
IS_FAULT = Q(counts_as_failure=True) | Q(counted_severity__isnull=False)


def called_a_failure(kind: str, seen_in_run: bool) -> bool:
    return seen_in_run or kind == ReportKind.FAILURE


def is_fault(counts_as_failure: bool, counted_severity: object) -> bool:
    return counts_as_failure or counted_severity is not None
