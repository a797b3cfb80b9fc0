"""Automated runs, in which each failing test case has a report of its own."""

from typing import Any

from growth.models import Campaign, CaseFailure, Run
from growth.services.failures import follows_fix, note_failure, report_for
from growth.services.runs import log_run
from praca.accounts.models import User
from praca.journal import services as journal
from praca.problems.choices import OPEN_STATES
from praca.problems.models import Problem
from praca.projects.access import writing
from praca.projects.roles import REPORTERS

_LONGEST_MESSAGE = 10_000


def log_automated_run(
    user: User, campaign: Campaign, failing: dict[str, str], **values: Any
) -> Run:
    """`failing` has the message of each failing case, by its name."""
    with writing(user, campaign.project, REPORTERS):
        reports = {case: _report(user, campaign, case, failing[case], values) for case in failing}
        run = log_run(user, campaign, problem=next(iter(reports.values()), None), **values)
        for case, problem in reports.items():
            failure = CaseFailure(run=run, case=case, problem=problem)
            journal.create(user, "case.failed", failure, subject=run)
            if problem != run.problem:
                note_failure(user, run, problem)
        return run


def _report(user: User, campaign: Campaign, case: str, message: str, values: Any) -> Problem:
    """The open report of the same case; or a new one, as a recurrence if that one was fixed."""
    sighting = Run(
        **{name: values.get(name) for name in ("date", "test_type", "unit")},
        project=campaign.project,
        campaign=campaign,
        entered=journal.next_sequence(campaign.project_id),
        notes=f"{case} failed on {values['date']}.\n\n{message[:_LONGEST_MESSAGE]}",
    )
    last = CaseFailure.objects.filter(run__campaign=campaign, case=case).order_by("problem").last()
    if last and not last.problem.dropped:
        sighting.problem = last.problem
        if last.problem.state not in OPEN_STATES and not follows_fix(sighting):
            sighting.problem = None
    title = f"{case} failed" if len(case) < 190 else f"…{case[-190:]} failed"
    return report_for(user, sighting, title)
