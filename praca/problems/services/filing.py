"""Drafts and submission. A draft is private, so its history starts when it is submitted."""

from collections.abc import Sequence
from typing import Any

from django.core.exceptions import ValidationError
from django.db.models import Max
from django.utils import timezone

from praca.accounts.models import User
from praca.common.models import assign
from praca.common.orm.bulk import copier, insert
from praca.common.validation import validate
from praca.journal import services as journal
from praca.problems import extra
from praca.problems.choices import ReportState
from praca.problems.deadlines import start_deadlines
from praca.problems.first_class import offered_classes, set_first_class
from praca.problems.markdown import with_markdown
from praca.problems.models import Attachment, Problem, RiskRule, Terminology
from praca.problems.own_lists import with_meanings
from praca.problems.sections import (
    ENGINEER_FIELDS,
    FILING_FIELDS,
    FINDER_FIELDS,
    OWN_FIELDS,
    OWN_FINDER_FIELDS,
)
from praca.problems.services.editing import held_for_figure, values_to_save
from praca.problems.services.locking import admit, announce, locked
from praca.problems.signals import problems_changed
from praca.problems.workflow import signers_for
from praca.projects.access import writing
from praca.projects.models import Project
from praca.projects.roles import ASSURANCE, CONTRIBUTORS, REPORTERS
from praca.projects.unit_items import default_item, with_item_of_unit

_FILED = (*FILING_FIELDS, *OWN_FINDER_FIELDS, "report_class", "extra_fields", "markdown")
# Whoever brings these in has, as far as this site can tell, written them.
_ANALYSED = frozenset({*ENGINEER_FIELDS, "extra_fields"} - {*FILING_FIELDS, "occurrence_of"})
_IMPORTED = _ANALYSED | {
    *FILING_FIELDS,
    *OWN_FIELDS,
    "report_class",
    "state",
    "closed_on",
    "assignee",
    "due_date",
    "imported",
    "imported_columns",
    "fingerprint",
}


def file_problem(
    user: User,
    project: Project,
    *,
    seen_in_run: bool = False,
    recurrence_of: Problem | None = None,
    **values: Any,
) -> Problem:
    with writing(user, project, REPORTERS):
        problem = Problem(
            project=project, initiator=user, seen_in_run=seen_in_run, recurrence_of=recurrence_of
        )
        return _number(user, _fill(problem, values))


def save_draft(
    user: User, project: Project, draft: Problem | None = None, version: int = 0, **values: Any
) -> Problem:
    with writing(user, project, REPORTERS):
        if draft is None:
            draft = Problem(project=project, initiator=user)
        else:
            draft = _own_draft(user, draft, version)
            draft.version = draft.content_version = draft.version + 1
        validate(_fill(draft, values), project.pk)
        draft.save()
        return draft


def submit(user: User, draft: Problem, version: int, **values: Any) -> Problem:
    with locked(user, draft) as standing:
        _fill(standing.problem, values)
        draft = admit(standing, "submit", version)
        draft.version += 1
        return _number(user, draft, list(draft.attachments.all()))


def discard_draft(user: User, draft: Problem, version: int) -> None:
    with writing(user, draft.project, REPORTERS):
        draft = _own_draft(user, draft, version)
        draft.attachments.all().delete()
        draft.delete()


def note_failed_run(user: User, problem: Problem, run: str) -> Problem:
    """A run has shown this fault: it counts as a failure found in test from now on."""
    with locked(user, problem) as standing:
        standing.require("comment")
        problem = standing.problem
        values: dict[str, Any] = {"seen_in_run": True, **problem.as_failure()}
        if problem.state == ReportState.APPROVAL and not problem.found_in_test:
            in_test = Problem(project=problem.project, seen_in_run=True)
            values["signers"] = [*problem.signers, *signers_for(in_test, ReportState.APPROVAL)]
        action = "report.seen_in_a_failed_run"
        if not journal.update(user, action, problem, values, reason=run):
            # Still a new version: nobody may void the report without having seen this run.
            journal.note(user, action, problem, reason=run, advance=True)
        return announce(user, problem)


def follow_corrected_run(user: User, problem: Problem, reason: str, **values: Any) -> Problem:
    """Copy a correction of the run that opened it.

    If its content is locked, or the person could not have edited it, only its history is told.
    """
    with locked(user, problem) as standing:
        standing.require("comment")
        problem, proposed = standing.problem, Problem.objects.get(pk=problem.pk)
        _, changed = journal.propose(
            proposed, with_markdown(problem, values), allowed=(*FINDER_FIELDS, "markdown")
        )
        if not changed:
            return problem
        if problem.filing_locked or not (standing.roles & ASSURANCE or standing.may("edit_filing")):
            journal.note(user, "report.not_corrected_with_its_run", problem, reason=reason)
            return problem
        values = values_to_save(proposed, changed)
        journal.update(user, "report.edited", problem, values, reason=reason)
        return announce(user, problem)


def _own_draft(user: User, draft: Problem, version: int) -> Problem:
    with locked(user, draft) as standing:
        standing.require("submit")
        standing.problem.check_version(version)
        return standing.problem


def _fill(problem: Problem, values: dict[str, Any]) -> Problem:
    values, sections = extra.gather(problem, values)
    if sections - set(extra.FINDER_SECTIONS):
        message = "Fields of sections C, D and E are filled in after the report is submitted."
        raise ValidationError({"extra_fields": message})
    values = with_markdown(problem, with_meanings(problem, with_item_of_unit(problem, values)))
    assign(problem, values, _FILED)
    if problem.item_id is None:
        problem.item = default_item(problem.project, problem.unit)
    return problem


def _number(user: User, problem: Problem, files: Sequence[Attachment] = ()) -> Problem:
    project = problem.project
    problem.state = ReportState.ANALYSIS
    terms = Terminology.of(project.pk)
    _stamp(problem, terms, _next_number(project), journal.next_sequence(project.pk))
    set_first_class(problem, offered_classes(project))
    journal.create(user, "report.submitted", problem)
    start_deadlines(user, [problem])
    for file in files:
        journal.create(user, "attachment.added", file, subject=problem)
    return announce(user, problem)


def _next_number(project: Project) -> int:
    # Counted under the project's lock, in the transaction that saves it: no gap, no repeat.
    return int(project.problems.aggregate(last=Max("sequence"))["last"] or 0) + 1


def _stamp(problem: Problem, terms: Terminology, sequence: int, entered: int) -> None:
    problem.submitted_at, problem.entered = timezone.now(), entered
    number = terms.number(problem.project.key, sequence, timezone.localdate(problem.submitted_at))
    problem.sequence, problem.number = sequence, number
    problem.counts_as_failure = problem.called_a_failure


def file_imported(user: User, project: Project, rows: Sequence[dict[str, Any]]) -> list[Problem]:
    """Reports from another system. Those that it had not closed start in analysis."""
    with writing(user, project, CONTRIBUTORS):
        first, entered = _next_number(project), journal.next_sequence(project.pk)
        rule, root, problems, analysed = RiskRule.of(project.pk), project.root_item, [], []
        new_problem = copier(Problem(project=project, initiator=user, state=ReportState.ANALYSIS))
        terms, classes = Terminology.of(project.pk), offered_classes(project)
        for place, values in enumerate(rows):
            problem = new_problem()
            assign(problem, with_meanings(problem, values), _IMPORTED)
            problem.closed_elsewhere = problem.state != ReportState.ANALYSIS
            if problem.closed_elsewhere and problem.state not in (
                ReportState.CLOSED,
                ReportState.VOID,
            ):
                raise ValidationError({"state": "Only signatures lead to this state."})
            if problem.item_id is None:
                problem.item = problem.unit.item if problem.unit else root
            _stamp(problem, terms, first + place, entered + place)
            vars(problem).update(held_for_figure(problem, rule))
            if not problem.closed_elsewhere:
                set_first_class(problem, classes)
            elif problem.report_class:
                problem.class_rules = problem.report_class.rules
            problems.append(problem)
            if not _ANALYSED.isdisjoint(values):
                analysed.append(problem)
        journal.create_many(user, "report.imported", problems)
        start_deadlines(user, [each for each in problems if not each.closed_elsewhere])
        insert([Problem.authors.through(problem_id=p.pk, user_id=user.pk) for p in analysed])
        problems_changed.send(Problem, problems=problems, actor=user, new=True)
        return problems
