"""What a report still lacks for its next step."""

from collections.abc import Iterable, Iterator

from django.utils.text import capfirst

from praca.common.errors import Missing
from praca.problems.choices import FixScope, Kind
from praca.problems.models import Problem


def for_submission(problem: Problem) -> Iterator[Missing]:
    return _blank(problem, ("title", "date_identified", "description"))


def for_review(problem: Problem) -> Iterator[Missing]:
    failure = problem.kind == Kind.FAILURE or problem.seen_in_run
    if not problem.found_in_test:
        yield from _blank(problem, ["process"])
    yield from _blank(problem, ("kind", "analysis", "root_cause", "root_cause_category", "effect"))
    if failure:
        yield from _blank(problem, ("failure_mode", "severity"))
    if not (problem.initial_code_id or problem.final_code_id):
        yield Missing("initial_code", "Choose an initial or a final defect code.")
    if problem.damage_assessment_needed and not problem.rows("damage_effects"):
        yield Missing("damage_effects", "Fill in the damage assessment worksheet.")
    yield from _blank(problem, ("disposition", "disposition_rationale"))
    yield from _plan(problem, counts=failure or problem.severity is not None)


def _plan(problem: Problem, counts: bool) -> Iterator[Missing]:
    claimed = problem.claimed_effectiveness
    if not problem.rows("actions"):
        if not problem.no_action_reason:
            yield Missing("actions", "Add a corrective action, or give a reason for none.")
        elif claimed is not None and claimed.high > 0:
            message = "With no corrective action, the claimed effectiveness must be 0 or blank."
            yield Missing("claimed_effectiveness", message)
        return
    if problem.no_action_reason:
        yield Missing("no_action_reason", "Clear the reason for no action: there are actions.")
    yield from _blank(problem, ["fix_scope"])
    if counts:
        yield from _blank(problem, ["claimed_effectiveness"])
        if problem.fix_scope == FixScope.EXTENDED:
            yield from _blank(problem, ["claimed_diagnosis"])
    if problem.fix_scope == FixScope.LOCAL and problem.claimed_diagnosis is not None:
        yield Missing("claimed_diagnosis", "Clear the diagnosis effectiveness: the fix is local.")


def for_verification(problem: Problem) -> Iterator[Missing]:
    for action in problem.rows("actions"):
        if action.done_date is None:
            yield Missing("actions", f"An action of {action.owner} is not done: {action}")
    yield from _blank(problem, ["final_code"])


def _blank(problem: Problem, names: Iterable[str]) -> Iterator[Missing]:
    for name in names:
        if getattr(problem, name) in (None, ""):
            label = capfirst(getattr(Problem._meta.get_field(name), "verbose_name", name))
            yield Missing(name, f"Fill in “{label}”.")
