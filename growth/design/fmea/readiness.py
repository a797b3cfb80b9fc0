"""Critical items and unforeseen failures, for the status."""

from collections.abc import Iterator, Mapping
from typing import Any

from growth.design.fmea.summary import fmea_summary
from praca.common.types import Json
from praca.common.wording import several
from praca.problems.readiness import (
    MOST_OF_A_KIND,
    ReadinessCheck,
    StatusScope,
    finding,
)


class Fmea(ReadinessCheck):
    name, group, order = "fmea", "design", 50
    cautions = ("critical_items", "failed_since_acceptance", "unforeseen_failures")
    pages = {
        "critical_items": ("critical_items", "Critical items"),
        "failed_since_acceptance": ("critical_items", "Critical items"),
        "unforeseen_failures": ("fmea_unforeseen", "FMEA"),
    }

    def read(self, scope: StatusScope) -> Json | None:
        return fmea_summary(scope.project, scope.items if scope.top else None)

    def find_cautions(self, found: Json | None, facts: Mapping[str, Any]) -> Iterator[Json]:
        if found:
            yield from _of_fmea(found)


def _of_fmea(fmea: Json) -> Iterator[Json]:
    if count := fmea["unaccepted_total"]:
        text = f"Not accepted by S&MA: {count:,} of {fmea['critical_items']:,}."
        yield finding("critical_items", text, title="Critical items")
    for each in fmea.get("failed_since", ())[:MOST_OF_A_KIND]:
        failures = several(each["failures"], "failure")
        text = f"S&MA accepted it on {each['accepted_on']}, without knowing of {failures}."
        yield finding("failed_since_acceptance", text, title=f"{each['item']}: {each['mode']}")
    if (more := fmea.get("failed_since_total", 0) - MOST_OF_A_KIND) > 0:
        text = f"Failed since they were accepted: {more:,} more."
        yield finding("failed_since_acceptance", text, title="Others")
    if count := fmea["unforeseen_total"]:
        text = f"Failures that it did not foresee: {count:,}."
        text += f" Of those, still not in it: {fmea['not_listed_total']:,}."
        yield finding("unforeseen_failures", text, title="The FMEA")
