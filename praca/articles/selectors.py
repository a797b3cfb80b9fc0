from collections import Counter
from dataclasses import dataclass
from typing import Any

from django.db.models import Count, Q, QuerySet, Sum

from praca.articles.choices import DecisionState, LineState
from praca.articles.models import ArticleDecision, ArticleLine, ArticleLineQuerySet
from praca.articles.models.line import status_in_words
from praca.articles.permissions import READ
from praca.articles.workflow import STEPS, Step
from praca.common.errors import permitted
from praca.common.orm.related import with_related
from praca.problems.models import Problem
from praca.projects.roles import Roles


def in_full(lines: Any) -> ArticleLineQuerySet:
    """With all that a row of the table shows."""
    links = ("unit__item", "unit__project", "lot__item", "lot__project", "problem__project")
    decisions = ("decision", "inspection", "release")
    found: ArticleLineQuerySet = lines.select_related(
        "project", "worked_by", "release__parent__item", *links, *decisions
    ).defer(*(f"{name}__articles" for name in decisions))
    return found


def decisions_in_full(decisions: Any) -> QuerySet[ArticleDecision]:
    named = ("project", "written_by", "parent__item", "meeting__project")
    found: QuerySet[ArticleDecision] = with_related(
        decisions, *READ, *named, "votes__voter", "votes__stand_in"
    )
    return found


def pending(decisions: Any) -> QuerySet[ArticleDecision]:
    return decisions_in_full(decisions.filter(state=DecisionState.PENDING))


@dataclass(frozen=True)
class Totals:
    """Quantities of articles, not counts of lines. Struck-out lines are left out."""

    quantity: int
    held: int
    cost: float | None
    by_status: list[tuple[str, str, int]]  # The state, its words and the quantity.


def totals(lines: Any) -> Totals:
    rows = lines.filter(struck_out=False).order_by().values_list("state", "disposition")
    sums = Sum("quantity"), Sum("quantity", filter=Q(hold=True), default=0)
    rows = rows.annotate(
        all=sums[0], held=sums[1], material=Sum("material_cost"), labour=Sum("labour_cost")
    )
    by_status: Counter[tuple[str, str]] = Counter()
    held, costs = 0, []
    for state, disposition, quantity, on_hold, *own in rows:
        by_status[state, status_in_words(state, disposition)] += quantity
        held += on_hold
        costs += [cost for cost in own if cost is not None]
    order = sorted(by_status, key=lambda key: (LineState.values.index(key[0]), key[1]))
    shown = [(*key, by_status[key]) for key in order]
    return Totals(by_status.total(), held, sum(costs) if costs else None, shown)


def open_steps(problem: Problem, roles: Roles, lines: QuerySet[ArticleLine]) -> list[Step]:
    """Those that this person could take on at least one of the lines."""
    steps = [step for step in STEPS.values() if permitted(step.require, problem, roles)]
    counts = {f"can_{step.name}": Count("pk", filter=step.fits) for step in steps}
    found = lines.filter(struck_out=False).aggregate(**counts) if steps else {}
    return [step for step in steps if found[f"can_{step.name}"]]
