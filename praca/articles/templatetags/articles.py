from typing import Any

from django import template
from django.db.models import Q
from django.template import Context

from praca.articles import selectors
from praca.articles.choices import DecisionState
from praca.articles.models import ArticleLine
from praca.articles.readiness import open_lines_on
from praca.articles.restrictions import Carried, carriers, restricted_lines
from praca.articles.services.adding import own_article, require_may_add
from praca.common import concealing
from praca.common.errors import permitted
from praca.common.orm.prepared import prepared
from praca.hardware.models import Lot
from praca.hardware.structure import Contents
from praca.problems.models import Meeting, Problem
from praca.projects.models import Project, Unit

register = template.Library()

_ON_A_CARD, _IN_A_NOTICE = 10, 5


@prepared
def _first_line(problem_id: int) -> Any:
    return ArticleLine.objects.filter(problem=problem_id).order_by().values_list("pk")[:1]


@register.simple_tag(takes_context=True)
def may_add_articles(context: Context) -> bool:
    return permitted(require_may_add, context["problem"], context["standing"].roles)


@register.simple_tag
def articles_of_report(problem: Problem) -> dict[str, Any]:
    if not _first_line(problem.pk):
        return {"own_article": own_article(problem)}
    lines = problem.article_lines.filter(struck_out=False)
    return _card(lines) | {
        "listed": True,
        "totals": selectors.totals(lines),
        "pending": problem.article_decisions.filter(state=DecisionState.PENDING).select_related(
            "project"
        ),
    }


def _card(lines: Any) -> dict[str, Any]:
    shown = list(selectors.in_full(lines)[:_ON_A_CARD])
    more = lines.count() - _ON_A_CARD if len(shown) == _ON_A_CARD else 0
    return {"lines": shown, "more": more}


@register.simple_tag
def articles_of_unit(unit: Unit) -> dict[str, Any]:
    """Its own lines and its lot's. One on a void report shows while it is held or scrapped."""
    of_lot = Q(lot__item=unit.item_id, lot__code__iexact=unit.lot) if unit.lot else Q(pk__in=[])
    lines = ArticleLine.objects.filter(Q(unit=unit) | of_lot, project=unit.project_id)
    return _card((lines.standing() | lines.held() | lines.scrapped()).order_by("-hold", "-id"))


@register.simple_tag
def restrictions_on(unit: Unit) -> list[ArticleLine]:
    """The held or scrapped lines that name the unit, or its lot."""
    on_it: list[Carried] = carriers(restricted_lines(unit.project_id, unit)).get(unit.pk, [])
    return [each.line for each in on_it if each.through == (unit.pk,) and not each.loose]


@register.simple_tag
def restrictions_on_lot(lot: Lot) -> list[ArticleLine]:
    """The lines on the lot that are held, unfinished or not for use."""
    lines = ArticleLine.objects.filter(lot=lot)
    found = lines.open_or_held() | lines.not_for_use()
    return list(found.select_related("problem", "lot__item").order_by("-hold", "id"))


@register.simple_tag
def open_lines_within(unit: Unit) -> dict[str, Any]:
    """The first few of the lines on its parts that keep it from use, each with the path."""
    lines = ArticleLine.objects.filter(project=unit.project_id)
    if not (lines.open_or_held() | lines.not_for_use()).exists():
        return {}
    contents = Contents(unit)
    found = [(line, part) for line, part in open_lines_on(contents) if part]
    found.sort(key=lambda each: not each[0].hold)
    shown = [(line, contents.path_to(part)) for line, part in found[:_IN_A_NOTICE]]
    return {"lines": shown, "more": len(found) - len(shown)}


@register.simple_tag
def dispositions_before(meeting: Meeting) -> Any:
    return meeting.article_decisions.select_related("project", "problem")


@register.simple_tag
def dispositions_awaiting_agenda(project: Project) -> Any:
    pending = project.article_decisions.filter(state=DecisionState.PENDING, meeting=None)
    waiting = concealing.shown(pending)
    return [each for each in waiting.select_related("project", "problem") if each.needs_board]
