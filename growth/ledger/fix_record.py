"""How often a project's verified fixes held, against what was claimed for them."""

import datetime
from collections import defaultdict
from collections.abc import Iterator
from statistics import fmean
from typing import Any

from django.db.models import OuterRef, Subquery

from growth.methods.binomial import clopper_pearson
from growth.models import Outcome, Run
from praca.effectiveness.models import CheckOutcome
from praca.problems.choices import ReportState
from praca.problems.models import Problem, Verification
from praca.problems.models.rows import verified_before
from praca.projects.models import Project

CONFIDENCE = 0.9
BANDS = {"Below 70%": 0.7, "70% to below 90%": 0.9, "90% or more": 2.0}
_COLUMNS = (
    "pk",
    "problem_id",
    "date",
    "entered",
    "withdrawn",
    "effectiveness",
    "campaigns",
    "problem__number",
    "problem__title",
    "problem__claimed_effectiveness",
    "acceptance_id",
)


def fix_record(project: Project) -> dict[str, Any]:
    fixes = [*_fixes(project), *_failed_elsewhere(project)]
    bands: dict[str, list[Any]] = {label: [] for label in BANDS}
    for fix in fixes:
        bands[next(label for label, top in BANDS.items() if round(fix["claimed"], 9) < top)].append(
            fix
        )
    return {
        "confidence": CONFIDENCE,
        "overall": _summary("All fixes", fixes) if fixes else None,
        "by_claim": [_summary(label, rows) for label, rows in bands.items() if rows],
        "did_not_hold": [fix for fix in fixes if _failed(fix)],
    }


def _failed(fix: dict[str, Any]) -> bool:
    return bool(fix["recurrences"] or fix["failed_checks"])


def _counted(project: Project) -> Any:
    return project.problems.submitted().exclude(state=ReportState.VOID).filter(relevant=True)


def _failed_elsewhere(project: Project) -> Iterator[dict[str, Any]]:
    """Fixes that failed a check before the project was moved here. They have no verification."""
    checks = project.effectiveness_checks.exclude(effectiveness_elsewhere=None)
    for check in checks.filter(problem__in=_counted(project)).select_related("problem"):
        if (fix := check.effectiveness_elsewhere).high > 0:
            yield {
                "problem": check.problem.number,
                "title": check.problem.title,
                **dict.fromkeys(("claimed", "confirmed"), fix.nominal),
                "recurrences": [],
                "run_since": True,
                **_checked({CheckOutcome.NOT_HELD: [str(check.checked_on)]}),
            }


def _fixes(project: Project) -> list[dict[str, Any]]:
    counted = _counted(project)
    verified = Verification.objects.filter(problem__in=counted, problem__occurrence_of=None)
    # Plain rows: whole records would take several times as long.
    rows = verified.values_list(*_COLUMNS, named=True)
    by_report: dict[int, list[Any]] = {}
    for each in rows.order_by("date", "entered").iterator():
        if each.effectiveness is not None and each.effectiveness.high > 0:
            by_report.setdefault(each.problem_id, []).append(each)
    recurred: dict[int, list[str]] = {}
    again: Problem
    for again in counted.exclude(recurrence_of=None).select_related("recurrence_of"):
        old: Any = again.recurrence_of
        if tries := by_report.get(old.occurrence_of_id or old.pk):
            # Of a report that was fixed twice, the fix that S&MA had signed when it came back.
            earlier = [each for each in tries if each.entered < again.entered] or tries[:1]
            fix = max(earlier, key=lambda each: each.entered)
            recurred.setdefault(fix.pk, []).append(again.number)
    last_run, checks = _last_runs(project), _checks(project)
    # Reopening a report after its fault came back must not take the failure off the record.
    return [
        _described(each, recurred.get(each.pk, []), last_run) | _checked(checks[each.pk])
        for tries in by_report.values()
        for each in tries
        if not each.withdrawn or each.pk in recurred or CheckOutcome.NOT_HELD in checks[each.pk]
    ]


def _checks(project: Project) -> dict[int, dict[str, list[str]]]:
    """By verification and outcome, the dates of the effectiveness checks that were signed."""
    found: dict[int, dict[str, list[str]]] = defaultdict(dict)
    made = project.effectiveness_checks.exclude(verification=None)
    for fix, outcome, day in made.values_list("verification", "outcome", "checked_on"):
        found[fix].setdefault(outcome, []).append(str(day))
    return found


def _checked(dates: dict[str, list[str]]) -> dict[str, Any]:
    return {
        "failed_checks": dates.get(CheckOutcome.NOT_HELD, []),
        "checked_and_held": CheckOutcome.HELD in dates,
    }


def _last_runs(project: Project) -> dict[int, tuple[datetime.date, int]]:
    """By campaign: the day of its last run, and that run's place in the journal."""
    runs = Run.objects.filter(campaign=OuterRef("pk"), void=False).exclude(outcome=Outcome.NO_TEST)
    last = runs.order_by("-date", "-entered")[:1]
    rows = project.campaigns.values_list(
        "pk", Subquery(last.values("date")), Subquery(last.values("entered"))
    )
    return {pk: (date, entered) for pk, date, entered in rows if date}


def _described(fix: Any, recurrences: list[str], last_run: Any) -> dict[str, Any]:
    runs = (last_run[pk] for pk in fix.campaigns if pk in last_run)
    claim = None if fix.withdrawn else fix.problem__claimed_effectiveness
    return {
        "problem": fix.problem__number,
        "title": fix.problem__title,
        "claimed": (claim or fix.effectiveness).nominal,
        "confirmed": fix.effectiveness.nominal,
        "recurrences": recurrences,
        "run_since": any(verified_before(fix, *run) for run in runs),
    }


def _summary(label: str, fixes: list[dict[str, Any]]) -> dict[str, Any]:
    failed = sum(map(_failed, fixes))
    limits = clopper_pearson(len(fixes), failed, CONFIDENCE, 2)
    claimed = fmean(fix["claimed"] for fix in fixes)
    return {
        "label": label,
        "fixes": len(fixes),
        "held": len(fixes) - failed,
        "not_run_since": sum(not (fix["run_since"] or _failed(fix)) for fix in fixes),
        "held_at_a_check": sum(fix["checked_and_held"] and not _failed(fix) for fix in fixes),
        "claimed": claimed,
        "confirmed": fmean(fix["confirmed"] for fix in fixes),
        "share_held": limits["reliability"],
        "lower": limits["lower"],
        "upper": limits["upper"],
        "overclaimed": limits["upper"] < claimed,
    }
