"""Predictions that fall short of their allocation, for the status."""

from collections.abc import Iterator, Mapping
from typing import Any

from growth.design.prediction.selectors import is_designed, stated_items
from growth.design.prediction.table import PREDICTED_SHORT
from growth.methods.percent import percent
from praca.common.types import Json
from praca.problems.readiness import (
    ReadinessCheck,
    StatusScope,
    first_findings,
)


class Predictions(ReadinessCheck):
    name, group, order = "items", "design", 30
    cautions = ("prediction_short",)
    pages = {"prediction_short": ("design", "Design")}

    def read(self, scope: StatusScope) -> list[Json]:
        """The whole tree, since an allocation comes from above and depends on its sisters."""
        return stated_items(scope.project) if is_designed(scope.project) else []

    def find_cautions(self, found: list[Json], facts: Mapping[str, Any]) -> Iterator[Json]:
        short = [row for row in facts["comparison"] if PREDICTED_SHORT in row["short"]]
        return first_findings("prediction_short", [_of_prediction(row) for row in short])


def _of_prediction(row: Json) -> tuple[str, str]:
    at = "at most" if row["unpredicted_items"] else "at"
    predicted, allocated = (
        percent(row["predicted"], goal=row["allocated"]),
        percent(row["allocated"]),
    )
    return row["name"], f"Predicted {at} {predicted}, short of its allocation of {allocated}."
