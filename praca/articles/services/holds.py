"""Holds, and what only S&MA's signature does to a held or scrapped article."""

from collections import defaultdict
from collections.abc import Sequence
from typing import Any

from praca.accounts.models import User
from praca.articles.choices import DecisionKind
from praca.articles.models import ArticleDecision
from praca.articles.restrictions import carriers, restricted_lines
from praca.articles.services.lines import SUSPECT_AGAIN, Lines
from praca.articles.services.steps import taking
from praca.common.validation import required_text
from praca.common.wording import first_few
from praca.journal import services as journal
from praca.journal.signing import Proof
from praca.problems.models import Problem
from praca.projects.models import Unit


def hold(user: User, problem: Problem, version: int, lines: Lines, reason: str = "") -> None:
    with taking(user, problem, version, "hold", lines) as step:
        step.change("held", {"hold": True, "release": None}, reason)


def lift_hold(
    user: User, problem: Problem, version: int, lines: Lines, proof: Proof, statement: str
) -> ArticleDecision:
    with taking(user, problem, version, "lift_hold", lines) as step:
        decision = step.sign(proof, DecisionKind.HOLD_LIFTED, required_text("statement", statement))
        step.change("hold_lifted", {"hold": False, "lifting": decision}, decision.statement)
        return decision


def release(
    user: User,
    problem: Problem,
    version: int,
    lines: Lines,
    proof: Proof,
    statement: str,
    parent: Unit,
) -> ArticleDecision:
    """They may go into `parent`, and nowhere else. They stay held or scrapped."""
    with taking(user, problem, version, "release", lines) as step:
        statement, parent = required_text("statement", statement), Unit.objects.get(pk=parent.pk)
        decision = step.sign(proof, DecisionKind.RELEASE, statement, parent=parent)
        step.change("released", {"release": decision}, f"Into {parent}. {statement}")
        return decision


def undo_scrap(
    user: User, problem: Problem, version: int, lines: Lines, proof: Proof, statement: str
) -> ArticleDecision:
    with taking(user, problem, version, "undo_scrap", lines) as step:
        statement = required_text("statement", statement)
        decision = step.sign(proof, DecisionKind.SCRAP_UNDONE, statement)
        step.change("taken_back", SUSPECT_AGAIN, statement)
        return decision


def note_runs(user: User, project_id: int, runs: Sequence[Any]) -> None:
    """Enter on its report any of these runs that was made with a held or scrapped article.

    Each has a `unit_id` and a `date`. The caller holds the project's lock.
    """
    runs = [run for run in runs if run.unit_id]
    if not runs or not (lines := restricted_lines(project_id)):
        return
    inside = carriers(lines)
    found: dict[int, tuple[dict[Any, None], dict[Any, None]]] = defaultdict(lambda: ({}, {}))
    for run in runs:
        for carried in inside.get(run.unit_id, ()):
            if carried.period.touches(run.date):
                with_runs, with_lines = found[carried.line.problem_id]
                with_runs[f"{run} on {run.unit}"] = with_lines[carried.line] = None
    for problem in Problem.objects.filter(pk__in=found):
        names = [first_few(list(each), 5) for each in found[problem.pk]]
        reason = "{}. Held or scrapped: {}.".format(*names)
        journal.note(user, "articles.run_on", problem, reason=reason)
