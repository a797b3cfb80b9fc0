"""The design's part of a status: its facts, and what follows from them."""

from collections.abc import Iterator

from growth.design.prediction import selectors as prediction
from growth.design.prediction.table import PREDICTED_SHORT, rows_of
from growth.design.prediction.tree import work_out
from growth.methods.margin import in_words
from growth.methods.percent import percent
from growth.status.scope import Scope
from growth.status.verdict import finding
from growth.tracking import Json

_MOST_OF_A_KIND = 10


def read_design(scope: Scope) -> Json:
    """The whole tree, since an allocation comes from above and depends on its sisters."""
    project = scope.project
    margins = project.margins.filter(retired=False).select_related("item")
    return {
        "items": prediction.stated_items(project) if prediction.is_designed(project) else [],
        "top": scope.top and scope.top.key,
        "short_margins": [
            {
                "item": margin.item.name,
                "name": margin.name,
                "margin": margin.analysis.least,
                "required": margin.required,
            }
            for margin in (margins.filter(item__in=scope.items) if scope.top else margins)
            if margin.analysis.short
        ],
    }


def comparison(facts: Json, campaigns: list[Json]) -> list[Json]:
    """Facts stored before there was a design have none."""
    design = facts.get("design", {})
    nodes = work_out(design.get("items", []))
    if top := nodes.get(design.get("top")):
        within = {top}
        for node in nodes.values():
            within |= {node} if node.above in within else set()
        nodes = {key: node for key, node in nodes.items() if node in within}
    return rows_of(nodes, campaigns)


def design_cautions(facts: Json, rows: list[Json]) -> Iterator[Json]:
    short = [row for row in rows if PREDICTED_SHORT in row["short"]]
    for row in short[:_MOST_OF_A_KIND]:
        predicted, allocated = (
            percent(row["predicted"], goal=row["allocated"]),
            percent(row["allocated"]),
        )
        at = "at most" if row["unpredicted_items"] else "at"
        text = f"Predicted {at} {predicted}, short of its allocation of {allocated}."
        yield finding("prediction_short", text, title=row["name"])
    if more := len(short[_MOST_OF_A_KIND:]):
        text = f"{more:,} more are predicted short of their allocations."
        yield finding("prediction_short", text, title="Other items")
    for each in facts.get("design", {}).get("short_margins", ()):
        margin = "below zero" if each["margin"] is None else in_words(each["margin"])
        asked = f", where {each['required']:g} is required" if each["required"] else ""
        text = f"Its safety margin is {margin}{asked}."
        yield finding("margin_short", text, title=f"{each['item']}: {each['name']}")
