"""The design's part of a status: its facts, and what follows from them."""

from collections.abc import Iterator

from growth.design.prediction.table import rows_of
from growth.design.prediction.tree import work_out
from growth.status.checks import check_cautions, read_checks
from growth.status.fact_types import Facts
from growth.status.scope import Scope
from praca.common.types import Json


def read_design(scope: Scope) -> Json:
    return {"top": scope.top and scope.top.key, **read_checks(scope, "design")}


def read_blocking_design(scope: Scope) -> Json:
    """As much of `read_design` as a blocker can rest on."""
    return read_checks(scope, "design", blocking_only=True)


def design_cautions(facts: Facts, rows: list[Json]) -> Iterator[Json]:
    return check_cautions({**facts, "comparison": rows}, "design")


def comparison(facts: Facts, campaigns: list[Json]) -> list[Json]:
    """The design's figures beside the campaigns'. Empty for older facts that have no design."""
    design = facts.get("design", {})
    nodes = work_out(design.get("items", []))
    if top := nodes.get(design.get("top") or ""):
        within = {top}
        for node in nodes.values():
            within |= {node} if node.above in within else set()
        nodes = {key: node for key, node in nodes.items() if node in within}
    return rows_of(nodes, campaigns)
