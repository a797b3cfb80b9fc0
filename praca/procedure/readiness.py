"""A missed deadline is a caution. Whether its report blocks does not depend on its class."""

from collections.abc import Iterator, Mapping
from typing import Any

from django.db.models import Count

from praca.common.types import Json
from praca.common.wording import several
from praca.problems.readiness import ReadinessCheck, StatusScope, bearing_on, finding


class MissedDeadlines(ReadinessCheck):
    name = "missed_deadlines"
    cautions = ("missed_deadline",)
    pages = {"missed_deadline": ("status_list", "Status list")}

    def read(self, scope: StatusScope) -> dict[str, int]:
        missed = scope.project.deadlines.overdue()
        if not missed.exists():
            return {}
        counted = missed.filter(bearing_on(scope)).order_by("kind").values_list("kind")
        return dict(counted.annotate(Count("pk")))

    def read_blocking(self, scope: StatusScope) -> dict[str, int]:
        return {}

    def find_cautions(self, found: dict[str, int], facts: Mapping[str, Any]) -> Iterator[Json]:
        for kind, count in sorted(found.items()):
            text = f"{several(count, 'report is', 'reports are')} past the {kind} deadline."
            yield finding("missed_deadline", text, title="Deadlines")
