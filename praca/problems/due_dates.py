"""What is overdue. Each rule is here for queries and for one record; a test holds them equal."""

import datetime
from typing import Any

from django.db.models import Q

from praca.problems.choices import OPEN_STATES, ReportState

WORKING_ON_ACTIONS = ReportState.ACTION


def reports_past_due(today: datetime.date) -> Q:
    return Q(state__in=OPEN_STATES, due_date__lt=today)


def report_is_past_due(problem: Any, today: datetime.date) -> bool:
    due = problem.due_date
    return problem.state in OPEN_STATES and due is not None and due < today


def actions_past_due(today: datetime.date) -> Q:
    """Such an action makes its report overdue only while that is in `WORKING_ON_ACTIONS`."""
    return Q(removed=False, done_date=None, due_date__lt=today)


def action_is_past_due(action: Any, today: datetime.date) -> bool:
    return not action.removed and action.done_date is None and action.due_date < today


def overdue(today: datetime.date, has_late_action: Any) -> Q:
    """Reports that are late themselves, or by an action. Callers choose the subquery's shape."""
    return reports_past_due(today) | Q(has_late_action, state=WORKING_ON_ACTIONS)
