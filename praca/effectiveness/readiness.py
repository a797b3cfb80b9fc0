"""An effectiveness check blocks nothing until it is overdue."""

from collections.abc import Iterator, Mapping
from typing import Any

from praca.common.types import Json
from praca.effectiveness.selectors import due_among
from praca.problems.readiness import BlockerKind, ReadinessCheck, StatusScope, bearing_on, finding


class OverdueChecks(ReadinessCheck):
    name = "overdue_checks"
    blockers = {
        "overdue_check": BlockerKind("overdue effectiveness check", "overdue effectiveness checks")
    }
    pages = {"overdue_check": ("effectiveness_checks", "Effectiveness checks")}

    def read(self, scope: StatusScope) -> list[Json]:
        checks = scope.project.effectiveness_checks.all()
        if not checks.running().exists():
            return []
        return [
            {
                "problem": each.check.problem.number,
                "title": each.check.title,
                "due": str(each.due_on),
            }
            for each in due_among(checks.filter(bearing_on(scope)))
            if each.status == "overdue"
        ]

    def find_blockers(self, found: list[Json], facts: Mapping[str, Any]) -> Iterator[Json]:
        for each in found:
            text = f"The check of whether its fix held was due on {each['due']}."
            yield finding("overdue_check", text, problem=each["problem"], title=each["title"])
