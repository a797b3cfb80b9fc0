"""A report's own page."""

from collections.abc import Callable
from functools import wraps
from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from praca.journal.models import Entry
from praca.problems import sections
from praca.problems.choices import State
from praca.problems.next_step import next_step, step_link
from praca.problems.selectors import problem_for
from praca.problems.standing import Standing
from praca.web.pages import View, Visit, project_page

_OTHER_STEPS = ("reject", "reopen", "rule_not_relevant", "rule_relevant", "void")


def report_page(view: Callable[..., HttpResponse]) -> View:
    """Gives the view the visitor's standing on the report that the address names."""

    @project_page
    @wraps(view)
    def inner(request: Visit, number: str, **kwargs: Any) -> HttpResponse:
        problem = problem_for(request.user, request.project, number)
        return view(request, Standing(problem, request.user, request.roles), **kwargs)

    return inner


def content(standing: Standing) -> dict[str, Any]:
    """What the template of sections A to G needs."""
    problem = standing.problem
    return {
        "problem": problem,
        "standing": standing,
        "fields": sections.FIELDS,
        "actions": problem.rows("actions"),
        "parts": problem.rows("parts"),
        "damage_effects": problem.rows("damage_effects"),
    }


@report_page
def report(request: Visit, standing: Standing) -> HttpResponse:
    problem = standing.problem
    context = content(standing) | {
        "may": dict.fromkeys(standing.allowed, True),
        "completable": [a for a in problem.rows("actions") if standing.may("complete_action", a)],
        "next": next_step(standing),
        "other_steps": [step_link(problem, s) for s in _OTHER_STEPS if s in standing.allowed],
        "states": State.choices[1:-1],
        "recurrences": problem.recurrences.exclude(state=State.VOID).select_related("project"),
        "comments": problem.comments.select_related("author"),
        "entries": Entry.objects.about(problem),
    }
    return render(request, "problems/report.html", context)
