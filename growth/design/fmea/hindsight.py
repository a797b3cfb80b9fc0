"""Changes to the FMEA that make past failures look better, and so need a reason.

The form, the API and an import all ask here, before they write.
"""

from collections.abc import Collection, Sequence

from growth.design.fmea.models import CRITICAL, FailureMode
from growth.design.fmea.observed import Observed
from praca.problems.models import Problem

_MOST_NAMED = 5


def hindsight_of(project_id: int, modes: Sequence[FailureMode]) -> str:
    """What saving these new or edited modes would do to past failures. Blank if nothing."""
    before = Observed(project_id)
    after = before.with_unsaved(modes)
    if not _matches_any_report(before, after):
        return ""
    effects = {
        "count as foreseen": _flagged(before) - _flagged(after),
        "no longer count against a critical item": _taken_from_critical_items(before, after, modes),
    }
    return " ".join(f"{_numbers(ids)} would then {what}." for what, ids in effects.items() if ids)


def _matches_any_report(before: Observed, after: Observed) -> bool:
    """Most changes touch no report, and this is quicker than counting everything twice."""
    reports = Problem.objects.filter(project=before.index.project_id).exclude(failure_mode="")
    wordings = reports.order_by().values_list("item", "failure_mode").distinct()
    return any(before.index.match(*each) != after.index.match(*each) for each in wordings)


def _flagged(observed: Observed) -> set[int]:
    if observed.index.modes:
        return {each.report for each in observed.unforeseen}
    # With no FMEA nothing is flagged, but nor was anything foreseen.
    return set(observed.failures.exclude(failure_mode="").values_list("pk", flat=True))


def _taken_from_critical_items(
    before: Observed, after: Observed, modes: Sequence[FailureMode]
) -> set[int]:
    """A nearer mode of the same words takes them, with no trace on the critical item itself."""
    edited, now = {mode.pk for mode in modes}, after.mode_by_report
    return {
        report
        for report, mode in before.mode_by_report.items()
        if mode.criticality in CRITICAL
        and not mode.retired_on
        and mode.id not in edited
        and now.get(report) != mode
    }


def _numbers(ids: Collection[int]) -> str:
    reports = Problem.objects.filter(pk__in=sorted(ids)[:_MOST_NAMED]).order_by("pk")
    more = f" and {len(ids) - _MOST_NAMED:,} more" if len(ids) > _MOST_NAMED else ""
    return ", ".join(reports.values_list("number", flat=True)) + more
