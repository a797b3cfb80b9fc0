from typing import Any

from growth.design.prediction.models import Design
from growth.design.prediction.table import rows_of
from growth.design.prediction.tree import Node, work_out
from growth.methods.blocks import importances, reliability_of
from growth.status.figures import read_campaigns
from growth.status.scope import Scope
from praca.common.database import consistent_reads
from praca.common.types import Json
from praca.projects.models import Project
from praca.projects.selectors import walk_rows

_OF_AN_ITEM = ("pk", "parent_id", "key", "name")
_FIGURES = tuple(name for name in Design.FIELDS if name != "source")


def is_designed(project: Project) -> bool:
    return Design.objects.filter(item__project=project).exists()


def stated_items(project: Project) -> list[Json]:
    """The whole tree, with all that is stated of each item."""
    rows = Design.objects.filter(item__project=project).values("item", *_FIGURES)
    stated: dict[int, Any] = {row.pop("item"): row for row in rows}
    bare, keys, items = Design(), dict[int | None, str](), []
    defaults = {name: getattr(bare, name) for name in _FIGURES}
    for _, item in walk_rows(project.items.values_list(*_OF_AN_ITEM, named=True)):
        keys[item.pk] = item.key
        place = {"id": item.pk, "key": item.key, "parent": keys.get(item.parent_id)}
        items.append({**place, "name": item.name, **stated.get(item.pk, defaults)})
    return items


def comparison(project: Project) -> tuple[dict[str, Node], list[Json]]:
    """The worked tree, and the table's rows."""
    with consistent_reads():
        items = stated_items(project)
        stated, figures = read_campaigns(Scope(project), for_verdict_only=True)
    nodes = work_out(items)
    return nodes, rows_of(nodes, [each | figures[each["key"]] for each in stated])


def ranking(top: Node) -> list[Json]:
    """The items whose own figures make its prediction, those that matter most first."""
    shares = importances(top.block)
    rows = [
        {
            "item": node.key,
            "name": node.name,
            "predicted": reliability_of(node.block.hazard),
            "importance": shares[node.block],
        }
        for node in top.below()
        if node.own and node.block in shares
    ]
    return sorted(rows, key=lambda row: -row["importance"])
