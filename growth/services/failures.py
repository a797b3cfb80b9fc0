"""The report that a failed run belongs to."""

from typing import Any

from django.core.exceptions import ValidationError
from django.utils import timezone

from growth.ledger.run_reports import live_failures, reports_opened_by
from growth.models import Run
from praca.accounts.models import User
from praca.common.fields import LONGEST_TEXT
from praca.problems import services as problems
from praca.problems.choices import Process, ReportKind, ReportState
from praca.problems.models import Problem
from praca.problems.services.filing import follow_corrected_run
from praca.projects.models import Item


def check_link(run: Run) -> None:
    """Linking a failure to a report that counts for nothing would hide it."""
    if run.problem is None:
        return
    run.problem = problem = Problem.objects.get(pk=run.problem.pk)
    if problem.state == ReportState.DRAFT:
        raise ValidationError({"problem": "Submit the draft before linking a run to it."})
    if problem.dropped:
        message = f"{problem} is void or ruled not relevant. Leave this blank to open a new report."
        raise ValidationError({"problem": message})
    if problem.closed_elsewhere and not follows_fix(run):
        ended = problem.closed_on or timezone.localdate(problem.submitted_at)
        if run.date > ended:
            message = (
                f"{problem} was closed elsewhere by {ended}. Leave this blank to open a new report."
            )
            raise ValidationError({"problem": message})
        if problem.counts_as_failure:
            return
    closed_as_less = not (problem.counts_as_failure and problem.found_in_test)
    if problem.state == ReportState.CLOSED and closed_as_less and not follows_fix(run):
        message = (
            f"{problem} was not closed as a failure found in test. "
            "Have it reopened, or leave this blank to open a new report."
        )
        raise ValidationError({"problem": message})


def _fault_of(problem: Problem) -> Problem:
    return problem.plan if problem.occurrence_signed else problem


def follows_fix(run: Run, *, newly_linked: bool = True) -> bool:
    """Whether the run shows that its report's verified fix did not hold."""
    verification = run.problem and _fault_of(run.problem).verification
    if not verification or not verification.is_fix:
        return False
    if verification.acceptance_id:  # When an old run and an old fix were entered says nothing.
        return run.date > (verification.problem.worked_until if newly_linked else verification.date)
    if run.happened > (verification.date, verification.entered):
        return True
    # S&MA verified without knowing of it, so it is enough that the fix was in place by then.
    confirmed = verification.confirming_run
    after_retest = confirmed is not None and run.happened > confirmed.happened
    return after_retest or (newly_linked and run.date > verification.problem.worked_until)


def note_failure(user: User, run: Run, problem: Problem | None = None) -> Problem:
    """Records the failed run on `problem`, or by default on the run's own report."""
    problem = problem or run.problem
    assert problem
    return problems.note_failed_run(user, problem, run.in_full)


def report_for(user: User, run: Run, title: str = "") -> Problem:
    """The linked report; or a new one, if none is linked or the linked fault had been fixed."""
    check_link(run)
    fixed = _fault_of(run.problem) if run.problem and follows_fix(run) else None
    if run.problem and not fixed:
        return run.problem
    found = _found(run)
    if fixed:
        title = title or f"Recurrence: {fixed.title}"[:200]
        found += f" It showed the fault of {fixed} again, after its fix was verified."
    imported = [f"{column}: {text}" for column, text in run.extra.items()]
    return problems.file_problem(
        user,
        run.project,
        seen_in_run=True,
        recurrence_of=fixed,
        kind=ReportKind.FAILURE,
        process=Process.TEST,
        title=title or _title(run),
        description="\n".join([run.notes or found, *imported])[:LONGEST_TEXT],
        date_identified=run.date,
        item=fixed.item if fixed else _item(run),
        unit=run.unit,
        test_type=run.test_type.name,
    )


def _found(run: Run) -> str:
    return f"{run} of {run.campaign} failed on {run.date}."


def _title(run: Run) -> str:
    return f"{run.test_type.name} failed on {run.date} in {run.campaign.name}"[:200]


def _item(run: Run) -> Item:
    return run.unit.item if run.unit else run.campaign.item


def carry_correction(user: User, was: Run, run: Run, reason: str) -> None:
    """Copies a run's correction to the reports it opened, in fields that hold the old value."""
    for problem in reports_opened_by(run):
        if run in live_failures(problem) and (values := _corrected(problem, was, run)):
            why = f"{run} was corrected. {reason}".strip()
            follow_corrected_run(user, problem, why, **values)


def _corrected(problem: Problem, was: Run, run: Run) -> dict[str, Any]:
    given: dict[str, tuple[Any, Any]] = {
        "title": (_title(was), _title(run)),
        "unit": (was.unit, run.unit),
        "test_type": (was.test_type.name, run.test_type.name),
    }
    if was.date != run.date:
        others = live_failures(problem).exclude(pk=run.pk).values_list("date", flat=True)
        # Another run may have shown the fault before the new date.
        before = min([was.date, *others]) if problem.date_identified != was.date else was.date
        given["date_identified"] = (before, min([run.date, *others]))
    if not problem.recurrence_of_id and problem.unit == was.unit:
        given["item"] = (_item(was), _item(run))
    values = {
        name: new for name, (old, new) in given.items() if getattr(problem, name) == old != new
    }
    text = problem.description.replace(_found(was), _found(run), 1)
    text = text.replace(f" failed on {was.date}.", f" failed on {run.date}.", 1)
    if text != problem.description and len(text) <= LONGEST_TEXT:
        values["description"] = text
    return values
