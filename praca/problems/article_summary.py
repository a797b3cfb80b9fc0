"""What the workflow needs to know of a report's article lines, which `praca.articles` keeps."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from django.apps import apps
from django.db.models import F, Q, QuerySet, Sum

from praca.common.orm.prepared import Among, listed, prepared
from praca.problems.choices import BOARD_DISPOSITIONS, Disposition
from praca.problems.models import Problem

_READ = "_article_summary"
# A retrofit stays open against its unit after the report has closed.
_BLOCKS_CLOSURE = Q(state__in=("suspect", "dispositioned")) & ~Q(disposition="retrofit")
_OF_ITS_LOT = Q(lot__code__iexact=F("problem__lot_affected")) | Q(
    unit__lot__iexact=F("problem__lot_affected")
)
_OWN_ARTICLE = Q(unit=F("problem__unit")) | (
    Q(problem__unit=None) & (Q(problem__lot_affected="") | _OF_ITS_LOT)
)


@dataclass
class ArticleSummary:
    unfinished: int = 0  # The quantity that keeps the report from closing.
    covers_own_article: bool = False  # So that section D needs no single disposition.
    dispositions: set[str] = field(default_factory=set)  # Those that are signed.


def _lines() -> Any:
    return apps.get_model("articles", "ArticleLine").objects.filter(struck_out=False).order_by()


@prepared
def _totals(ids: str) -> QuerySet[Any]:
    rows = _lines().filter(Among("problem", ids)).values_list("problem", "disposition")
    totals: QuerySet[Any] = rows.annotate(
        unfinished=Sum("quantity", filter=_BLOCKS_CLOSURE), own=Sum("quantity", filter=_OWN_ARTICLE)
    )
    return totals


def _summaries(problems: Sequence[Problem]) -> dict[int, ArticleSummary]:
    found = {problem.pk: ArticleSummary() for problem in problems}
    listed_own = Counter[int]()
    for pk, disposition, unfinished, own in _totals(listed(found)) if found else ():
        found[pk].unfinished += unfinished or 0
        found[pk].dispositions |= {disposition} - {""}
        listed_own[pk] += own or 0
    for problem in problems:
        if own := listed_own[problem.pk]:
            affected = 1 if problem.unit_id else problem.quantity_affected or 1
            found[problem.pk].covers_own_article = own >= affected
    return found


def read_summaries(problems: Sequence[Problem]) -> None:
    """In one query, for reports that are only to be shown."""
    found = _summaries(problems)
    for problem in problems:
        vars(problem)[_READ] = found[problem.pk]


def summary_of(problem: Problem) -> ArticleSummary:
    known: ArticleSummary | None = vars(problem).get(_READ)
    return known or (_summaries([problem])[problem.pk] if problem.pk else ArticleSummary())


def may_have_waiver(problem: Problem) -> bool:
    """Whether its own disposition, or a signed one of its articles, is a concession."""
    return problem.disposition in BOARD_DISPOSITIONS or not summary_of(
        problem
    ).dispositions.isdisjoint(BOARD_DISPOSITIONS)


def concessions_of(problem: Problem) -> list[tuple[int, bool, str]]:
    """Of each such decision on its lines: the number, `board_waived` and `customer_approval`."""
    lines = _lines().filter(problem=problem, decision__disposition__in=BOARD_DISPOSITIONS)
    read = ("decision__number", "decision__board_waived", "decision__customer_approval")
    return sorted(lines.values_list(*read).distinct())


def lines_that_may_block(projects: list[int]) -> Any:
    return _lines().filter(
        _BLOCKS_CLOSURE | Q(disposition=Disposition.WAIVER), project__in=projects
    )
