"""Each article line's state rests on a signed decision that names its article and quantity."""

from collections import Counter
from collections.abc import Iterator
from typing import Any

from praca.articles.choices import REINSPECTED, DecisionKind, DecisionState, LineState
from praca.articles.models import ArticleDecision, ArticleLine
from praca.audit.findings import Finding, Places
from praca.journal.models import Entry
from praca.journal.stored import read

Row = dict[str, Any]
_LINE = ("id", "problem", "unit", "lot", "quantity", "state", "disposition", "hold")
_LINKS = ("decision", "inspection", "lifting", "release")


def check_article_lines(places: Places) -> Iterator[Finding]:
    signed = ArticleDecision.objects.filter(state=DecisionState.SIGNED)
    fields = ("id", "problem", "kind", "disposition", "articles")
    decisions = {
        row["id"]: row | {"left": _covered(row["articles"])} for row in read(signed, fields)
    }
    holds = Entry.objects.filter(
        row_type="articles.articleline", after_json__contains='"hold":true'
    )
    once_held = {row["row_id"] for row in read(holds, ("row_id",))}
    for line in read(ArticleLine.objects.all(), (*_LINE, *_LINKS)):
        for link, kind in _rests_on(line, line["id"] in once_held):
            if not _takes_from(decisions.get(line[link]), kind, line):
                fault = f"its state needs a signed “{kind.label}” that covers it; none stands."
                yield Finding(places.of_row(ArticleLine, line["id"]), fault)


def _covered(articles: Any) -> Counter[tuple[Any, Any]]:
    covered: Counter[tuple[Any, Any]] = Counter()
    try:
        for article in articles:
            covered[article["unit"], article["lot"]] += article["quantity"]
    except (KeyError, TypeError):  # The signature's own check reports the damage.
        return Counter()
    return covered


def _rests_on(line: Row, once_held: bool) -> Iterator[tuple[str, DecisionKind]]:
    if line["state"] == LineState.CLEARED:
        yield "inspection", DecisionKind.CLEARANCE
    if line["disposition"]:
        yield "decision", DecisionKind.DISPOSITION
    if line["state"] == LineState.DONE and line["disposition"] in REINSPECTED:
        yield "inspection", DecisionKind.REINSPECTION
    if once_held and not line["hold"]:
        yield "lifting", DecisionKind.HOLD_LIFTED
    if line["release"]:
        yield "release", DecisionKind.RELEASE


def _takes_from(decision: Row | None, kind: DecisionKind, line: Row) -> bool:
    """A line may have been split since, so each takes its quantity from what was signed."""
    if decision is None or (decision["kind"], decision["problem"]) != (kind, line["problem"]):
        return False
    if kind == DecisionKind.DISPOSITION and decision["disposition"] != line["disposition"]:
        return False
    if not isinstance(line["quantity"], int):
        return False
    article = line["unit"], line["lot"]
    decision["left"][article] -= line["quantity"]
    return bool(decision["left"][article] >= 0)
