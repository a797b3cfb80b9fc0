"""Keeps a report's deadlines in step with its class, its date and its state."""

import datetime
from collections.abc import Iterator, Sequence
from typing import Any

from django.db.models import Min
from django.utils import timezone

from praca.accounts.models import User
from praca.journal import services as journal
from praca.journal.models import Entry
from praca.problems.choices import ActionType, ReportState
from praca.problems.models import CorrectiveAction, Deadline, Problem
from praca.problems.models.deadline import due_after
from praca.projects.models import Project

_PAST_REVIEW = (ReportState.ACTION, ReportState.APPROVAL, ReportState.CLOSED)


def _terms(problem: Problem) -> Iterator[tuple[Deadline.Kind, dict[str, Any]]]:
    of_class = problem.report_class
    for kind in Deadline.Kind:
        if of_class and (days := getattr(of_class, f"{kind}_days")) is not None:
            due = due_after(problem.found_on, days, of_class.working_days)
            yield kind, {"days": days, "working_days": of_class.working_days, "due_on": due}


def start_deadlines(user: User, problems: Sequence[Problem]) -> None:
    """For reports that have none yet."""
    rows = [
        Deadline(project=each.project, problem=each, kind=kind, **terms)
        for each in problems
        for kind, terms in _terms(each)
    ]
    for row in rows:
        if row.kind == Deadline.Kind.CONTAINMENT and row.problem.containment:
            row.met_on = timezone.localdate()
    journal.create_many(user, "deadline.set", rows)


def reset_deadlines(user: User, problem: Problem) -> None:
    """For a report that has changed its class. Its clocks still run from the day it was found."""
    wanted = dict(_terms(problem))
    for row in problem.deadlines.all():
        terms = wanted.pop(Deadline.Kind(row.kind), None)
        journal.update(user, "deadline.reset", row, (terms or {}) | {"dropped": not terms})
    for kind, terms in wanted.items():
        row = Deadline(project=problem.project, problem=problem, kind=kind, **terms)
        journal.create(user, "deadline.set", row)


def follow_report(user: User, problem: Problem) -> None:
    for row in problem.deadlines.filter(dropped=False):
        if row.due_on != (due := due_after(problem.found_on, row.days, row.working_days)):
            journal.update(user, "deadline.moved", row, {"due_on": due})
        if not row.met_on and (day := _met_on(problem, row.kind)):
            journal.update(user, "deadline.met", row, {"met_on": day})


def _met_on(problem: Problem, kind: str) -> datetime.date | None:
    """The day of the last signature, not `closed_on`, which a verification can back-date."""
    today, dispositioned = timezone.localdate(), problem.state in _PAST_REVIEW
    if kind == Deadline.Kind.CLOSURE:
        return today if problem.state == ReportState.CLOSED else None
    if kind == Deadline.Kind.DISPOSITION:
        return today if dispositioned else None
    if kind == Deadline.Kind.CONTAINMENT:
        actions = CorrectiveAction.every_type.filter(
            problem=problem, type=ActionType.CONTAINMENT, removed=False
        )
        if done := [action.done_date for action in actions]:
            return max(filter(None, done)) if all(done) else None
        return today if problem.containment or dispositioned else None
    return None


def dispositioned_on(project: Project) -> dict[int, datetime.date]:
    """By id, the day on which each report first passed review."""
    passed = Entry.objects.filter(chain=project.pk, action="report.passed_review").order_by()
    firsts = passed.values_list("subject_id").annotate(Min("at"))
    return {pk: timezone.localdate(at) for pk, at in firsts}
