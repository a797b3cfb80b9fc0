"""The articles of a report, and of the project."""

from typing import Any

from django.http import HttpResponse
from django.shortcuts import render

from praca.articles import selectors
from praca.articles.filters import ArticleFilter
from praca.articles.services.adding import own_article, require_may_add
from praca.common.concealing import shown
from praca.common.errors import permitted
from praca.problems.permissions import ReportPermissions
from praca.problems.views.report import report_page
from praca.projects.decorators import ProjectRequest, project_page
from praca.web.pages import paged

# Steps that have a button of their own. The others are in a menu.
_USUAL = ("clear", "propose", "record_work", "reinspect", "split", "lift_hold")


def filtered(request: ProjectRequest, lines: Any, show: str) -> tuple[ArticleFilter, Any]:
    """`show` is what the page shows until it is told otherwise."""
    query = request.GET.copy()
    query["show"] = query.get("show") or show
    found = ArticleFilter(query, lines)
    return found, found.qs if found.is_valid() else lines.none()


def _table(request: ProjectRequest, lines: Any, show: str) -> dict[str, Any]:
    found, rows = filtered(request, lines, show)
    return {
        "filters": found.form,
        "rows": rows,
        "lines": paged(request, selectors.in_full(rows)),
        "totals": selectors.totals(shown(rows)),
    }


@project_page
def project_articles(request: ProjectRequest) -> HttpResponse:
    context = _table(request, request.project.article_lines.order_by("-problem", "id"), "open")
    # The export's links repeat the address's filters, which must say what is shown.
    request.GET = context["filters"].data
    return render(request, "articles/project.html", context)


@report_page
def report_articles(request: ProjectRequest, standing: ReportPermissions) -> HttpResponse:
    problem = standing.problem
    context = _table(request, problem.article_lines.all(), "all")
    steps = selectors.open_steps(problem, request.roles, context["rows"])
    decisions = problem.article_decisions.select_related("project", "written_by").order_by("-id")
    context |= {
        "problem": problem,
        "has_lines": problem.article_lines.exists(),
        "adds": permitted(require_may_add, problem, request.roles),
        "own_article": own_article(problem),
        "steps": steps,
        "usual_steps": [step for step in steps if step.name in _USUAL],
        "other_steps": [step for step in steps if step.name not in _USUAL],
        "decisions": paged(request, decisions, 20, "decisions"),
    }
    return render(request, "articles/report.html", context)
