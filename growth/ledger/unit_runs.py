"""The runs of one unit, in every campaign."""

from typing import Any

from django.db.models import Count, Q, QuerySet, Sum

from growth.models import Run
from praca.projects.models import Unit


def runs_of(unit: Unit) -> QuerySet[Run]:
    return unit.runs.select_related("project", "campaign", "test_type", "problem__project")


def run_totals(unit: Unit) -> dict[str, Any]:
    """Void runs count for nothing. Hours and cycles are None if no run gives any."""
    return unit.runs.filter(void=False).aggregate(
        runs=Count("pk"),
        passed=Count("pk", filter=Q(outcome="pass")),
        failed=Count("pk", filter=Q(outcome="fail")),
        no_test=Count("pk", filter=Q(outcome="no_test")),
        runs_without_hours=Count("pk", filter=Q(hours=None)),
        runs_without_cycles=Count("pk", filter=Q(cycles=None)),
        total_hours=Sum("hours"),
        total_cycles=Sum("cycles"),
    )
