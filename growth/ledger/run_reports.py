"""The reports that a run opened, and where they disagree with it since it was corrected."""

from collections.abc import Iterator
from typing import Any, NamedTuple

from django.db.models import Q, QuerySet

from growth.models import CaseFailure, Outcome, Run
from praca.journal.models import Entry
from praca.problems.choices import OPEN_STATES, ReportState
from praca.problems.models import Problem

_FILED, _SEEN = "report.submitted", "report.seen_in_a_failed_run"
_CORRECTED = {"subject_type": Run._meta.label_lower, "action": "run.corrected"}


class Disagreement(NamedTuple):
    run: Run
    problem: Problem
    facts: str
    advice: str
    voidable: bool = False

    def __str__(self) -> str:
        return f"{self.facts} {self.advice}"


def opening_run(problem: Problem) -> Run | None:
    """The run that opened the report, from the journal. None if it was filed by hand."""
    if not problem.seen_in_run:
        return None
    entries = Entry.objects.about(problem).filter(action__in=(_FILED, _SEEN))
    first = list(entries.order_by("sequence")[:2])  # An imported report may have neither.
    if len(first) < 2 or first[0].action != _FILED or not first[0].after.get("seen_in_run"):
        return None
    number = first[1].reason.split()[1]  # The reason is `Run.in_full`.
    run: Run | None = Run.objects.filter(project=problem.project_id, number=number).first()
    return run


def reports_opened_by(run: Run) -> list[Problem]:
    """Includes reports that a correction has since unlinked from the run."""
    linked: list[Any] = [run.problem_id, *run.case_failures.values_list("problem", flat=True)]
    linked += _former(_corrections(run), "problem")
    return [each for each in Problem.objects.filter(pk__in=linked) if opening_run(each) == run]


def live_failures(problem: Problem) -> QuerySet[Run]:
    """The runs that still show its fault."""
    of_cases = CaseFailure.objects.filter(problem=problem).values("run")
    named = Run.objects.filter(problem=problem).order_by().values("pk")
    return Run.objects.filter(
        pk__in=named.union(of_cases.order_by()), outcome=Outcome.FAIL, void=False
    )


def disagreements_of_report(problem: Problem) -> list[Disagreement]:
    run = opening_run(problem)
    return list(_disagreements(run, problem)) if run else []


def disagreements_of_run(run: Run) -> list[Disagreement]:
    if not (run.void or _corrections(run)):
        return []
    return [each for problem in reports_opened_by(run) for each in _disagreements(run, problem)]


def outdated_reports(reports: QuerySet[Problem]) -> list[Disagreement]:
    """Those of many reports that keep a date or a unit which their run no longer has."""
    ids = reports.order_by().filter(seen_in_run=True).values("pk")
    of_cases = CaseFailure.objects.filter(problem__in=ids).values("run")
    failed = Run.objects.filter(Q(problem__in=ids) | Q(pk__in=of_cases), version__gt=1)
    corrected = Entry.objects.filter(**_CORRECTED, subject_id__in=failed.values("pk"))
    runs = Run.objects.filter(pk__in=corrected.values("subject_id")).order_by("number")
    return [each for run in runs for each in disagreements_of_run(run) if not each.voidable]


def _corrections(run: Run) -> list[Entry]:
    return list(Entry.objects.filter(**_CORRECTED, subject_id=run.pk)) if run.version > 1 else []


def _former(corrections: list[Entry], field: str) -> list[Any]:
    """The values that a field has had. A link is given as its id."""
    values = (each.before[field] for each in corrections if field in each.before)
    return [value["id"] if isinstance(value, dict) else value for value in values]


def _disagreements(run: Run, problem: Problem) -> Iterator[Disagreement]:
    if run.version == 1 or problem.state == ReportState.VOID:
        return
    opened, failures = f"{run}, which opened {problem},", list(live_failures(problem))
    if not failures and problem.state in OPEN_STATES:
        facts = f"{opened} {_what_became_of(run)}, and no other run shows this fault."
        advice = "The open report still blocks. If there was no problem, S&MA should void it."
        yield Disagreement(run, problem, facts, advice, voidable=True)
    elif run in failures and (old := list(_old_values(run, problem, failures))):
        facts = f"{opened} was corrected: {'; '.join(old)}."
        yield Disagreement(run, problem, facts, _how_to_edit(problem))


def _what_became_of(run: Run) -> str:
    if run.void:
        return "is void"
    if run.outcome == Outcome.FAIL:
        return f"now belongs to {run.problem}"
    return f"was corrected to {'a pass' if run.outcome == Outcome.PASS else 'no test'}"


def _old_values(run: Run, problem: Problem, failures: list[Run]) -> Iterator[str]:
    """Only values that the run once had: an engineer may have good reason for any other."""
    corrections, found = _corrections(run), problem.found_on
    first_seen = min(each.date for each in failures)
    if found != first_seen and found.isoformat() in _former(corrections, "date"):
        yield f"its date is {run.date}, but the report still has {found}"
    if problem.unit_id != run.unit_id and problem.unit_id in _former(corrections, "unit"):
        yield f"its unit is {run.unit or 'none'}, but the report still has {problem.unit or 'none'}"


def _how_to_edit(problem: Problem) -> str:
    if not problem.filing_locked:
        return "Edit section A."
    if problem.state == ReportState.ANALYSIS:
        return "Section A is locked: use “Count it again”, then edit it."
    verb = "reopen" if problem.state == ReportState.CLOSED else "reject"
    return f"Section A is locked: {verb} the report to analysis, then edit it."
