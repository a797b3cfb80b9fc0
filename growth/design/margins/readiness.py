"""Margins that fall short, for the status."""

from collections.abc import Iterator, Mapping
from typing import Any

from growth.methods.margin import in_words
from praca.common.types import Json
from praca.problems.readiness import (
    ReadinessCheck,
    StatusScope,
    first_findings,
)


class ShortMargins(ReadinessCheck):
    name, group, order = "short_margins", "design", 20
    cautions = ("margin_short",)
    pages = {"margin_short": ("margins", "Margins")}

    def read(self, scope: StatusScope) -> list[Json]:
        margins = scope.project.margins.filter(retired=False).select_related("item")
        items = set(scope.items) if scope.top else None
        return [
            {
                "item": margin.item.name,
                "name": margin.name,
                "margin": margin.analysis.least,
                "required": margin.required,
            }
            for margin in margins
            if (items is None or margin.item_id in items) and margin.analysis.short
        ]

    def find_cautions(self, found: list[Json], facts: Mapping[str, Any]) -> Iterator[Json]:
        return first_findings("margin_short", [_of_margin(each) for each in found])


def _of_margin(short: Json) -> tuple[str, str]:
    margin = "below zero" if short["margin"] is None else in_words(short["margin"])
    asked = f", where {short['required']:g} is required" if short["required"] else ""
    return f"{short['item']}: {short['name']}", f"Its safety margin is {margin}{asked}."
