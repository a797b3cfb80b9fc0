"""A rule that is written for queries and for one record gives the same answer both ways."""

import datetime
from itertools import product

from django.utils import timezone

from praca.problems import due_dates, failures
from praca.problems.models import CorrectiveAction, Problem


def each_way(rows, **choices):
    """The one row, given each combination of values in turn."""
    for values in product(*choices.values()):
        rows.update(**dict(zip(choices, values, strict=True)))
        yield rows.get()


def test_overdue(world):
    world.analyse(world.file())
    today = timezone.localdate()
    yesterday = today - datetime.timedelta(1)
    reports, actions, late = Problem.objects.all(), CorrectiveAction.objects.all(), []
    for row in each_way(reports, state=("analysis", "review"), due_date=(None, yesterday, today)):
        assert row.past_due == reports.filter(due_dates.reports_past_due(today)).exists()
        late += [row.due_date] if row.past_due else []
    choices = {"removed": (False, True), "done_date": (None, today), "due_date": (yesterday, today)}
    for row in each_way(actions, **choices):
        assert row.past_due == actions.filter(due_dates.actions_past_due(today)).exists()
        late += [row.due_date] if row.past_due else []
    assert late == [yesterday] * 3


def test_failures_and_faults(world):
    world.file()
    reports, both = Problem.objects.all(), (False, True)
    called = []
    for row in each_way(reports, kind=("", "failure", "nonconformance"), seen_in_run=both):
        called.append(row.called_a_failure)
        assert row.called_a_failure == reports.filter(failures.CALLED_A_FAILURE).exists()
    assert called == [False, True, True, True, False, True]
    faults = []
    for row in each_way(reports, counts_as_failure=both, counted_severity=(None, 0.5)):
        faults.append(row.is_fault)
        assert row.is_fault == reports.filter(failures.IS_FAULT).exists()
    assert faults == [False, True, True, True]
