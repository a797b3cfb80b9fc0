"""A supplier who is late is a caution. What blocks is the report itself, while it is open."""

from collections.abc import Iterator, Mapping
from typing import Any

from praca.common.types import Json
from praca.problems.readiness import ReadinessCheck, StatusScope, bearing_on, finding
from praca.suppliers.models import RequestState

_KIND = "overdue_supplier_request"


class OverdueRequests(ReadinessCheck):
    name = "overdue_supplier_requests"
    cautions = (_KIND,)
    pages = {_KIND: ("supplier_requests", "Supplier requests")}

    def read(self, scope: StatusScope) -> list[Json]:
        """No supplier's name and no title, since the report may be restricted."""
        requests = scope.project.supplier_requests.standing().filter(state=RequestState.OPEN)
        if not requests.exists():
            return []
        return [
            {"problem": each.problem.number, "awaited": each.awaited, "due": str(each.next_due)}
            for each in requests.filter(bearing_on(scope)).select_related("problem")
            if each.overdue
        ]

    def read_blocking(self, scope: StatusScope) -> list[Json]:
        return []

    def find_cautions(self, found: list[Json], facts: Mapping[str, Any]) -> Iterator[Json]:
        for each in found:
            text = f"A supplier’s {each['awaited']} was due on {each['due']}."
            yield finding(_KIND, text, problem=each["problem"], title="Overdue supplier request")
