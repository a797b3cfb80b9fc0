"""When a check falls due. It is worked out on each read, so it follows corrected runs."""

import datetime
from dataclasses import dataclass
from typing import Any

from django.db.models import Q
from django.utils import timezone

from praca.common.wording import several
from praca.effectiveness.models import FAILED, CheckOutcome, EffectivenessCheck
from praca.journal.models import Entry
from praca.problems.choices import ReportState
from praca.problems.models import Problem

STATUSES = {
    "planned": "Starts at closure",
    "waiting": "Not due yet",
    "due": "Due today",
    "overdue": "Overdue",
    "held": "Held",
    "not_held": "Did not hold",
    "not_held_elsewhere": "Did not hold, on another site",
    "cancelled": "Cancelled",
    "lapsed": "Lapsed: its report is void",
}


@dataclass(frozen=True)
class Timing:
    check: EffectivenessCheck
    due_on: datetime.date | None = None  # None before closure, and until enough passes are logged.
    passes_so_far: int | None = None
    started: bool = True

    @property
    def status(self) -> str:
        check, today = self.check, timezone.localdate()
        if not check.pending:
            return check.outcome
        if not self.started:
            return "lapsed" if check.problem.state == ReportState.VOID else "planned"
        if self.due_on is None or self.due_on > today:
            return "waiting"
        return "due" if self.due_on == today else "overdue"

    @property
    def label(self) -> str:
        return STATUSES[self.status]

    @property
    def is_bad(self) -> bool:
        return self.status in ("overdue", *FAILED)

    @property
    def caveat(self) -> str:
        """What has since undermined a finding that the fix held."""
        check = self.check
        if check.outcome != CheckOutcome.HELD:
            return ""
        if check.verification_id and check.verification != check.problem.verification:
            return "It was of an earlier fix, whose verification has been withdrawn."
        if check.passes and has_closed(check.problem):
            passes = _passes_since_closure(check.problem).filter(date__lte=check.checked_on)
            if (standing := passes.count()) < check.passes:
                return f"Runs were corrected or voided since: {standing:,} of its passes remain."
        return ""

    @property
    def is_due(self) -> bool:
        return self.status in ("due", "overdue")

    @property
    def in_words(self) -> str:
        check = self.check
        if check.due_date:
            return f"On {self.due_on or check.due_date}"
        count = (
            several(check.days, "day") if check.days else several(check.passes, "pass", "passes")
        )
        if self.due_on:
            return f"{count} after closure: {self.due_on}"
        so_far = "" if self.passes_so_far is None else f": {self.passes_so_far:,} so far"
        return f"{count} after closure{so_far}"


def has_closed(problem: Problem) -> bool:
    """On its present fix. Reopening it for approval alone must not stop a check's clock."""
    if problem.state != ReportState.APPROVAL or not problem.verification:
        return problem.state == ReportState.CLOSED
    since_verified = Entry.objects.about(problem).filter(sequence__gt=problem.verification.entered)
    return since_verified.filter(action="report.closed").exists()


def closure_date(problem: Problem) -> datetime.date:
    """One that was closed elsewhere may have no date."""
    verified = not problem.closed_on and problem.verification
    return verified.date if verified else problem.closed_on or problem.found_on


def timing_of(check: EffectivenessCheck) -> Timing:
    problem = check.problem
    if not (check.pending and has_closed(problem)):
        return Timing(check, started=False)
    closed = closure_date(problem)
    if check.due_date:
        return Timing(check, max(check.due_date, closed))
    if check.days:
        return Timing(check, closed + datetime.timedelta(days=check.days))
    dates = list(_passes_since_closure(problem)[: check.passes])
    return Timing(check, dates[-1] if len(dates) == check.passes else None, len(dates))


def _passes_since_closure(problem: Problem) -> Any:
    """Their dates, in the campaigns whose runs could confirm the fix."""
    later, fix = Q(date__gt=closure_date(problem)), problem.verification
    if fix and not fix.acceptance_id:
        later |= Q(date=fix.date, entered__gt=fix.entered)
    runs: Any = problem.project.runs
    return runs.could_confirm(problem).filter(later).order_by("date").values_list("date", flat=True)
